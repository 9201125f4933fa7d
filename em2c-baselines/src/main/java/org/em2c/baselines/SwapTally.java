package org.em2c.baselines;

import static org.em2c.core.toolkit.PortableMath.exp;
import static org.em2c.core.toolkit.PortableMath.log;
import static org.em2c.core.toolkit.PortableMath.logAddExp;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.core.toolkit.Weights;

/** Sums over the scans of a {@link Ladder}, for each pair of neighbouring rungs. */
final class SwapTally {
    private final double[] offered;
    private final double[] rejected;
    private final double[] logStones;
    private long scans;

    SwapTally(int rungs) {
        offered = new double[rungs - 1];
        rejected = new double[rungs - 1];
        logStones = new double[rungs - 1];
        Arrays.fill(logStones, Double.NEGATIVE_INFINITY);
    }

    /** Returns the sum of tallies of one ladder. */
    static SwapTally sum(List<SwapTally> tallies) {
        SwapTally total = new SwapTally(tallies.get(0).offered.length + 1);
        for (SwapTally tally : tallies) {
            total.scans += tally.scans;
            for (int k = 0; k < total.offered.length; k++) {
                total.offered[k] += tally.offered[k];
                total.rejected[k] += tally.rejected[k];
                total.logStones[k] = logAddExp(total.logStones[k], tally.logStones[k]);
            }
        }
        return total;
    }

    /** Counts a scan of one chain. */
    void countScan() {
        scans++;
    }

    /** Counts a state at the lower rung of a pair, with the log of its (π/μ₀)^(β′ − β) and its chance of a swap. */
    void count(int pair, double logStone, double chance) {
        logStones[pair] = logAddExp(logStones[pair], logStone);
        offered[pair]++;
        rejected[pair] += Double.isNaN(chance) ? 1 : 1 - chance;
    }

    double rejection(int pair) {
        return offered[pair] == 0 ? 0 : rejected[pair] / offered[pair];
    }

    /** Returns the sum of the pairs' rates of rejection. */
    double barrier() {
        return Weights.sum(
                IntStream.range(0, offered.length).mapToDouble(this::rejection).toArray());
    }

    /** Returns the stepping-stone estimate: the sum over rungs of the log of the mean of (π/μ₀)^(β′ − β). */
    double logZ() {
        return Weights.sum(logStones) - logStones.length * log((double) scans);
    }

    /** Returns the variance of {@link #logZ} from independent batches that add up to this, by the delta method. */
    double variance(List<SwapTally> batches) {
        double total = 0;
        int count = 0;
        for (SwapTally batch : batches) {
            double excess = 0;
            for (int k = 0; k < logStones.length; k++)
                excess += exp(batch.logStones[k] - logStones[k]) - (double) batch.scans / (double) scans;
            total += excess * excess;
            count += batch.scans > 0 ? 1 : 0;
        }
        return count < 2 ? 0 : total * count / (count - 1);
    }
}
