package org.em2c.core.check;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.em2c.api.Cost;
import org.em2c.api.Density;
import org.em2c.api.ExactDraws;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Quantity;
import org.em2c.api.Stage;
import org.em2c.api.Target;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.run.Meter;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.internal.text.Hash;

/** Moves exact draws of the test densities with a kernel. */
final class KernelChecks {
    private static final int PILOT = 1000;
    private static final int[] STEPS = {2, 14};
    private static final int BIAS_STEPS = 100;
    /** About the most evaluations that one density and step size get. */
    private static final long EFFORT = 1_500_000;
    /** An error that vanishes with the step size shows at a step this many times longer than the adapted one. */
    private static final double STRETCH = 4;

    private final Kernel given;
    private final Examination examination;
    private final List<Trial> trials = new ArrayList<>();

    /** A kernel with its step size, on one density. */
    private record Trial(String density, Target target, ExactDraws exact, Kernel kernel) {
        Meter meter() {
            return new Meter(target, Long.MAX_VALUE);
        }

        Population draw(Density density, int size, Stage stage) {
            return Population.draw(density, exact, size, stage.stage("draw", 0));
        }

        @Override
        public String toString() {
            return "on " + density
                    + (kernel instanceof Tunable tunable && tunable.stepSize() != null
                            ? " at step size " + Outcome.brief(requireNonNull(tunable.stepSize()))
                            : "");
        }
    }

    KernelChecks(Kernel kernel, Examination examination) {
        this.given = kernel;
        this.examination = examination;
    }

    void run() {
        if (!examination.check("runs", this::prepare)) return;
        examination.check("moves", this::moves);
        if (given.isInvariant()) examination.check("invariance", this::invariance);
        else examination.check("bias", this::bias);
        examination.check("cost", this::cost);
        examination.check("carried values", this::carried);
        examination.checkDeterminism(stage -> trials.stream()
                .map(trial -> Hash.of(moved(trial, 2000, 3, stage).points()))
                .collect(joining()));
    }

    private Outcome prepare() {
        List<String> refusals = new ArrayList<>();
        for (TestDensity density : List.of(TestDensity.gaussian(), TestDensity.skewed(), TestDensity.blocks()))
            add(new Trial(density.name(), density, density, given), refusals);
        // A kernel without a Metropolis test cannot be asked to respect a wall.
        if (given.isInvariant()) add(new Trial("a half normal", new HalfNormal(), new HalfNormal(), given), refusals);
        if (trials.isEmpty()) return Outcome.failed("its check method refuses every test density: " + refusals.get(0));
        for (Trial trial : trials) {
            Stage stage = examination.serial("runs");
            Population population = trial.draw(trial.meter(), 200, stage);
            double acceptance = population.move(trial.kernel, 3, stage);
            if (acceptance < 0 || acceptance > 1 + 1e-9) {
                return Outcome.failed(trial + ", move returned " + Outcome.brief(acceptance)
                        + ". It must return the mean acceptance over steps and particles, or NaN");
            }
            if (!Arrays.stream(population.points().values()).allMatch(Double::isFinite)) {
                return Outcome.failed(
                        trial + ", a position became NaN or infinite. Reject a proposal whose acceptance ratio is NaN");
            }
        }
        return Outcome.passed(
                "on " + trials.stream().map(Trial::density).distinct().collect(joining(", ")));
    }

    private void add(Trial trial, List<String> refusals) {
        Traits traits = Meter.traits(trial.target);
        try {
            given.check(traits);
        } catch (InvalidInputException e) {
            refusals.add(String.valueOf(e.getMessage()));
            return;
        }
        if (!(given instanceof Tunable tunable)) {
            trials.add(trial);
            return;
        }
        if (tunable.stepSize() != null) trials.add(trial);
        if (tunable.stepSize() != null && !given.isInvariant()) return;
        double adapted = adapt(tunable, trial, traits);
        trials.add(new Trial(trial.density, trial.target, trial.exact, tunable.withStepSize(adapted)));
        if (given.isInvariant())
            trials.add(new Trial(trial.density, trial.target, trial.exact, tunable.withStepSize(STRETCH * adapted)));
    }

