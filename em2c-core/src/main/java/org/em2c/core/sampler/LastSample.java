package org.em2c.core.sampler;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.core.internal.autoregressive.AnnealedBridge;
import org.em2c.core.internal.diagnostics.WeightTally;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.schedule.PrecisionGoal;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/**
 * The importance sample that {@link Auto} ends with, from a proposal that no longer changes. It is drawn in batches,
 * until the budget is spent or a precision is reached. Where the proposal fits poorly, each draw is annealed to the
 * target.
 */
final class LastSample {
    /** The first batch, which shows how good the proposal is, has so many draws and at most a quarter of the budget. */
    private static final int FIRST_BATCH = 1000;

    /** Above this variance of the log weights, an efficiency of about 3%, an annealed draw is worth its cost. */
    private static final double BRIDGED_ABOVE = 3.5;

    /** A batch on the way to a precision aims this much beyond it, and at most multiplies the sample by so much. */
    private static final double OVERSHOOT = 1.1, MOST_GROWTH = 3;

    /** Earlier draws are used if each counts for at least this share of a new one. */
    private static final double LEAST_SHARE = 0.1;

    /** Relative variances of weights that are both below about this are too close to tell apart. */
    private static final double LEAST_VARIANCE = 0.05;

    /** So many draws of the last proposal rate the earlier ones. */
    private static final int RATING_DRAWS = 4000;

    private final Run run;
    private final Density target;
    private final @Nullable PrecisionGoal goal;
    private final int largestBatch;
    private final WeightedReservoir reservoir;
    private WeightTally tally = WeightTally.EMPTY;
    private int batches;

    /**
     * Prepares the sample.
     *
     * @param target the run's target, without its gradient if that is not to be used
     * @param goal the precision to stop at, or null to spend the budget
     * @param mostPoints how many points may be held at once
     */
    LastSample(Run run, Density target, @Nullable PrecisionGoal goal, int mostPoints) {
        this.run = run;
        this.target = target;
        this.goal = goal;
        largestBatch = Math.max(1, mostPoints / 2);
        reservoir = new WeightedReservoir(Math.max(mostPoints, run.draws()));
    }

    /** Takes the sample, given the latest draws of the iterations if they were of the whole target. */
    Sample take(Proposal fitted, List<DrawArchive.Batch> earlier, Stage stage) {
        int size = (int) clamp(run.remaining() / 4.0, 1, Math.min(FIRST_BATCH, largestBatch));
        Draws first = Draws.from(fitted, target, size, Set.of(), stage.stage("first", 0));
        if (!earlier.isEmpty() && isSpoilt(first, earlier.get(earlier.size() - 1)))
            first = Draws.from(
                    earlier.get(earlier.size() - 1).proposal(), target, size, Set.of(), stage.stage("first", 1));
        Proposal proposal = first.proposal();
        int steps = 0;
        if (AnnealedBridge.variance(first.logRatios()) > BRIDGED_ABOVE
                && AnnealedBridge.isPossible(target.traits(), proposal, run.remaining())) {
            AnnealedBridge bridge = AnnealedBridge.tuned(target, proposal, run.remaining(), stage.stage("bridge", 0));
            steps = bridge.angles().length;
            for (int next = nextSize(bridge.cost()); next > 0; next = nextSize(bridge.cost())) {
                AnnealedBridge.Weighted batch = bridge.draw(next, stage.stage("draw", batches));
                add(batch.points(), batch.logWeights(), 1, stage);
            }
        } else {
            drawPlainly(first, earlier, stage);
        }
        Sample.Weighted all = reservoir.sample(tally.count());
        return Sample.of(Weights.resample(
                        all.points(),
                        all.logWeights(),
                        run.draws(),
                        stage.stage("resample", 0).random(0)))
                .withWeights(all.points(), all.logWeights())
                .withEvidence(tally.logZ(), tally.error())
                .withProposal(proposal)
                .withStatistic("bridgeSteps", steps > 0 ? steps : Double.NaN);
    }

    WeightTally tally() {
        return tally;
    }

    private void drawPlainly(Draws first, List<DrawArchive.Batch> earlier, Stage stage) {
        int more =
                (int) Math.min(run.remaining(), goal == null ? Math.min(RATING_DRAWS, largestBatch) - first.size() : 0);
        Draws rating = more > 0 ? first.plus(more, stage.stage("first", 2)) : first;
        Points points = rating.particles().points();
        add(points, rating.logRatios(), 1, stage);
        for (DrawArchive.Batch batch : rating.hasMass() ? earlier : List.<DrawArchive.Batch>of()) {
            double share = share(batch.proposal(), rating, points);
            if (share >= LEAST_SHARE) add(batch.points(), batch.logRatios(), share, stage);
        }
        for (int next = nextSize(1); next > 0; next = nextSize(1)) {
            Draws draws = Draws.from(first.proposal(), target, next, Set.of(), stage.stage("draw", batches));
            add(draws.particles().points(), draws.logRatios(), 1, stage);
        }
    }

    /**
     * Returns how much a draw of an earlier proposal counts: the inverse of its weight's variance, relative to a new
     * draw's. It keeps the weight that its own proposal gave it, since a later one was fitted to it and would give too
     * low a weight. And the variance is taken from new draws, since a batch that has missed a mode looks good by its
     * own.
     */
    private static double share(Proposal earlier, Draws rating, Points points) {
        double[] logRatios = rating.logRatios();
        double[] excess = VectorOps.along(
                DrawArchive.logProposal(rating.proposal(), points), -1, DrawArchive.logProposal(earlier, points));
        double[] weights = Weights.normalised(logRatios, 1);
        double own = 0, other = 0;
        for (int i = 0; i < weights.length; i++) {
            if (weights[i] == 0) continue;
            own += weights.length * weights[i] * weights[i];
            other += weights.length * weights[i] * weights[i] * exp(excess[i]);
        }
        return Math.min(1, (own - 1 + LEAST_VARIANCE) / (Math.max(0, other - 1) + LEAST_VARIANCE));
    }

    private void add(Points points, double[] logWeights, double share, Stage stage) {
        tally = tally.plus(logWeights, share);
        reservoir.add(
                points,
                VectorOps.scaled(logWeights, -log(share), 1),
                stage.stage("keep", batches++).random(0));
    }

    /** Returns the size of the next batch of draws that each cost so much, or 0 at the end. */
    private int nextSize(long cost) {
        long affordable = Math.min(largestBatch, run.remaining() / cost);
        if (goal == null) return (int) affordable;
        double shortfall = goal.shortfall(tally.error(), tally.ess());
        if (shortfall <= 1) return 0;
        double growth = shortfall < MOST_GROWTH ? OVERSHOOT * shortfall : MOST_GROWTH;
        return (int)
                Math.min(affordable, tally.count() == 0 ? FIRST_BATCH : (long) Math.ceil(tally.count() * (growth - 1)));
    }

    /** Returns whether the last fit, which no draws have tested yet, has made the proposal much worse. */
    private static boolean isSpoilt(Draws first, DrawArchive.Batch before) {
        double[] now = first.logRatios().clone(), then = before.logRatios();
        Arrays.sort(now);
        Arrays.sort(then);
        return now[now.length * 3 / 4] < then[then.length / 2] - 1;
    }
}
