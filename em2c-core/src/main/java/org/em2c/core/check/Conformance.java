package org.em2c.core.check;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.em2c.api.ExactDraws;
import org.em2c.api.Family;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.Metric;
import org.em2c.api.Sampler;
import org.em2c.api.Target;
import org.em2c.api.TargetSource;
import org.em2c.api.Traits;
import org.em2c.core.internal.run.Job;
import org.em2c.core.internal.run.TargetTraits;
import org.em2c.core.internal.spec.Field;
import org.em2c.core.internal.spec.Script;
import org.jspecify.annotations.Nullable;

/**
 * The checks that every plugin of a kind must pass. Each setter changes this object and returns it.
 *
 * <pre>{@code
 * Conformance.kernel(new MyWalk(null, 1)).seed(3).run().assertPassed();
 * }</pre>
 *
 * <p>The statistical tests use bounds that hold at every sample size, and share {@link #FALSE_ALARM_RATE} by
 * Bonferroni's inequality. Those of a sampler's accuracy, and of the log Z of a target without exact draws, rest on
 * assumptions that the manual states.
 */
public final class Conformance {
    /** The most that the chance can be, over seeds, that a correct plugin fails any check of one run. */
    public static final double FALSE_ALARM_RATE = 1e-4;

    /** The range of {@link #effort}. */
    private static final double LEAST_EFFORT = 0.001;

    private static final double MOST_EFFORT = 1000;

    private final String subject;
    private final Checks checks;

    /** Throws if the plugin cannot work on a target. It is null for the kinds of plugin that are not run on targets. */
    private final @Nullable Consumer<Traits> pairing;

    private final List<TargetSource> added = new ArrayList<>();
    private long seed = 1;
    private double effort = 1;

    private interface Checks {
        void run(Examination examination, List<Testbed> added);
    }

    private Conformance(String subject, @Nullable Consumer<Traits> pairing, Checks checks) {
        this.subject = subject;
        this.pairing = pairing;
        this.checks = checks;
    }

    private static Conformance of(String kind, Object plugin, Consumer<Examination> checks) {
        return of(kind, plugin, null, (examination, added) -> checks.accept(examination));
    }

    private static Conformance of(String kind, Object plugin, @Nullable Consumer<Traits> pairing, Checks checks) {
        Field.checkAll(plugin);
        return new Conformance(kind + " " + name(plugin), pairing, checks);
    }

    private static String name(Object plugin) {
        return plugin instanceof Script.Instance instance
                ? instance.script().id()
                : plugin.getClass().getName().replaceAll(".*[.$]", "");
    }

    /**
     * Checks invariance where it is claimed and measures bias where it is not; also that the kernel moves, its declared
     * cost, the values that it carries, its state, adaptation and use of other particles, and equal bits across
     * threads. A {@link org.em2c.api.Tunable} kernel needs no step size.
     */
    public static Conformance kernel(Kernel kernel) {
        return of(
                "kernel",
                kernel,
                kernel::check,
                (examination, added) -> new KernelChecks(kernel, added, examination).run());
    }

    /**
     * Checks that a density is a function of its point alone, and its gradient, blocks, exact draws, log Z and mode
     * masses where it has them. A target that is its own source is left open.
     */
    public static Conformance target(TargetSource source) {
        return of("target", source, examination -> {
            Target target = source.open();
            try {
                new TargetChecks(target, examination).run();
            } finally {
                if (!target.equals(source)) target.close();
            }
        });
    }

    /**
     * Checks that fitted proposals are normalised, draw from their density, survive degenerate data, and save and load.
     */
    public static Conformance family(Family family) {
        return of("family", family, examination -> new FamilyChecks(family, examination).run());
    }

    /**
     * Checks that a sampler matches its budget, depends on its seed alone, finds known targets, and states true errors.
     */
    public static Conformance sampler(Sampler sampler) {
        return of(
                "sampler",
                sampler,
                sampler::check,
                (examination, added) -> new SamplerChecks(sampler, added, examination).run());
    }

    /** Checks that a metric prefers exact draws to poor ones, repeats its bits, and leaves its arguments unchanged. */
    public static Conformance metric(Metric metric) {
        return of("metric", metric, examination -> new MetricChecks(metric, examination).run());
    }

    /** Sets the seed, which is 1 by default. */
    public Conformance seed(long value) {
        seed = value;
        return this;
    }

    /**
     * Multiplies the work of the statistical checks of a kernel, which is 1 by default. Four times the effort shows a
     * bias half as large. For a sampler it multiplies the most runs that its stated errors are given.
     */
    public Conformance effort(double factor) {
        if (!(factor >= LEAST_EFFORT && factor <= MOST_EFFORT))
            throw new InvalidInputException("effort", "must be at least 0.001 and at most 1000, not " + factor);
        effort = factor;
        return this;
    }

    /**
     * Tries a kernel or a sampler on a further target too, which must have {@link ExactDraws}. A target that is its own
     * source is left open.
     */
    public Conformance addTarget(TargetSource source) {
        if (pairing == null)
            throw new InvalidInputException("only a kernel or a sampler can be tried on a further target");
        Field.checkAll(source);
        added.add(source);
        return this;
    }

    /**
     * Runs the checks. An exception that the plugin throws in one of them is a failed finding.
     *
     * @throws InvalidInputException if a target cannot be opened with its settings, or an added one has no exact draws
     *     or does not suit the plugin
     */
    public Findings run() {
        List<Target> opened = new ArrayList<>();
        try (Examination examination = new Examination(seed, effort)) {
            List<Testbed> beds = new ArrayList<>();
            for (TargetSource source : added) {
                String name = "target " + name(source) + (added.size() > 1 ? " (" + (beds.size() + 1) + ")" : "");
                InvalidInputException.check(name, () -> {
                    Target target = source.open();
                    if (!target.equals(source)) opened.add(target);
                    beds.add(testbed(name, target));
                });
            }
            checks.run(examination, beds);
            return new Findings(subject, seed, examination.findings());
        } finally {
            opened.forEach(Target::close);
        }
    }

    private Testbed testbed(String name, Target target) {
        Job.check(target);
        if (!(target instanceof ExactDraws))
            throw new InvalidInputException(
                    "has no exact draws, which the checks compare with. Choose a target that implements ExactDraws");
        try {
            Objects.requireNonNull(pairing).accept(TargetTraits.of(target));
        } catch (InvalidInputException e) {
            throw new InvalidInputException(subject + " refuses it: " + e.getMessage());
        }
        return Testbed.of(name, target);
    }
}
