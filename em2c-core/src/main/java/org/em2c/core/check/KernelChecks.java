package org.em2c.core.check;

import static java.util.stream.Collectors.joining;
import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Adaptive;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Quantity;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.api.Stateful;
import org.em2c.core.check.TrialSearch.Found;
import org.em2c.core.check.TrialSearch.Role;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.run.TargetTraits;
import org.em2c.core.internal.spec.Script;
import org.em2c.core.internal.text.Hash;

/** Moves exact draws of the test targets with a kernel. */
final class KernelChecks {
    private static final int BIAS_STEPS = 100;

    /** The work that measuring the bias on one target gets, as {@link WorkMeter} counts it. */
    private static final double BIAS_WORK = 4e8;

    /** A target that the user adds gets the work of this many of the others. */
    private static final double ADDED_WEIGHT = 4;

    /** A kernel with state takes hundreds of steps on every target of up to this many dimensions. */
    private static final int LASTING_DIMENSION = 3;

    /** A kernel in another process takes about three times as long for the same work, so it gets this share. */
    private static final double SCRIPT_EFFORT = 0.3;

    private static final int PARTICLES = 64;

    private final Kernel given;
    private final List<Testbed> added;
    private final Examination examination;
    private final double effort;

    /** The kernel as a sampler would run it, on each plain or added target. */
    private final List<Trial> usual = new ArrayList<>();

    /** The trials that each of those leads to, and then those on the hard targets. */
    private final List<Found> found = new ArrayList<>();

    KernelChecks(Kernel kernel, List<Testbed> added, Examination examination) {
        this.given = kernel;
        this.added = added;
        this.examination = examination;
        effort = examination.effort() * (MemoryChecks.has(kernel, Script.Instance.class) ? SCRIPT_EFFORT : 1);
    }

    void run() {
        if (!examination.check("runs", this::prepare)) return;
        examination.check(
                "moves",
                () -> MoveCheck.run(
                        usual, tuned().toList(), examination.serial("moves").random(0)));
        boolean repeats = examination.checkDeterminism(this::digest);
        // State that calls share by mistake would make the other findings depend on the threads.
        Function<String, Stage> stages = repeats ? examination::parallel : examination::serial;
        List<Trial> tuned = tuned().map(Found::trial).toList();
        if (MemoryChecks.has(given, Stateful.class))
            examination.check("state", () -> MemoryChecks.state(tuned, examination.serial("state")));
        if (MemoryChecks.has(given, Adaptive.class))
            examination.check(
                    "adaptation",
                    () -> MemoryChecks.adaptation(given, usual.get(0).bed(), examination.serial("adaptation")));
        if (tuned.stream().anyMatch(trial -> trial.walkers() > 1)) {
            examination.check("ensemble", () -> PopulationChecks.ensemble(tuned, examination.serial("ensemble")));
        } else {
            examination.check(
                    "independence",
                    () -> tuned().findFirst()
                            .map(first -> PopulationChecks.independence(
                                    first, effort, Examination.LEVEL, stages.apply("independence")))
                            .orElse(Outcome.skipped("the kernel hardly moves on any target")));
        }
        if (given.isInvariant()) examination.check("invariance", () -> invariance(stages.apply("invariance")));
        else examination.check("bias", () -> bias(stages.apply("bias")));
        examination.check("cost", () -> CostCheck.run(given, usual, found, examination.serial("cost")));
        examination.check("carried values", this::carried);
    }

    private Stream<Found> tuned() {
        return found.stream().filter(trial -> trial.role() == Role.TUNED);
    }

    private Outcome prepare() {
        List<String> refusals = new ArrayList<>();
        List<Testbed> beds = new ArrayList<>(accepted(TestTarget.plain(), refusals));
        beds.addAll(added);
        int plain = beds.size();
        if (given.isInvariant()) beds.addAll(accepted(TestTarget.hard(), refusals));
        if (beds.isEmpty())
            return Outcome.failed(
                    "its check method refuses every test density: " + refusals.get(0) + ". Add a target that it takes");
        for (int b = 0; b < beds.size(); b++) {
            Stage stage = examination.serial("runs").stage(beds.get(b).name(), b);
            TrialSearch search = new TrialSearch(given, beds.get(b), stage, b % 2 == 1);
            if (b < Math.max(1, plain)) {
                Trial trial = search.adapted();
                usual.add(trial);
                Optional<String> fault = firstSteps(trial, stage.random(0));
                if (fault.isPresent()) return Outcome.failed(trial + ", " + fault.get());
                if (!given.isInvariant()) search.pilot(trial, Role.TUNED, stage).ifPresent(found::add);
            }
            if (given.isInvariant()) found.addAll(search.run());
            if (given.isInvariant() && b < plain && MemoryChecks.has(given, Adaptive.class))
                search.pilot(search.unlearned(), Role.OTHER, stage).ifPresent(found::add);
        }
        return Outcome.passed("on " + beds.stream().map(Testbed::name).collect(joining(", ")));
    }

    private List<Testbed> accepted(List<TestTarget> targets, List<String> refusals) {
        List<Testbed> beds = new ArrayList<>();
        for (TestTarget target : targets) {
            try {
                given.check(TargetTraits.of(target));
                beds.add(Testbed.of(target));
            } catch (InvalidInputException e) {
                refusals.add(String.valueOf(e.getMessage()));
            }
        }
        return beds;
    }