    /** Bisects the log of the step size, within a factor of 1000 of the kernel's first guess, on fresh exact draws. */
    private double adapt(Tunable kernel, Trial trial, Traits traits) {
        double step = kernel.firstStepSize(1, traits);
        double factor = 1000;
        for (int round = 0; round < 8; round++) {
            Stage stage = examination.serial("adapt").stage(trial.density, round);
            double acceptance = trial.draw(trial.meter(), 200, stage).move(kernel.withStepSize(step), 2, stage);
            if (Double.isNaN(acceptance)) break;
            factor = Math.sqrt(factor);
            step = acceptance > kernel.targetAcceptance(traits) ? step * factor : step / factor;
        }
        return step;
    }

    private static Population moved(Trial trial, int size, int steps, Stage stage) {
        Population population = trial.draw(trial.meter(), size, stage);
        population.move(trial.kernel, steps, stage);
        return population;
    }

    private Outcome moves() {
        Stage stage = examination.serial("moves");
        Map<String, Double> shares = new LinkedHashMap<>();
        Set<String> stuck = new LinkedHashSet<>();
        for (Trial trial : trials) {
            Points before = trial.draw(trial.meter(), 500, stage).points();
            Points after = moved(trial, 500, 20, stage).points();
            long count = IntStream.range(0, before.size())
                    .filter(i -> !Arrays.equals(before.point(i), after.point(i)))
                    .count();
            shares.merge(trial.density, (double) count / before.size(), Math::max);
            for (int j = 0; count > 100 && j < before.dimension(); j++) {
                if (Arrays.equals(before.coordinate(j), after.coordinate(j)))
                    stuck.add("x" + (j + 1) + " of " + trial.density);
            }
        }
        Map.Entry<String, Double> least = Collections.min(shares.entrySet(), Map.Entry.comparingByValue());
        if (least.getValue() == 0) {
            return Outcome.failed(
                    "no particle moved in 20 steps on " + least.getKey()
                            + ". Look at the acceptance test and the step size, and at whether the new point is returned or stored");
        }
        if (!stuck.isEmpty())
            return Outcome.failed(
                    stuck.iterator().next() + " never changed. Look at the bounds of the loop over coordinates");
        return Outcome.passed("at least " + (int) (100 * least.getValue()) + "% of the particles moved in 20 steps");
    }

    private int affordable(int steps) {
        return (int) clamp((double) EFFORT / steps / Math.max(1, given.cost().total()), 2000, 30_000);
    }

    private Outcome invariance() {
        int size = affordable(Arrays.stream(STEPS).sum());
        double largest = 0;
        double lowestLimit = Double.POSITIVE_INFINITY;
        for (int t = 0; t < trials.size(); t++) {
            Trial trial = trials.get(t);
            Stage stage = examination.serial("invariance").stage("trial", t);
            Balance balance = new Balance(trial.meter(), stage.stage("pilot", 0).draw(trial.exact, PILOT));
            double limit = balance.limit(Examination.LEVEL / trials.size() / STEPS.length);
            Population population = trial.draw(trial.meter(), size, stage);
            Points before = population.points();
            int done = 0;
            for (int steps : STEPS) {
                population.move(trial.kernel, steps, stage.stage("move", done));
                done += steps;
                Balance.Flow flow = balance.worst(before, population.points());
                if (flow.z() > limit) {
                    return Outcome.failed(
                            trial + ", after " + done + " steps: " + flow + " (z = " + Outcome.brief(flow.z())
                                    + ", limit " + Outcome.brief(limit)
                                    + "). Look at the acceptance ratio: a proposal that is not symmetric needs q(x | y) / q(y | x) in it. If the kernel is meant to be approximate, let isInvariant() return false");
                }
                largest = Math.max(largest, flow.z());
            }
            lowestLimit = Math.min(lowestLimit, limit);
        }
        return Outcome.passed(
                Digits.count(size) + " exact draws stayed exact in each of " + trials.size() + " trials (largest z = "
                        + Outcome.brief(largest) + ", limit " + Outcome.brief(lowestLimit) + " or more)");
    }

