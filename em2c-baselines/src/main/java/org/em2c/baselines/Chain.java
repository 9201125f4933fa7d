package org.em2c.baselines;

import static java.util.Objects.requireNonNull;

import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.Limits;
import org.em2c.api.Plan;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.SamplerProvider;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.core.internal.numerics.Memory;
import org.jspecify.annotations.Nullable;

/**
 * Independent Markov chains of any kernel. An open step size is adapted during warm-up and frozen afterwards. Draws are
 * evenly spaced after warm-up, and end at the final states.
 *
 * @param kernel the kernel. One iteration is one move of {@link Kernel#steps} steps
 * @param chains the number of chains, or null to choose it
 * @param iterations iterations of each chain, warm-up included, or null to choose them. A budget sizes this
 * @param warmup iterations that give no draws, or null for half
 */
public record Chain(
        @Setting(help = "The kernel that moves the chains.", byDefault = "rw", inline = true)
        Kernel kernel,

        @Setting(
                help = "Independent chains. If not given, 4 to 32, as the budget and the draws allow.",
                min = 1,
                max = Limits.POINTS)
        @Nullable
        Integer chains,

        @Setting(help = "Moves of each chain, warm-up included. A budget sizes this.", min = 1, max = Limits.BUDGET)
        @Nullable
        Long iterations,

        @Setting(
                help = "Moves that give no draws, and adapt an open step size. If not given, half of them.",
                min = 0,
                max = Limits.BUDGET)
        @Nullable
        Long warmup)
        implements Sampler {
    private static final int FEWEST_CHAINS = 4;
    private static final int MOST_CHAINS = 32;
    private static final int DRAWS_FOR_R_HAT = 50;
    private static final int SHORTEST_TUNING = 20;
    private static final long USUAL_COST = 500_000;

    /** Makes chains whose other settings are all open. */
    public Chain(Kernel kernel) {
        this(kernel, null, null, null);
    }

    @Override
    public Sample sample(Run run) {
        Chain sized = sized(run.plan());
        return new ChainRun(run, kernel, requireNonNull(sized.chains))
                .sample(
                        Costs.product(requireNonNull(sized.iterations), kernel.steps()),
                        Costs.product(requireNonNull(sized.warmup), kernel.steps()));
    }

    @Override
    public void check(Traits target) {
        kernel.check(target);
        if (warmup != null && warmup == 0 && Costs.adapts(kernel)) {
            throw new InvalidInputException(
                    "warmup", "0 leaves no time to adapt the step size. Give `stepSize`, or some warm-up");
        }
    }

    @Override
    public Chain sized(Plan plan) {
        int count = chains(plan);
        Memory.require(count, plan.traits().dimension(), 3, "chains");
        long fewest = fewestIterations(plan, count);
        long length;
        if (plan.budget().isPresent()) {
            length = rounds(count).fit(plan, iterations, fewest);
        } else if (iterations == null) {
            long usual = Math.max(2000, USUAL_COST / count) / rounds(1).each();
            length = Math.max(usual, warmup == null ? 2 * fewest : fewest);
        } else if (iterations < fewest) {
            throw new InvalidInputException(
                    "iterations",
                    "must be at least " + fewest + ", for warm-up and then " + plan.draws() + " draws from " + count
                            + " chains");
        } else {
            length = iterations;
        }
        long half = Math.min(length / 2, length - Costs.drawsPerChain(plan.draws(), count));
        return new Chain(kernel, count, length, warmup == null ? half : warmup);
    }

    @Override
    public long nominalCost(Plan plan) {
        Chain sized = chains == null || iterations == null ? sized(plan) : this;
        return Costs.product(
                requireNonNull(sized.chains),
                requireNonNull(sized.iterations),
                kernel.steps(),
                kernel.cost().total());
    }

    @Override
    public int defaultDraws() {
        return Math.max(Sampler.super.defaultDraws(), chains == null ? 0 : chains);
    }

    /**
     * Returns the least budget that {@link #sized} takes: the given iterations' cost if they match, else the minimum.
     */
    long leastBudget(Plan plan) {
        int count = chains(plan);
        long fewest = fewestIterations(plan, count);
        boolean matches = iterations != null
                && iterations >= fewest
                && plan.isMatchedBy(rounds(count).cost(iterations));
        return matches
                ? rounds(count).cost(requireNonNull(iterations))
                : rounds(count).minimum(fewest);
    }

    /** More chains find more modes, but each must be long enough to forget its start, and give draws for R-hat. */
    private int chains(Plan plan) {
        if (chains != null) return chains;
        long budget = plan.budget().orElse(USUAL_COST);
        long affordable = budget / (2000L * Math.max(4, plan.traits().dimension()));
        int count = (int) Math.max(
                FEWEST_CHAINS, Math.min(MOST_CHAINS, Math.min(affordable, plan.draws() / DRAWS_FOR_R_HAT)));
        boolean fits = plan.budget().isEmpty() || rounds(count).minimum(fewestIterations(plan, count)) <= budget;
        return Math.min(plan.draws(), fits ? count : FEWEST_CHAINS);
    }

    private long fewestIterations(Plan plan, int count) {
        return Costs.drawsPerChain(plan.draws(), count)
                + (warmup != null ? warmup : Costs.adapts(kernel) ? SHORTEST_TUNING : 0);
    }

    private Costs.Rounds rounds(int count) {
        long each = Costs.product(count, kernel.steps(), Costs.step(kernel));
        return new Costs.Rounds((long) count * Costs.entry(kernel), each, each);
    }

    @Override
    public boolean isLocal() {
        return true;
    }

    /** Registers the sampler. */
    public static final class Plugin extends SamplerProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("chain", "Independent Markov chains of any kernel.", Chain.class);
        }
    }
}
