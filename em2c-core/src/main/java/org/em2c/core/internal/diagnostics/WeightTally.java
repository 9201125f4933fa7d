package org.em2c.core.internal.diagnostics;

import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;

import org.em2c.core.toolkit.Weights;

/**
 * The running sums of an importance sample that comes in batches, from which log Z and its error follow. A batch may
 * count for less than its size, as one from a worse proposal should.
 *
 * @param count the draws so far, each by how much it counts
 * @param logSum the log of the sum of their weights, likewise
 * @param logSquares the log of the sum of the squares of those
 * @param logScatter the same, but about the mean of each batch
 * @param logLargest the log of the largest
 */
public record WeightTally(double count, double logSum, double logSquares, double logScatter, double logLargest) {
    public static final WeightTally EMPTY = new WeightTally(
            0, Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY);

    /** Adds a batch of independent draws, each of which counts for a share of one. */
    public WeightTally plus(double[] logWeights, double share) {
        int size = logWeights.length;
        double sum = Weights.logSumExp(logWeights) + log(share);
        if (sum == Double.NEGATIVE_INFINITY)
            return new WeightTally(count + share * size, logSum, logSquares, logScatter, logLargest);
        double concentration = 1 / Weights.effectiveSampleSize(Weights.normalised(logWeights, 1));
        double scatter = size == 1 ? 1 : Math.max(0, (size * concentration - 1) / (size - 1));
        return new WeightTally(
                count + share * size,
                logAddExp(logSum, sum),
                logAddExp(logSquares, 2 * sum + log(concentration)),
                logAddExp(logScatter, 2 * sum + log(scatter)),
                Math.max(logLargest, Weights.max(logWeights) + log(share)));
    }

    public double logZ() {
        return logSum - log(count);
    }

    public double ess() {
        return exp(2 * logSum - logSquares);
    }

    /**
     * Returns the standard error of log Z. A sample usually lacks the weights beyond its largest, and then both its
     * mean and its variance are too low. So the largest weight's share of the sum is counted once more, as the mass
     * that is lacking.
     */
    public double error() {
        return Math.sqrt(exp(logScatter - 2 * logSum) + exp(2 * (logLargest - logSum)));
    }
}