    private static Optional<String> firstSteps(Trial trial, RandomStream random) {
        int size = trial.size(PARTICLES);
        Particles particles = trial.draw(trial.guarded(3L * size), size, random);
        double acceptance = trial.move(particles, 3, random);
        if (acceptance < 0 || acceptance > 1 + 1e-9)
            return Optional.of("move returned " + Outcome.brief(acceptance)
                    + ". It must return the mean acceptance over steps and particles, or NaN");
        return Arrays.stream(particles.points().values()).allMatch(Double::isFinite)
                ? Optional.empty()
                : Optional.of("a position became NaN or infinite. Reject a proposal whose acceptance ratio is NaN");
    }

    /** Moves the particles in batches, as samplers do. */
    private String digest(Stage stage) {
        return tuned().limit(usual.size())
                .map(Found::trial)
                .map(trial -> {
                    int size = trial.walkers() > 1 ? trial.walkers() : 8 * PARTICLES;
                    Population population =
                            Population.draw(trial.bed().meter(), trial.bed().exact(), size, stage.stage("draw", 0));
                    population.move(trial.kernel(), 3, stage);
                    return Hash.of(population.points());
                })
                .collect(joining());
    }

    private Outcome invariance(Stage stage) {
        Invariance invariance = new Invariance(effort, stage);
        boolean stateful = MemoryChecks.has(given, Stateful.class);
        for (Found trial : found) {
            Testbed bed = trial.trial().bed();
            // Hundreds of steps add little where a kernel keeps nothing from step to step, so few targets get them.
            boolean lasting = !(bed.target() instanceof TestTarget)
                    || bed.sd().length == 1
                    || (stateful && bed.sd().length <= LASTING_DIMENSION)
                    || bed.name().equals(usual.get(0).bed().name());
            invariance.add(trial, bed.target() instanceof TestTarget ? 1 : ADDED_WEIGHT, lasting);
        }
        return invariance.run(2 * Examination.LEVEL);
    }

    private Outcome bias(Stage stage) {
        StringJoiner text = new StringJoiner(
                "; ",
                "invariance is not claimed. After " + BIAS_STEPS + " steps from exact draws, the largest changes are: ",
                "");
        int fewest = Integer.MAX_VALUE;
        for (Found one : found) {
            Trial trial = one.trial();
            int half = trial.size(
                    clamp(effort * BIAS_WORK / BIAS_STEPS / one.pilot().work(), 1000, 30_000) / 2);
            Points start = trial.bed().draw(2 * half, stage.stage("draw", 0).random(0));
            Moments before = Moments.of(start);
            Moments after = Moments.of(Points.concat(stage.map(2, b -> {
                Particles particles = new Particles(trial.bed().density(), start.slice(b * half, half));
                trial.move(particles, BIAS_STEPS, stage.random(b));
                return particles.points();
            })));
            double shift = 0;
            double stretch = 0;
            for (int j = 0; j < start.dimension(); j++) {
                shift = Math.max(shift, Math.abs(after.mean()[j] - before.mean()[j]) / before.sd()[j]);
                double change = after.sd()[j] / before.sd()[j] - 1;
                stretch = Math.abs(change) < Math.abs(stretch) ? stretch : change;
            }
            if (!Double.isFinite(shift + stretch))
                return Outcome.failed(trial + ", the particles diverged. Try a smaller step size");
            text.add(String.format(Locale.ROOT, "%s, mean %.3f sd and sd %+.1f%%", trial, shift, 100 * stretch));
            fewest = Math.min(fewest, start.size());
        }
        return Outcome.measured(text
                + String.format(
                        Locale.ROOT,
                        " (standard errors about %.3f sd and %.1f%%)",
                        Math.sqrt(2.0 / fewest),
                        100 / Math.sqrt(fewest)));
    }

    private Outcome carried() {
        RandomStream random = examination.serial("carried").random(0);
        for (Trial trial :
                Stream.concat(usual.stream(), tuned().map(Found::trial)).toList()) {
            Particles particles = trial.draw(trial.bed().meter(), PARTICLES, random);
            // Samplers hand over particles that know more than the kernel needs.
            Set<Quantity> known = EnumSet.allOf(Quantity.class);
            if (!trial.bed().traits().hasGradient()) known.remove(Quantity.GRADIENT);
            particles.evaluate(known);
            trial.move(particles, 3, random);
            Particles fresh = particles.at(particles.points());
            for (Quantity what : known) {
                if (particles.knows(what)
                        && !Agreement.holds(
                                values(particles, what, trial.bed().sd()),
                                values(fresh, what, trial.bed().sd()))) {
                    return Outcome.failed(
                            trial + ", the particles carry a stale " + what
                                    + " after a move. Once positions change, call forget() on the particles, or move them with accept()");
                }
            }
        }
        return Outcome.passed("densities and gradients that the particles carry belong to their positions");
    }

    /** Gradients are given per standard deviation, so that rounding error is small beside them at any scale. */
    private static double[] values(Particles particles, Quantity what, double[] sd) {
        return switch (what) {
            case DENSITY -> particles.logDensity();
            case GRADIENT ->
                IntStream.range(0, sd.length * particles.size())
                        .mapToDouble(at -> particles.gradient().values()[at] * sd[at / particles.size()])
                        .toArray();
            case BLOCKS -> particles.blockLogDensities().values();
        };
    }
}
