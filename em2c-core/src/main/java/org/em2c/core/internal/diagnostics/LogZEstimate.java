package org.em2c.core.internal.diagnostics;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.List;
import org.em2c.core.toolkit.Weights;

/**
 * An estimate of log Z by importance sampling.
 *
 * @param logZ the estimate
 * @param variance its variance, which is infinite if too few of the weights count
 */
public record LogZEstimate(double logZ, double variance) {
    public static final LogZEstimate UNKNOWN = new LogZEstimate(0, Double.POSITIVE_INFINITY);

    /** Below this effective sample size the variance itself cannot be trusted. */
    private static final double LEAST_ESS = 30;

    /** The relative error of a log density in double precision. */
    private static final double ROUNDING = 1e-13;

    public static LogZEstimate of(double[] logWeights) {
        double ess = Weights.effectiveSampleSize(Weights.normalised(logWeights, 1));
        return ess < LEAST_ESS
                ? UNKNOWN
                : new LogZEstimate(
                        Weights.logSumExp(logWeights) - log(logWeights.length),
                        Math.max(0, 1 / ess - 1.0 / logWeights.length));
    }

    public static LogZEstimate of(WeightTally tally) {
        return tally.ess() >= LEAST_ESS ? new LogZEstimate(tally.logZ(), square(tally.error())) : UNKNOWN;
    }

    /**
     * * Returns the estimate for a product, from those of its groups with the other coordinates held at one point.
     *
     * @param logDensity the log density at that point
     * @param noise the size of its error
     */
    public static LogZEstimate ofProduct(List<LogZEstimate> groups, double logDensity, double noise) {
        double logZ = logDensity;
        double variance = square(ROUNDING * groups.size() * logDensity) + square((groups.size() - 1) * noise);
        for (LogZEstimate group : groups) {
            logZ += group.logZ - logDensity;
            variance += group.variance;
        }
        return new LogZEstimate(logZ, variance);
    }

    double error() {
        return Math.sqrt(variance);
    }
}