    private Outcome bias() {
        StringJoiner text = new StringJoiner(
                "; ",
                "invariance is not claimed. After " + BIAS_STEPS + " steps from exact draws, the largest changes are: ",
                "");
        int size = affordable(BIAS_STEPS);
        for (Trial trial : trials) {
            Stage stage = examination.serial("bias");
            Moments before = Moments.of(trial.draw(trial.meter(), size, stage).points());
            Moments after = Moments.of(moved(trial, size, BIAS_STEPS, stage).points());
            double shift = 0;
            double stretch = 0;
            for (int j = 0; j < trial.exact.dimension(); j++) {
                shift = Math.max(shift, Math.abs(after.mean()[j] - before.mean()[j]) / before.sd()[j]);
                double change = after.sd()[j] / before.sd()[j] - 1;
                stretch = Math.abs(change) < Math.abs(stretch) ? stretch : change;
            }
            if (!Double.isFinite(shift + stretch))
                return Outcome.failed(trial + ", the particles diverged. Try a smaller step size");
            text.add(String.format(Locale.ROOT, "%s, mean %.3f sd and sd %+.1f%%", trial, shift, 100 * stretch));
        }
        return Outcome.measured(text
                + String.format(
                        Locale.ROOT,
                        " (standard errors about %.3f sd and %.1f%%)",
                        Math.sqrt(2.0 / size),
                        100 / Math.sqrt(size)));
    }

    /** Single steps of single particles find a cost that is only sometimes too high; a long move, one that grows. */
    private Outcome cost() {
        Cost declared = given.cost();
        long spent = 0;
        long moves = 0;
        for (Trial trial : trials) {
            for (int round = 0; round < 200; round++) {
                int size = round == 0 ? 64 : 1;
                int steps = round == 0 ? 10 : 1;
                Stage stage = examination.serial("cost").stage("round", round);
                Meter meter = trial.meter();
                Population population = trial.draw(meter, size, stage);
                population.evaluate(trial.kernel.carries(), stage);
                Meter.Reading before = meter.reading();
                population.move(trial.kernel, steps, stage);
                // A value that the kernel claims to carry, and drops, is paid for by its next move.
                population.evaluate(trial.kernel.carries(), stage);
                double density = (double) (meter.reading().density() - before.density()) / (size * steps);
                double gradient = (double) (meter.reading().gradient() - before.gradient()) / (size * steps);
                if (density > declared.density() || gradient > declared.gradient()) {
                    return Outcome.failed("cost() declares " + declared.density() + " density and "
                            + declared.gradient() + " gradient evaluations a step, but " + trial + " the meter counted "
                            + Outcome.brief(density) + " and " + Outcome.brief(gradient)
                            + ". Declare the most that a step can cost, or runs will pass their budget");
                }
                spent += meter.spent() - before.density() - before.gradient();
                moves += (long) size * steps;
            }
        }
        return Outcome.passed("declared " + declared.total() + " a step, metered "
                + Outcome.brief((double) spent / moves) + " on average and never more than declared");
    }

    private Outcome carried() {
        for (Trial trial : trials) {
            Stage stage = examination.serial("carried");
            Particles particles = new Particles(trial.meter(), stage.draw(trial.exact, 64));
            // Samplers hand over particles that know more than the kernel needs.
            particles.evaluate(EnumSet.allOf(Quantity.class));
            trial.kernel.move(particles, 3, stage.stage("move", 0).random(0));
            Particles fresh = particles.at(particles.points());
            for (Quantity what : Quantity.values()) {
                if (particles.knows(what) && !Agreement.holds(values(particles, what), values(fresh, what))) {
                    return Outcome.failed(
                            trial + ", the particles carry a stale " + what
                                    + " after a move. Once positions change, call forget() on the particles, or move them with accept()");
                }
            }
        }
        return Outcome.passed("densities and gradients that the particles carry belong to their positions");
    }

    private static double[] values(Particles particles, Quantity what) {
        return switch (what) {
            case DENSITY -> particles.logDensity();
            case GRADIENT -> particles.gradient().values();
            case BLOCKS -> particles.blockLogDensities().values();
        };
    }
}
