package org.em2c.core.check;

import static java.util.Comparator.comparingDouble;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.em2c.api.Particles;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.core.check.TrialSearch.Found;
import org.em2c.core.check.TrialSearch.Role;
import org.em2c.core.internal.text.Digits;
import org.jspecify.annotations.Nullable;

/**
 * Tests that exact draws stay exact. Every trial is run for a few steps, and the tuned ones for many. The rest of the
 * effort goes round by round to the runs that look worst, which {@link Balance} allows without a higher false-alarm
 * rate.
 */
final class Invariance {
    /** All the work at an effort of 1, as {@link WorkMeter} counts it. */
    private static final double WORK = 9e9;

    /** The share of the work that each round gets, and how many runs share it. */
    private static final double[] SHARES = {0.55, 0.2, 0.15, 0.1};

    private static final int[] RUNS = {Integer.MAX_VALUE, 9, 3, 1};

    /** After the first round, a run is followed up only if some change has this many standard errors. */
    private static final double SUSPICIOUS = 2.5;

    /** Few steps show most for their cost. Many let a slow drift add up, and reach faults of state and adaptation. */
    private static final int FEW_STEPS = 3;

    private static final int MANY_STEPS = 30;
    private static final int MOST_STEPS = 400;

    /** A run of fewer particles could show next to nothing, so it takes fewer steps instead. */
    private static final int FEWEST_PARTICLES = 150;

    /** A batch has about this many numbers: few enough for the cache, and enough for a kernel in another process. */
    private static final int BATCH_NUMBERS = 16_384;

    private static final int PILOT_DRAWS = 1500;

    /** Drawing a particle and sorting it into bins twice take the work of this many evaluations. */
    private static final double BOOKKEEPING = 5;

    private final double effort;
    private final Stage stage;
    private final List<Arm> arms = new ArrayList<>();

    /** Runs of one length in one trial, with all that they have shown. */
    private static final class Arm {
        final Trial trial;
        final int steps;
        final double weight;
        final Bins bins;
        final Balance balance;
        double workOfEach;
        Balance.Evidence evidence = new Balance.Evidence(0, 0, 0);

        Arm(Found found, int steps, double weight, Bins bins) {
            trial = found.trial();
            this.steps = steps;
            this.weight = weight;
            this.bins = bins;
            balance = new Balance(bins);
            workOfEach = steps * found.pilot().work() + bookkeeping();
        }

        double bookkeeping() {
            return BOOKKEEPING * WorkMeter.perEvaluation(trial.bed().sd().length);
        }

        @Override
        public String toString() {
            return trial + ", after " + steps + " steps";
        }
    }

    /** What one batch took, and what went wrong in it outright, if anything. */
    private record Batch(double work, @Nullable String fault) {}

    Invariance(double effort, Stage stage) {
        this.effort = effort;
        this.stage = stage;
    }

    /** Adds a trial. One of weight 2 gets twice the work, and a lasting one a run of hundreds of steps too. */
    void add(Found found, double weight, boolean lasting) {
        Testbed bed = found.trial().bed();
        Bins bins = arms.stream()
                .filter(arm -> arm.trial.bed().equals(bed))
                .findFirst()
                .map(arm -> arm.bins)
                .orElseGet(() -> new Bins(
                        bed.density(),
                        bed.draw(
                                found.trial().size(PILOT_DRAWS),
                                stage.stage("pilot", arms.size()).random(0)),
                        found.trial().walkers()));
        arms.add(new Arm(found, FEW_STEPS, found.role() == Role.TUNED ? 1.5 * weight : weight, bins));
        if (found.role() != Role.TUNED) return;
        // An arm of weight 1 gets about a hundredth of the work.
        double affordable =
                effort * WORK / 100 * weight / FEWEST_PARTICLES / found.pilot().work();
        if (affordable > 2 * FEW_STEPS) arms.add(new Arm(found, (int) Math.min(MANY_STEPS, affordable), weight, bins));
        if (lasting && affordable > MANY_STEPS)
            arms.add(new Arm(found, (int) Math.min(MOST_STEPS, 2 * affordable), 2 * weight, bins));
    }

    Outcome run(double level) {
        if (arms.isEmpty()) return Outcome.skipped("the kernel hardly moves on any target");
        double each = level / arms.size();
        for (int round = 0; round < SHARES.length; round++) {
            List<Arm> chosen = round == 0
                    ? arms
                    : arms.stream()
                            .filter(arm -> arm.evidence.z() > SUSPICIOUS)
                            .sorted(comparingDouble(arm -> -arm.evidence.z()))
                            .limit(RUNS[round])
                            .toList();
            double weights =
                    round == 0 ? arms.stream().mapToDouble(arm -> arm.weight).sum() : RUNS[round];
            for (Arm arm : chosen) {
                double work = effort * WORK * SHARES[round] * (round == 0 ? arm.weight : 1) / weights;
                Optional<String> fault =
                        extend(arm, work, stage.stage("round", round).stage("arm", arms.indexOf(arm)));
                if (fault.isPresent()) return Outcome.failed(arm + ", " + fault.get());
                if (arm.evidence.rejects(each)) return Outcome.failed(arm + ": " + imbalance(arm, each));
            }
        }
        return Outcome.passed(summary(each));
    }

