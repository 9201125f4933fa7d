package org.em2c.baselines;

import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.em2c.api.Limits;
import org.em2c.api.Plan;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Quantity;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.SamplerProvider;
import org.em2c.api.Setting;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.core.internal.numerics.Memory;
import org.em2c.core.internal.numerics.Weights;

/**
 * The no-U-turn sampler, with multinomial sampling along the trajectory, dual averaging of the step size and a diagonal
 * metric from windows of warm-up. Without a budget every iteration after warm-up is a draw. With one, each chain has an
 * equal share: warm-up stops at half of it, and the rest gives iterations that are thinned evenly to the draws.
 *
 * @param chains the number of chains
 * @param warmup the most iterations of warm-up in each chain
 * @param maxDepth d_max, the most doublings of a trajectory
 * @param targetAcceptance the mean acceptance that the step size is adapted to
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
        double targetAcceptance)
        implements Sampler {
    private static final int FEWEST_ITERATIONS = 50;

    @Override
    public Sample sample(Run run) {
        Population first = Starts.live(run, run.target(), chains, EnumSet.of(Quantity.DENSITY, Quantity.GRADIENT));
        boolean budgeted = run.plan().budget().isPresent();
        long share = run.remaining() / chains;
        int wanted = Costs.drawsPerChain(run.draws(), chains);
        Stage stage = run.stage("chains", 0);
        List<NutsChain> all = stage.map(
                chains,
                c -> new NutsChain(
                        this, first.select(new int[] {c}, stage).chunks().get(0), wanted, share, stage.random(c)));
        List<Trace> traces = all.stream().map(NutsChain::trace).toList();
        Progress progress = new Progress(run);
        for (int mark = 1; mark <= Progress.MARKS; mark++) {
            long cost = budgeted ? share * mark / Progress.MARKS : Long.MAX_VALUE;
            long iterations = budgeted ? Long.MAX_VALUE : ((long) warmup + wanted) * mark / Progress.MARKS;
            stage.forEach(chains, c -> all.get(c).runTo(iterations, cost));
            progress.reach((double) mark / Progress.MARKS, statistics(all), () -> Trace.draws(traces, run.draws()));
        }
        Points draws = Trace.draws(traces, run.draws());
        Map<String, Double> statistics = statistics(all);
        progress.finish(statistics, draws);
        warn(run, all, wanted);
        Sample sample = Sample.of(draws).withChains(Math.min(chains, run.draws()));
        for (Map.Entry<String, Double> entry : statistics.entrySet())
            sample = sample.withStatistic(entry.getKey(), entry.getValue());
        return sample;
    }

    private static Map<String, Double> statistics(List<NutsChain> all) {
        double iterations = total(all, chain -> (double) chain.trace().length());
        return Map.of(
                "iterations",
                iterations,
                "acceptance",
                total(all, NutsChain::acceptanceSum) / iterations,
                "stepSize",
                total(all, NutsChain::stepSize) / all.size(),
                "divergences",
                total(all, NutsChain::divergences),
                "depthHits",
                total(all, NutsChain::depthHits));
    }

    private void warn(Run run, List<NutsChain> all, int wanted) {
        String ofAll =
                " of " + (long) total(all, chain -> (double) chain.trace().length()) + " trajectories after warm-up ";
        long divergences = (long) total(all, NutsChain::divergences);
        long depthHits = (long) total(all, NutsChain::depthHits);
        long shortest =
                all.stream().mapToLong(chain -> chain.trace().length()).min().orElseThrow();
        if (divergences > 0)
            run.warn(
                    divergences + ofAll
                            + "diverged or met zero density, so the draws may be biased. Raise `targetAcceptance`, or reparameterise the target.");
        if (depthHits > 0)
            run.warn(depthHits + ofAll + "were cut off at depth " + maxDepth
                    + ", so the chains move slowly. Raise `maxDepth`.");
        if (shortest < wanted)
            run.warn("The budget paid for only " + shortest + " iterations of a chain that must give " + wanted
                    + " draws, so draws repeat. Raise the budget, or lower `draws`.");
    }

    private static double total(List<NutsChain> all, ToDoubleFunction<NutsChain> value) {
        return Weights.sum(all.stream().mapToDouble(value).toArray());
    }

    @Override
    public void check(Traits target) {
        target.requireGradient();
    }

    /** Asks for one leapfrog step for each draw, and as much again for warm-up. */
    @Override
    public Nuts sized(Plan plan) {
        plan.requireBudget(Costs.product(
                chains, 2 + 4L * Math.max(FEWEST_ITERATIONS, Costs.drawsPerChain(plan.draws(), chains))));
        Memory.require(chains, plan.traits().dimension(), 8, "chains");
        return this;
    }

    /** Returns the paper's bound 2^(d_max + 1) (n_warmup + N), with the warm-up of every chain. */
    @Override
    public long nominalCost(Plan plan) {
        return Costs.product(2L << maxDepth, (long) chains * warmup + plan.draws());
    }

    @Override
    public boolean isLocal() {
        return true;
    }

    /** Registers the sampler. */
    public static final class Plugin extends SamplerProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("nuts", "The no-U-turn sampler, with an adapted step size and diagonal metric.", Nuts.class);
        }
    }
}
