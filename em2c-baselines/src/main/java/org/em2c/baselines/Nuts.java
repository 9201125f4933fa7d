package org.em2c.baselines;

import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Kernel;
import org.em2c.api.Limits;
import org.em2c.api.Plan;
import org.em2c.api.Population;
import org.em2c.api.Preconditioning;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.SamplerProvider;
import org.em2c.api.Setting;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.core.toolkit.KernelCost;
import org.em2c.core.toolkit.Sizing;
import org.em2c.kernels.NoUTurn;

/**
 * Chains of the {@link NoUTurn} kernel, each of which adapts its own step size and metric. Without a budget every
 * iteration after warm-up is a draw. With one, each chain has an equal share: warm-up stops at half of it, and the rest
 * gives iterations that are thinned evenly to the draws.
 *
 * @param chains the number of chains
 * @param warmup the most iterations of warm-up in each chain
 * @param maxDepth d_max, the most doublings of a trajectory
 * @param targetAcceptance the mean acceptance that the step size is adapted to
 * @param metric the metric to learn
 */
public record Nuts(
        @Setting(help = "Independent chains.", byDefault = "4", min = 1, max = 100_000)
        int chains,

        @Setting(
                help = "Warm-up iterations of each chain. A budget stops them once half of it is spent.",
                byDefault = "1000",
                min = 0,
                max = Limits.STEPS)
        int warmup,

        @Setting(help = "The most doublings of a trajectory.", byDefault = "10", min = 1, max = 20)
        int maxDepth,

        @Setting(
                help = "Mean acceptance to adapt the step size to. Raise it if trajectories diverge.",
                byDefault = "0.8",
                min = 0.01,
                max = 0.9999)
        double targetAcceptance,

        @Setting(
                help = "The metric to learn. Low-rank is far better where coordinates are correlated.",
                byDefault = "diagonal")
        Preconditioning metric)
        implements Sampler {
    private static final int FEWEST_ITERATIONS = 50;

    /** Even with no warm-up, so many iterations find a step size. */
    private static final int SHORTEST_WARMUP = 10;

    /** Makes chains with a diagonal metric. */
    public Nuts(int chains, int warmup, int maxDepth, double targetAcceptance) {
        this(chains, warmup, maxDepth, targetAcceptance, Preconditioning.DIAGONAL);
    }

    @Override
    public Sample sample(Run run) {
        Kernel kernel = new NoUTurn(null, 1, maxDepth, targetAcceptance, metric);
        Population first = Starts.live(
                run,
                run.target(),
                run.start(),
                chains,
                KernelCost.of(kernel, run.plan().traits()));
        boolean budgeted = run.plan().budget().isPresent();
        long share = budgeted ? run.remaining() / chains : Long.MAX_VALUE;
        ChainGroup.Schedule schedule = new ChainGroup.Schedule(
                chains,
                Math.max(SHORTEST_WARMUP, warmup),
                share / 2,
                budgeted ? 0 : Trace.drawsPerChain(run.draws(), chains),
                share,
                Progress.stillToMatch(run) / chains);
        List<ChainGroup> groups = IntStream.range(0, chains)
                .mapToObj(c -> {
                    Stage stage = run.stage("chain", c);
                    return new ChainGroup(run, kernel, first.select(new int[] {c}, stage), schedule, stage::stage);
                })
                .toList();
        Sample sample = ChainRun.sample(run, groups, chains);
        for (String event : List.of(NoUTurn.DIVERGENCES, NoUTurn.DEPTH_HITS))
            sample = sample.withStatistic(event, sample.statistics().getOrDefault(event, 0.0));
        return sample.withStatistic("iterations", (double)
                groups.stream().mapToLong(ChainGroup::steps).sum());
    }

    @Override
    public void check(Traits target) {
        target.requireGradient();
    }

    /** Asks for one leapfrog step for each draw, and as much again for warm-up. */
    @Override
    public Nuts sized(Plan plan) {
        plan.requireBudget(Sizing.product(
                chains, 2 + 4L * Math.max(FEWEST_ITERATIONS, Trace.drawsPerChain(plan.draws(), chains))));
        Sizing.requireMemory(chains, plan.traits(), "chains");
        return this;
    }

    /** Returns the paper's bound 2^(d_max + 1) (n_warmup + N), with the warm-up of every chain. */
    @Override
    public long nominalCost(Plan plan) {
        return Sizing.product(2L << maxDepth, (long) chains * warmup + plan.draws());
    }

    @Override
    public boolean isLocal() {
        return true;
    }

    /** Registers the sampler. */
    public static final class Plugin extends SamplerProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("nuts", "The no-U-turn sampler, with an adapted step size and metric.", Nuts.class);
        }
    }
}