    private Optional<String> extend(Arm arm, double work, Stage own) {
        double wanted = Math.max(1, work / arm.workOfEach);
        int most = Math.max(256, BATCH_NUMBERS / arm.trial.bed().sd().length);
        // An even number keeps two cores busy.
        int count = 2 * (int) Math.ceil(wanted / most / 2);
        int size = arm.trial.size(wanted / count);
        List<Batch> batches = own.map(count, b -> batch(arm, size, own.random(b)));
        arm.workOfEach = Math.max(
                        batches.stream().mapToDouble(Batch::work).sum() / count / size,
                        arm.steps * WorkMeter.perEvaluation(arm.trial.bed().sd().length))
                + arm.bookkeeping();
        arm.evidence = arm.balance.evidence();
        return batches.stream().flatMap(batch -> Stream.ofNullable(batch.fault)).findFirst();
    }

    private static Batch batch(Arm arm, int size, RandomStream random) {
        Trial trial = arm.trial;
        WorkMeter meter = trial.guarded((long) size * arm.steps);
        Particles particles = trial.draw(meter, size, random);
        // The walkers of an ensemble end as independent exact draws, but each depends on where the others began.
        byte[][] before = arm.bins.of(
                trial.walkers() == 1 ? particles : trial.draw(trial.bed().density(), size, random));
        try {
            // Two calls, so that what a kernel keeps between moves is tested too.
            trial.move(particles, 1, random);
            trial.move(particles, arm.steps - 1, random);
        } catch (WorkMeter.Runaway e) {
            return new Batch(0, e.getMessage());
        }
        Particles after = new Particles(trial.bed().density(), particles.points());
        arm.balance.add(before, arm.bins.of(after));
        String fault = null;
        if (!Arrays.stream(after.points().values()).allMatch(Double::isFinite))
            fault = "a position became NaN or infinite. Reject a proposal whose acceptance ratio is NaN";
        else if (Arrays.stream(after.logDensity()).anyMatch(value -> value == Double.NEGATIVE_INFINITY))
            fault =
                    "a particle lay where the density is zero. Reject a proposal whose acceptance ratio is NaN or zero. If the kernel is meant to be approximate, let isInvariant() return false, or in Python give invariant=False";
        return new Batch(meter.work(), fault);
    }

    private static String imbalance(Arm arm, double level) {
        String advice = arm.steps > FEW_STEPS
                ? "Look at the acceptance ratio, at what the kernel keeps from step to step, and at whether it goes on adapting"
                : "The two counts should be about equal. Is every move as likely as its reverse? Look at q(x | y) / q(y | x) in the acceptance ratio, at any rule for stopping, and at what a rejection does to auxiliary variables";
        return arm.balance.describe(arm.evidence.feature()) + " (z = " + Outcome.brief(arm.evidence.z())
                + ", limit about "
                + Digits.significant(arm.balance.limit(level), 2) + "). " + advice
                + ". If the kernel is meant to be approximate, let isInvariant() return false, or in Python give invariant=False"
                + (arm.trial.bed().target() instanceof TestTarget
                        ? ""
                        : ". `check target` tells whether the draws are exact");
    }

    private String summary(double level) {
        Map<String, Double> resolutions = new LinkedHashMap<>();
        for (Arm arm : arms) resolutions.merge(arm.trial.bed().name(), arm.balance.resolution(level), Math::min);
        List<Map.Entry<String, Double>> sorted = resolutions.entrySet().stream()
                .sorted(Map.Entry.comparingByValue())
                .toList();
        List<String> shown = new ArrayList<>();
        for (int k = 0; k < sorted.size(); k++) {
            String name = sorted.get(k).getKey();
            boolean added = arms.stream()
                    .anyMatch(arm -> arm.trial.bed().name().equals(name)
                            && !(arm.trial.bed().target() instanceof TestTarget));
            if (k == 0 || k == sorted.size() - 1 || added)
                shown.add((added ? "" : k == 0 ? "at best " : "at worst ")
                        + share(sorted.get(k).getValue()) + " on " + name);
        }
        return "exact draws stayed exact in " + arms.size() + " runs of " + FEW_STEPS + " to "
                + arms.stream().mapToInt(arm -> arm.steps).max().orElseThrow() + " steps on "
                + Digits.count(sorted.size(), "target")
                + ". It would have seen a bias that misplaces "
                + share(sorted.get(sorted.size() / 2).getValue())
                + " of the mass on a typical one (" + String.join(", ", shown) + ")";
    }

    private static String share(double mass) {
        return mass < 0.5 ? Digits.significant(100 * mass, 2) + "%" : "over 50%";
    }
}
