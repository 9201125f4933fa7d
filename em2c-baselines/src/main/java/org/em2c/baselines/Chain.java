package org.em2c.baselines;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.Limits;
import org.em2c.api.Plan;
import org.em2c.api.Population;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.SamplerProvider;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.em2c.core.toolkit.KernelCost;
import org.em2c.core.toolkit.Mover;
import org.em2c.core.toolkit.Sizing;
import org.jspecify.annotations.Nullable;

/**
 * Independent Markov chains of any kernel. Whatever is open is adapted during warm-up and frozen afterwards. Draws are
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
                help =
                        "Independent chains. If not given, 4 to 32, as the budget and the draws allow, or twice what an ensemble needs.",
                min = 1,
                max = Limits.POINTS)
        @Nullable
        Integer chains,

        @Setting(help = "Moves of each chain, warm-up included. A budget sizes this.", min = 1, max = Limits.BUDGET)
        @Nullable
        Long iterations,

        @Setting(
                help = "Moves that give no draws, and adapt the kernel. If not given, half of them.",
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

    /** What a chain needs, for each dimension, to forget its start. */
    private static final long UNITS_PER_DIMENSION = 2000;

    /** Makes chains whose other settings are all open. */
    public Chain(Kernel kernel) {
        this(kernel, null, null, null);
    }

    @Override
    public Sample sample(Run run) {
        Chain sized = sized(run.plan());
        int count = requireNonNull(sized.chains);
        KernelCost cost = KernelCost.of(kernel, run.plan().traits());
        Population first = Starts.live(run, run.target(), run.start(), count, cost);
        ChainGroup.Schedule schedule = sized.schedule(run, cost, count);
        return ChainRun.sample(run, List.of(new ChainGroup(run, kernel, first, schedule, run::stage)), count);
    }

    /** Where steps vary in cost, a budget's warm-up lasts for the units that its steps were expected to take. */
    private ChainGroup.Schedule schedule(Run run, KernelCost cost, int count) {
        long each = Sizing.product(count, cost.step());
        // Drawing the starts again may have eaten into the budget.
        long total = Math.min(Sizing.product(requireNonNull(iterations), kernel.steps()), run.remaining() / each);
        long tuning = Math.max(
                0,
                Math.min(
                        Sizing.product(requireNonNull(warmup), kernel.steps()),
                        total - Trace.drawsPerChain(run.draws(), count)));
        double enough = Progress.stillToMatch(run);
        if (run.plan().budget().isEmpty() || kernel.hasFixedCost())
            return new ChainGroup.Schedule(
                    count, tuning, run.remaining(), Math.max(1, total - tuning), run.remaining(), enough);
        return new ChainGroup.Schedule(count, Long.MAX_VALUE, tuning * each, 0, run.remaining(), enough);
    }

    @Override
    public void check(Traits target) {
        Mover.check(kernel, target, chains == null ? Long.MAX_VALUE : chains, "chains");
        if (warmup != null && warmup == 0 && kernel instanceof Tunable tunable && tunable.stepSize() == null) {
            throw new InvalidInputException(
                    "warmup", "0 leaves no time to adapt the step size. Give `stepSize`, or some warm-up");
        }
    }

    @Override
    public Chain sized(Plan plan) {
        KernelCost cost = KernelCost.of(kernel, plan.traits());
        int count = chains(plan, cost);
        Sizing.requireMemory(count, plan.traits(), "chains");
        long fewest = fewestIterations(plan, count);
        long length;
        if (plan.budget().isPresent()) {
            length = sizing(count, cost).fit(plan, iterations, fewest);
        } else if (iterations == null) {
            long usual = Math.max(2000, USUAL_COST / count) / sizing(1, cost).each();
            length = Math.max(usual, warmup == null ? 2 * fewest : fewest);
        } else if (iterations < fewest) {
            throw new InvalidInputException(
                    "iterations",
                    "must be at least " + fewest + ", for warm-up and then " + plan.draws() + " draws from " + count
                            + " chains");
        } else {
            length = iterations;
        }
        long half = Math.min(length / 2, length - Trace.drawsPerChain(plan.draws(), count));
        return new Chain(kernel, count, length, warmup == null ? half : warmup);
    }

    @Override
    public long nominalCost(Plan plan) {
        Chain sized = chains == null || iterations == null ? sized(plan) : this;
        return Sizing.product(
                requireNonNull(sized.chains),
                requireNonNull(sized.iterations),
                kernel.steps(),
                KernelCost.of(kernel, plan.traits()).step());
    }

    @Override
    public int defaultDraws() {
        return Math.max(Sampler.super.defaultDraws(), chains == null ? 0 : chains);
    }

    /**
     * Returns the least budget that {@link #sized} takes: the given iterations' cost if they match, else the minimum.
     */
    long leastBudget(Plan plan) {
        KernelCost cost = KernelCost.of(kernel, plan.traits());
        int count = chains(plan, cost);
        Sizing sizing = sizing(count, cost);
        long fewest = fewestIterations(plan, count);
        boolean matches = iterations != null && iterations >= fewest && plan.isMatchedBy(sizing.cost(iterations));
        return matches ? sizing.cost(requireNonNull(iterations)) : sizing.minimum(fewest);
    }

    /** More chains find more modes, but each must be long enough to forget its start, and give draws for R-hat. */
    private int chains(Plan plan, KernelCost cost) {
        if (chains != null) return chains;
        int walkers = kernel.fewestWalkers(plan.traits());
        if (walkers > 1) return Math.max(MOST_CHAINS, 2 * walkers);
        long budget = plan.budget().orElse(USUAL_COST);
        long affordable =
                budget / (UNITS_PER_DIMENSION * Math.max(4, plan.traits().dimension()));
        int count = (int) Math.max(
                FEWEST_CHAINS, Math.min(MOST_CHAINS, Math.min(affordable, plan.draws() / DRAWS_FOR_R_HAT)));
        boolean fits = plan.budget().isEmpty() || sizing(count, cost).minimum(fewestIterations(plan, count)) <= budget;
        return Math.min(plan.draws(), fits ? count : FEWEST_CHAINS);
    }

    private long fewestIterations(Plan plan, int count) {
        return Trace.drawsPerChain(plan.draws(), count)
                + (warmup != null ? warmup : Mover.adapts(kernel, plan.traits()) ? SHORTEST_TUNING : 0);
    }

    private Sizing sizing(int count, KernelCost cost) {
        long each = Sizing.product(count, kernel.steps(), cost.step());
        return new Sizing((long) count * cost.entry(), each, each);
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
