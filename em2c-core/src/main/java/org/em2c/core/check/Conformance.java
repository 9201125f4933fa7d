package org.em2c.core.check;

import java.util.function.Consumer;
import org.em2c.api.Family;
import org.em2c.api.Kernel;
import org.em2c.api.Metric;
import org.em2c.api.Sampler;
import org.em2c.api.Target;
import org.em2c.api.TargetSource;
import org.em2c.core.internal.spec.Field;
import org.em2c.core.internal.spec.Script;

/**
 * The checks that every plugin of a kind must pass. Each setter changes this object and returns it.
 *
 * <pre>{@code
 * Conformance.kernel(new MyWalk(null, 1)).seed(3).run().assertPassed();
 * }</pre>
 *
 * <p>The statistical tests use bounds that hold at every sample size, and share {@link #FALSE_ALARM_RATE} by
 * Bonferroni's inequality. Two rest on an assumption, which their findings state: a sampler's known Gaussian, and the
 * log Z of a target without exact draws.
 */
public final class Conformance {
    /** The most that the chance can be, over seeds, that a correct plugin fails any check of one run. */
    public static final double FALSE_ALARM_RATE = 1e-4;

    private final String subject;
    private final Consumer<Examination> checks;
    private long seed = 1;

    private Conformance(String subject, Consumer<Examination> checks) {
        this.subject = subject;
        this.checks = checks;
    }

    private static Conformance of(String kind, Object plugin, Consumer<Examination> checks) {
        Field.checkAll(plugin);
        String name = plugin instanceof Script.Instance instance
                ? instance.script().id()
                : plugin.getClass().getName().replaceAll(".*[.$]", "");
        return new Conformance(kind + " " + name, checks);
    }

    /**
     * Checks invariance where it is claimed and measures bias where it is not; also that the kernel moves, its declared
     * cost, the values that it carries, and equal bits across threads. The test densities have a scale of about 1. A
     * {@link org.em2c.api.Tunable} kernel needs no step size.
     */
    public static Conformance kernel(Kernel kernel) {
        return of("kernel", kernel, examination -> new KernelChecks(kernel, examination).run());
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

    /** Checks that a sampler matches its budget, depends on its seed alone, and finds a known Gaussian. */
    public static Conformance sampler(Sampler sampler) {
        return of("sampler", sampler, examination -> new SamplerChecks(sampler, examination).run());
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
     * Runs the checks. An exception that the plugin throws in one of them is a failed finding.
     *
     * @throws org.em2c.api.InvalidInputException if a target cannot be opened with its settings
     */
    public Findings run() {
        try (Examination examination = new Examination(seed)) {
            checks.accept(examination);
            return new Findings(subject, seed, examination.findings());
        }
    }
}
