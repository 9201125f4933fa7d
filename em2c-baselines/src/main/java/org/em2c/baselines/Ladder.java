package org.em2c.baselines;

import static org.em2c.core.toolkit.PortableMath.clamp;
import static org.em2c.core.toolkit.PortableMath.exp;
import static org.em2c.core.toolkit.PortableMath.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.em2c.api.Particles;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.Quantity;
import org.em2c.api.RandomStream;
import org.em2c.api.Run;
import org.em2c.api.Stage;
import org.em2c.core.toolkit.KernelCost;
import org.em2c.core.toolkit.Tempered;
import org.em2c.core.toolkit.Weights;

/** The rungs of {@link Pt} between one reference, at temperature 0, and the target. All chains climb side by side. */
final class Ladder {
    /** Every pair of rungs is taken to reject at least so often, which keeps temperatures distinct. */
    private static final double LEAST_REJECTION = 1e-3;

    private final Run run;
    private final KernelCost cost;
    private final int chains;
    private Tempered target;
    private double[] betas;

    /** The rung at {@code betas[k]} is at index k − 1. The states at 0 are drawn afresh in every scan. */
    private List<Rung> rungs;

    /** The end that the state of each temperature and chain touched last, once it has been at a reference. */
    private Leg[][] legs;

    private long roundTrips;

    private enum Leg {
        UNKNOWN,
        UP,
        DOWN
    }

    /** Takes states of any temperature: those of all chains for each rung above 0 in turn. */
    Ladder(Run run, KernelCost cost, Population starts, int chains, Stage stage) {
        this.run = run;
        this.cost = cost;
        this.chains = chains;
        target = Tempered.of(run);
        int top = starts.size() / chains;
        betas = IntStream.rangeClosed(0, top)
                .mapToDouble(k -> square((double) k / top))
                .toArray();
        rungs = stage.map(
                top,
                k -> new Rung(
                        run,
                        cost,
                        starts.select(
                                        IntStream.range(k * chains, (k + 1) * chains)
                                                .toArray(),
                                        stage)
                                .map(at(betas[k + 1])::adopt, stage)));
        legs = unknownLegs();
    }

    /**
     * Draws afresh at 0, moves every other rung, and offers swaps to the even or the odd pairs.
     *
     * @param allowance the most units for the moves
     * @param tallies where each chain's swaps are counted
     */
    void scan(int parity, long allowance, IntFunction<SwapTally> tallies, Stage stage) {
        // The fresh states are held at the target's temperature, because they must be known there to be swapped up.
        Population fresh = Population.draw(target, target.reference(), chains, stage.stage("draw", 0));
        double planned = moveCost();
        List<double[]> logRatios = stage.map(betas.length, k -> {
            if (k > 0)
                return rungs.get(k - 1)
                        .move(
                                (long) ((double) allowance * (rungs.get(k - 1).moveCost() / planned)),
                                stage.stage("move", k));
            if (cost.kernel().carries().contains(Quantity.BLOCKS)) fresh.evaluate(Set.of(Quantity.BLOCKS), stage);
            return fresh.collect(Tempered::logRatios, stage);
        });
        for (int i = 0; i < chains; i++) tallies.apply(i).countScan();
        RandomStream random = stage.stage("swap", 0).random(0);
        for (int k = 0; k < rungs.size(); k++) {
            boolean[] swaps = new boolean[chains];
            double rise = betas[k + 1] - betas[k];
            for (int i = 0; i < chains; i++) {
                double lower = logRatios.get(k)[i];
                // No spacing helps a draw of zero density, so it has no say in the ladder.
                if (lower == Double.NEGATIVE_INFINITY) continue;
                double chance = exp(Math.min(0, rise * (lower - logRatios.get(k + 1)[i])));
                tallies.apply(i).count(k, rise * lower, chance);
                swaps[i] = k % 2 == parity && random.uniform() < chance;
            }
            if (k % 2 == parity)
                swap(
                        k == 0 ? fresh : rungs.get(k - 1).states(),
                        legs[k],
                        rungs.get(k).states(),
                        legs[k + 1],
                        swaps,
                        k > 0);
        }
        for (int i = 0; i < chains; i++) {
            roundTrips += legs[0][i] == Leg.DOWN ? 1 : 0;
            legs[0][i] = Leg.UP;
            if (legs[rungs.size()][i] == Leg.UP) legs[rungs.size()][i] = Leg.DOWN;
        }
    }

