package org.em2c.baselines;

import java.util.Map;
import java.util.OptionalLong;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.Limits;
import org.em2c.api.Plan;
import org.em2c.api.Preconditioning;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.SamplerProvider;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.core.toolkit.KernelCost;
import org.em2c.core.toolkit.Sizing;
import org.em2c.kernels.Slice;
import org.jspecify.annotations.Nullable;

/**
 * Nested sampling (Skilling, 2006), with any invariant kernel. The prior is the target's, or else the start, and the
 * likelihood is the target over it. It always runs to a budget: a small run measures what a live point costs, further
 * ones are sized to the rest, and all are merged into one.
 *
 * @param kernel the move within the likelihood's bound, or null for slice sampling
 * @param livePoints the live points of each run, or null to size them to the budget
 * @param tolerance a run ends when its live points could add no more than this share to Z
 */
public record Nested(
        @Setting(help = "An invariant kernel, which moves new points until they have mixed. If not given, slice.")
        @Nullable
        Kernel kernel,

        @Setting(
                help = "Live points of a run. If not given, they are sized to the budget.",
                min = 8,
                max = Limits.POINTS)
        @Nullable
        Integer livePoints,

        @Setting(
                help =
                        "A run ends when its live points could add only this share to Z. A small one finds narrow peaks that lie within wide ones.",
                byDefault = "1e-5",
                above = 0,
                max = 0.5)
        double tolerance)
        implements Sampler {
    private static final int FEWEST_LIVE_POINTS = 40;

    /** A metric needs several points for each dimension. */
    private static final int LIVE_POINTS_PER_DIMENSION = 4;

    private static final long MOST_NUMBERS = 2_000_000;

    /** The fewest steps for each live point that a budget must pay for. */
    private static final int FEWEST_STEPS = 50;

    /** A run is sized to this share of what is left, so that it seldom ends early. */
    private static final double MARGIN = 0.9;

    /** The share of Z in the last live points, above which the runs are reported as unfinished. */
    private static final double UNFINISHED = 0.02;

    @Override
    public Sample sample(Run run) {
        KernelCost cost = cost(run.plan().traits());
        long budget = nominalCost(run.plan());
        Progress progress = new Progress(run);
        DeadPoints dead = new DeadPoints();
        int fewest = fewestLivePoints(run.plan().traits());
        int size = fewest;
        double remainder = 1;
        boolean unmixed = false;
        for (int index = 0; index == 0 || (!run.plan().isMatchedBy(run.spent()) && run.remaining() >= size); index++) {
            long before = run.spent();
            NestedRun nested = new NestedRun(run, cost, size, dead, run.stage("run", index));
            while (nested.remainder() > tolerance && nested.iterate()) {
                progress.reach(
                        progress.spentShare(budget),
                        nested::diagnostics,
                        () -> dead.with(nested.live()).draws(run.draws(), run.stage("report", 0)));
            }
            dead.add(nested.live());
            remainder = Math.min(remainder, nested.remainder());
            unmixed |= nested.isUnmixed();
            double affordable = MARGIN * (double) run.remaining() * size / (double) (run.spent() - before);
            if (livePoints == null)
                size = (int) Math.max(
                        fewest,
                        Math.min(
                                affordable,
                                (double) MOST_NUMBERS / run.plan().traits().dimension()));
        }

        Sample sample = dead.sample(run.draws(), run.stage("draws", 0));
        progress.finish(Map.of("remainder", remainder), sample.draws());
        if (remainder > UNFINISHED)
            run.warn(
                    "The budget ran out while the live points could still hold much of the mass, so log Z and the draws are unreliable. Give a larger budget. A `start` that covers the target may do too.");
        if (unmixed)
            run.warn(
                    "New live points had not mixed when their moves were cut off, so log Z and the draws are unreliable. Try another `kernel`.");
        return sample.withStatistic("remainder", remainder);
    }

    @Override
    public void check(Traits target) {
        if (kernel != null && !kernel.isInvariant())
            throw new InvalidInputException(
                    "kernel",
                    "has no Metropolis test, so it cannot keep points within the likelihood's bound. Use an exact one, such as slice");
        // Only the points that replace those of one iteration move together.
        Tempering.check(kernel, target, livePoints == null ? null : livePoints / NestedRun.REPLACED, "livePoints");
    }

    @Override
    public Nested sized(Plan plan) {
        KernelCost cost = cost(plan.traits());
        int size = fewestLivePoints(plan.traits());
        Sizing.requireMemory(size, plan.traits(), "live points");
        plan.requireBudget(Sizing.product(size, FEWEST_STEPS, cost.step()));
        return new Nested(cost.kernel(), livePoints, tolerance);
    }

    /** Returns the budget, to which the runs are sized as they go. */
    @Override
    public long nominalCost(Plan plan) {
        return plan.budget().orElseGet(() -> defaultBudget().orElseThrow());
    }

    @Override
    public OptionalLong defaultBudget() {
        return OptionalLong.of(Math.max(1_000_000, livePoints == null ? 0 : 2000L * livePoints));
    }

    private KernelCost cost(Traits target) {
        return Tempering.cost(kernel == null ? new Slice(null, 1, Preconditioning.AUTO) : kernel, target);
    }

    private int fewestLivePoints(Traits target) {
        if (livePoints != null) return livePoints;
        int walkers = kernel == null ? 1 : kernel.fewestWalkers(target);
        return Math.max(
                Math.max(FEWEST_LIVE_POINTS, LIVE_POINTS_PER_DIMENSION * target.dimension()),
                NestedRun.REPLACED * walkers);
    }

    /** Registers the sampler. */
    public static final class Plugin extends SamplerProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("nested", "Nested sampling with any exact kernel. Gives log Z.", Nested.class);
        }
    }
}
