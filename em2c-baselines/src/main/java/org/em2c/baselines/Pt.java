package org.em2c.baselines;

import static java.util.Objects.requireNonNull;

import java.util.OptionalLong;
import org.em2c.api.Kernel;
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
 * Non-reversible parallel tempering between the start and the target. Each scan draws afresh at temperature 0, moves
 * every other rung, and offers swaps to the even pairs of rungs or the odd pairs, in turn. It always runs to a budget:
 * the first half tunes the ladder and each rung's step size, and the second gives the draws and log Z.
 *
 * @param kernel the move at each rung, or null to choose it from the target
 * @param chains the number of independent ladders
 * @param temperatures the number of rungs, 0 and 1 included, or null to tune it
 */
public record Pt(
        @Setting(
                help =
                        "The move at each temperature. If not given, hmc with 4 leapfrogs, or rw where there is no gradient.")
        @Nullable
        Kernel kernel,

        @Setting(help = "Independent ladders, which share their tuning.", byDefault = "4", min = 1, max = 10_000)
        int chains,

        @Setting(
                help =
                        "Temperatures, 0 and 1 included. If not given, enough for half of the swaps to pass, as the budget allows.",
                min = 2,
                max = 10_000)
        @Nullable
        Integer temperatures)
        implements Sampler {
    private static final int FEWEST_RUNGS = 4;
    private static final int FIRST_RUNGS = 16;
    private static final int MOST_RUNGS = 256;
    private static final int FEWEST_SCANS = 50;

    @Override
    public Sample sample(Run run) {
        Kernel chosen = requireNonNull(sized(run.plan()).kernel);
        long budget = nominalCost(run.plan());
        if (temperatures != null)
            return new PtRun(run, chosen, chains, temperatures, budget).sample(temperatures, temperatures);
        // A state needs many more scans than there are rungs to travel the ladder.
        long moves = (budget - Costs.product(chains, fewestScans(run.plan()), Costs.entry(chosen)))
                / chains
                / (rungCost(chosen) + Costs.entry(chosen));
        int most = (int) Math.max(FEWEST_RUNGS, Math.min(MOST_RUNGS, Math.min(moves / fewestScans(run.plan()), (long)
                Math.sqrt((double) moves / 20))));
        return new PtRun(run, chosen, chains, Math.min(FIRST_RUNGS, most), budget).sample(FEWEST_RUNGS, most);
    }

    @Override
    public void check(Traits target) {
        Tempered.check(kernel, target);
    }

    @Override
    public Pt sized(Plan plan) {
        Kernel chosen = Tempered.kernelOrDefault(kernel, plan.traits());
        plan.requireBudget(minimum(chosen, fewestScans(plan)));
        Memory.require(
                (long) chains * (temperatures == null ? FIRST_RUNGS : temperatures),
                plan.traits().dimension(),
                3,
                "states on the ladders");
        return new Pt(chosen, chains, temperatures);
    }

    /** Returns the budget: the scans in chains × scans × (1 + (K − 1) n c) are chosen during the run to equal it. */
    @Override
    public long nominalCost(Plan plan) {
        return plan.budget().orElseGet(() -> defaultBudget().orElseThrow());
    }

    @Override
    public OptionalLong defaultBudget() {
        return OptionalLong.of(Math.max(
                1_000_000, minimum(Tempered.kernelOrDefault(kernel, new Traits(1, true, 1)), 5000)));
    }

    private long minimum(Kernel chosen, long scans) {
        return Costs.product(chains, scans, scanCost(chosen, temperatures == null ? FEWEST_RUNGS : temperatures));
    }

    /** Half of the scans tune, and the rest must give one draw each. */
    private long fewestScans(Plan plan) {
        return 2L * Costs.drawsPerChain(plan.draws(), chains) + FEWEST_SCANS;
    }

    /** Returns the most that one scan of one ladder costs. */
    static long scanCost(Kernel kernel, int rungs) {
        return Costs.product(rungs - 1, rungCost(kernel)) + Costs.entry(kernel);
    }

    private static long rungCost(Kernel kernel) {
        return Costs.product(Costs.steps(kernel), Costs.step(kernel)) + Costs.reading(kernel);
    }

    /** Registers the sampler. */
    public static final class Plugin extends SamplerProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("pt", "Non-reversible parallel tempering with a tuned ladder and any kernel. Gives log Z.", Pt.class);
        }
    }
}
