package org.em2c.baselines;

import java.util.OptionalLong;
import org.em2c.api.Kernel;
import org.em2c.api.Plan;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.SamplerProvider;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.core.toolkit.KernelCost;
import org.em2c.core.toolkit.Sizing;
import org.jspecify.annotations.Nullable;

/**
 * Non-reversible parallel tempering between a reference and the target. Each scan draws afresh at temperature 0, moves
 * every other rung, and offers swaps to the even pairs of rungs or the odd pairs, in turn. It always runs to a budget:
 * the first half tunes the ladder and each rung's kernel, and the second gives the draws and log Z.
 *
 * @param kernel the move at each rung, or null to choose it from the target
 * @param chains the number of states at each rung, or 0 to choose it
 * @param temperatures the number of rungs, 0 and 1 included, or null to tune it
 * @param reference what lies at temperature 0
 */
public record Pt(
        @Setting(
                help =
                        "The move at each temperature. If not given, hmc with 4 leapfrogs, or rw where there is no gradient.")
        @Nullable
        Kernel kernel,

        @Setting(
                help = "Ladders, which share their tuning. With 0 there are 4, or as many as an ensemble needs.",
                byDefault = "0",
                min = 0,
                max = 10_000)
        int chains,

        @Setting(
                help =
                        "Temperatures, 0 and 1 included. If not given, enough for half of the swaps to pass, as the budget allows.",
                min = 2,
                max = 10_000)
        @Nullable
        Integer temperatures,

        @Setting(
                help =
                        "What lies at temperature 0: the prior or else the start; or with learned, also a normal that is fitted to the draws.",
                byDefault = "fixed")
        Reference reference)
        implements Sampler {
    private static final int USUAL_CHAINS = 4;
    private static final int FEWEST_RUNGS = 4;
    private static final int FIRST_RUNGS = 16;
    private static final int MOST_RUNGS = 256;
    private static final int FEWEST_SCANS = 50;

    /** A state needs many more scans than there are rungs to travel the ladder: this many times as many. */
    private static final int SCANS_PER_RUNG = 20;

    /** What lies at temperature 0. */
    public enum Reference {
        /** The target's prior, or else the start. */
        FIXED,
        /**
         * That, and at the far end of a second ladder a normal that is fitted to the draws (Surjanovic, Syed,
         * Bouchard-Côté and Campbell, 2022). The fixed end keeps finding modes that the normal has missed.
         */
        LEARNED
    }

    /** Makes ladders from a fixed reference. */
    public Pt(@Nullable Kernel kernel, int chains, @Nullable Integer temperatures) {
        this(kernel, chains, temperatures, Reference.FIXED);
    }

    @Override
    public Sample sample(Run run) {
        KernelCost cost = Tempering.cost(kernel, run.plan().traits());
        int count = sized(run.plan()).chains;
        long budget = nominalCost(run.plan());
        if (temperatures != null)
            return new PtRun(run, cost, count, ladders(), temperatures, budget).sample(temperatures, temperatures);
        long scans = fewestScans(run.draws(), count);
        long moves = (budget / ladders() - Sizing.product(count, scans, cost.entry()))
                / count
                / (rungCost(cost) + cost.entry());
        int most = (int) Math.max(FEWEST_RUNGS, Math.min(MOST_RUNGS, Math.min(moves / scans, (long)
                Math.sqrt((double) moves / SCANS_PER_RUNG))));
        return new PtRun(run, cost, count, ladders(), Math.min(FIRST_RUNGS, most), budget).sample(FEWEST_RUNGS, most);
    }

    @Override
    public void check(Traits target) {
        Tempering.check(kernel, target, chains == 0 ? null : chains, "chains");
    }

    @Override
    public Pt sized(Plan plan) {
        KernelCost cost = Tempering.cost(kernel, plan.traits());
        int count = chains > 0 ? chains : Math.max(USUAL_CHAINS, cost.kernel().fewestWalkers(plan.traits()));
        plan.requireBudget(minimum(cost, count, fewestScans(plan.draws(), count)));
        Sizing.requireMemory(
                (long) ladders() * count * (temperatures == null ? FIRST_RUNGS : temperatures),
                plan.traits(),
                "states on the ladders");
        return new Pt(cost.kernel(), count, temperatures, reference);
    }

    /** Returns the budget: the scans in chains × scans × (1 + (K − 1) n c) are chosen during the run to equal it. */
    @Override
    public long nominalCost(Plan plan) {
        return plan.budget().orElseGet(() -> defaultBudget().orElseThrow());
    }

    @Override
    public OptionalLong defaultBudget() {
        return OptionalLong.of(Math.max(
                1_000_000,
                minimum(Tempering.cost(kernel, new Traits(2, true, 2)), chains == 0 ? USUAL_CHAINS : chains, 5000)));
    }

    private int ladders() {
        return reference == Reference.LEARNED ? 2 : 1;
    }

    private long minimum(KernelCost cost, int count, long scans) {
        int rungs = temperatures == null ? FEWEST_RUNGS : temperatures;
        return Sizing.product(ladders(), count, scans, Sizing.product(rungs - 1, rungCost(cost)) + cost.entry());
    }

    /** Half of the scans tune, and the rest must give one draw each. */
    private static long fewestScans(int draws, int count) {
        return 2L * Trace.drawsPerChain(draws, count) + FEWEST_SCANS;
    }

    private static long rungCost(KernelCost cost) {
        return Sizing.product(cost.steps(), cost.step()) + cost.reading();
    }

    /** Registers the sampler. */
    public static final class Plugin extends SamplerProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("pt", "Non-reversible parallel tempering with a tuned ladder and any kernel. Gives log Z.", Pt.class);
        }
    }
}
