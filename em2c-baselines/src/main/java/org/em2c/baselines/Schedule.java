package org.em2c.baselines;

import static org.em2c.core.toolkit.PortableMath.log;
import static org.em2c.core.toolkit.PortableMath.pow;

import java.util.Arrays;
import java.util.List;
import java.util.function.LongToDoubleFunction;
import org.em2c.core.toolkit.KernelCost;
import org.jspecify.annotations.Nullable;

/**
 * The temperatures of {@link Ais}.
 *
 * @param levels L, their number after the start
 * @param beta the temperature at each level from 1 to L
 * @param pilot the pilot that placed them, if any did
 */
record Schedule(
        long levels, LongToDoubleFunction beta, @Nullable Pilot pilot) {
    static Schedule ofPower(long levels, double power) {
        return new Schedule(levels, level -> level == levels ? 1 : pow((double) level / (double) levels, power), null);
    }

    /**
     * Spreads as many moves as one particle can afford over a pilot's intervals. In one that takes τ moves to mix, L
     * moves add a variance of about τ/L to the log weights, so each gets a number in proportion to √τ.
     */
    static Schedule ofPilot(Pilot pilot, KernelCost cost, double units) {
        List<Pilot.Rung> rungs = pilot.rungs();
        double[] reached = new double[rungs.size() + 1];
        double unitsOfAll = 0;
        for (int k = 0; k < rungs.size(); k++) {
            double weight = Math.sqrt(movesToMix(rungs.get(k), cost));
            reached[k + 1] = reached[k] + weight;
            unitsOfAll += weight * moveCost(rungs.get(k), cost);
        }
        double total = reached[rungs.size()];
        long levels = Math.max(1, (long) (units * total / unitsOfAll));
        return new Schedule(
                levels,
                level -> {
                    if (level == levels) return 1;
                    double at = total * (double) level / (double) levels;
                    int found = Arrays.binarySearch(reached, at);
                    int k = Math.min(rungs.size() - 1, found >= 0 ? found : -found - 2);
                    double from = k == 0 ? 0 : rungs.get(k - 1).beta();
                    return Math.max(
                            Double.MIN_NORMAL,
                            between(from, rungs.get(k).beta(), (at - reached[k]) / (reached[k + 1] - reached[k])));
                },
                pilot);
    }

    /** Returns the units that one particle needs for the variance of its log weight to be about 1. */
    static double costOfUnitVariance(Pilot pilot, KernelCost cost) {
        double total = 0;
        for (Pilot.Rung rung : pilot.rungs())
            total += Math.sqrt(-2 * log(Pilot.ESS) * movesToMix(rung, cost) * moveCost(rung, cost));
        return total * total;
    }

    /** Interpolates evenly in log(β/(1 − β)), since the scale of β or of 1 − β may change by orders of magnitude. */
    private static double between(double from, double to, double share) {
        if (from == 0 || to == 1) return from + share * (to - from);
        double odds = from / (1 - from) * pow(to / (1 - to) * (1 - from) / from, share);
        return odds / (1 + odds);
    }

    private static double movesToMix(Pilot.Rung rung, KernelCost cost) {
        return Math.max(1, rung.steps() / cost.steps());
    }

    private static double moveCost(Pilot.Rung rung, KernelCost cost) {
        return cost.steps() * rung.stepCost() + cost.reading();
    }
}