    /** Trades the states at the target with another ladder's, which is always accepted. */
    void swapTops(Ladder other) {
        boolean[] all = new boolean[chains];
        Arrays.fill(all, true);
        swap(top().states(), legs[rungs.size()], other.top().states(), other.legs[other.rungs.size()], all, true);
    }

    private void swap(
            Population lower, Leg[] lowerLegs, Population upper, Leg[] upperLegs, boolean[] swaps, boolean keepBoth) {
        int from = 0;
        for (int c = 0; c < lower.chunks().size(); c++) {
            Particles below = lower.chunks().get(c);
            Particles above = upper.chunks().get(c);
            int offset = from;
            from += below.size();
            int[] chosen = IntStream.range(0, below.size())
                    .filter(i -> swaps[offset + i])
                    .toArray();
            if (chosen.length == 0) continue;
            Particles rising =
                    ((Tempered) above.target()).adopt(keepBoth ? below.select(chosen) : entered(below.select(chosen)));
            if (keepBoth) below.replace(chosen, ((Tempered) below.target()).adopt(above.select(chosen)));
            above.replace(chosen, entered(rising));
        }
        for (int i = 0; i < chains; i++) {
            Leg held = lowerLegs[i];
            lowerLegs[i] = swaps[i] ? upperLegs[i] : held;
            upperLegs[i] = swaps[i] ? held : upperLegs[i];
        }
    }

    private Particles entered(Particles particles) {
        particles.evaluate(cost.kernel().carries());
        return particles;
    }

    /**
     * Places the rungs so that all pairs reject equally often: evenly in the barrier, the running sum of rejections.
     * Each new rung takes copies of the states of the nearest old one.
     */
    void respace(SwapTally round, int fewestRungs, int mostRungs, Proposal reference, Stage stage) {
        double[] barrier = new double[betas.length];
        for (int k = 1; k < betas.length; k++)
            barrier[k] = barrier[k - 1] + Math.max(LEAST_REJECTION, round.rejection(k - 1));
        double total = barrier[betas.length - 1];
        int count = (int) clamp(Math.ceil(2 * total) + 2, fewestRungs, mostRungs);
        target = new Tempered(target.target(), reference, 1);
        double[] next = new double[count];
        List<Rung> placed = new ArrayList<>();
        int above = 1;
        for (int k = 1; k < count; k++) {
            double wanted = total * k / (count - 1);
            while (above < betas.length - 1 && barrier[above] < wanted) above++;
            double share = (wanted - barrier[above - 1]) / (barrier[above] - barrier[above - 1]);
            next[k] =
                    k == count - 1 ? 1 : Math.max(1e-300, betas[above - 1] + share * (betas[above] - betas[above - 1]));
            placed.add(
                    rungs.get(share < 0.5 && above > 1 ? above - 2 : above - 1).copyTo(run, at(next[k]), stage));
        }
        betas = next;
        rungs = placed;
        legs = unknownLegs();
    }

    /** Returns the units that the moves of a scan are expected to cost. */
    double moveCost() {
        return Weights.sum(rungs.stream().mapToDouble(Rung::moveCost).toArray());
    }

    /**
     * Returns the most units that a scan spends on its fresh states, and on those that rise from the least
     * temperatures.
     */
    long freshCost() {
        return (long) chains
                * cost.entry()
                * Arrays.stream(betas)
                        .filter(beta -> beta <= Tempered.PRECISE_BETA)
                        .count();
    }

    Proposal reference() {
        return target.reference();
    }

    List<Rung> rungs() {
        return rungs;
    }

    Rung top() {
        return rungs.get(rungs.size() - 1);
    }

    SwapTally newTally() {
        return new SwapTally(betas.length);
    }

    /** Returns how many states have gone from a reference to the target and back since the last call. */
    long takeRoundTrips() {
        long trips = roundTrips;
        roundTrips = 0;
        return trips;
    }

    private Tempered at(double beta) {
        return new Tempered(target.target(), target.reference(), beta);
    }

    private Leg[][] unknownLegs() {
        Leg[][] unknown = new Leg[betas.length][chains];
        for (Leg[] row : unknown) Arrays.fill(row, Leg.UNKNOWN);
        return unknown;
    }
}
