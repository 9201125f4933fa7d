package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.Arrays;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/**
 * Draws of a known density ν, with what the target has been paid to say about them.
 *
 * @param x the points, as rows
 * @param logDensity log π at each
 * @param logSource log ν at each
 * @param gradient the gradient of log π as rows, or null
 * @param freshShare the share of the points that the latest proposal drew
 */
public record EvaluatedSample(
        double[][] x, double[] logDensity, double[] logSource, double @Nullable [][] gradient, double freshShare) {
    /** Tempering keeps an effective size of this share of the fresh points. Less follows the target further. */
    private static final double ESS_SHARE = 0.4;

    /** Or of this many points and {@link #ESS_PER_COORDINATE} more for each coordinate, if that is fewer. */
    private static final double ENOUGH_ESS = 200;

    private static final double ESS_PER_COORDINATE = 5;

    /** The least mean of (q/ν)^ε for a model q. Less lets a fit leap further beyond the points, for good or ill. */
    private static final double LEAST_COVERAGE = 0.3;

    /**
     * The weights (π/ν)^ε.
     *
     * @param exponent ε
     * @param weights the weights, which sum to 1
     * @param logWeights their logs
     */
    record Tempered(double exponent, double[] weights, double[] logWeights) {
        double ess() {
            return Weights.effectiveSampleSize(weights);
        }

        /** Returns the weighted variance of one value for each point. */
        double variance(double[] values) {
            double sum = 0, squares = 0;
            for (int i = 0; i < values.length; i++) {
                if (weights[i] == 0) continue;
                sum += weights[i] * values[i];
                squares += weights[i] * values[i] * values[i];
            }
            return Math.max(0, squares - sum * sum);
        }
    }

    int size() {
        return logDensity.length;
    }

    public boolean hasMass() {
        return Weights.max(logDensity) > Double.NEGATIVE_INFINITY;
    }

    /** Returns some points as a sample of the share of the target that a component has at each. */
    EvaluatedSample part(int[] indices, double[] logShares, boolean withGradient) {
        double[] own = VectorOps.scaled(VectorOps.select(logShares, indices), log((double) indices.length / size()), 1);
        return new EvaluatedSample(
                Rows.select(x, indices),
                VectorOps.along(VectorOps.select(logDensity, indices), 1, own),
                VectorOps.along(VectorOps.select(logSource, indices), 1, own),
                gradient != null && withGradient ? Rows.select(gradient, indices) : null,
                freshShare);
    }

    /** Returns the weights at the largest exponent up to 1 that leaves enough of them to fit to. */
    Tempered tempered() {
        double[] logRatios = VectorOps.along(logDensity, -1, logSource);
        long alive = Arrays.stream(logRatios).filter(Double::isFinite).count();
        double floor = Math.min(ESS_SHARE * freshShare, (ENOUGH_ESS + ESS_PER_COORDINATE * x.length) / (double) alive);
        double exponent = Weights.largestExponent(logRatios, 1, floor);
        double[] weights = Weights.normalised(logRatios, exponent);
        return new Tempered(exponent, weights, VectorOps.logarithms(weights));
    }

    /**
     * Returns the logs of the weights (q/ν)^ε that make the points stand for a model q. The weights sum to 1, or are
     * all zero if too much of q lies where there are no points to judge it by.
     */
    double[] logModelWeights(double[] logModel, double exponent) {
        double[] logs = new double[logModel.length];
        for (int i = 0; i < logs.length; i++)
            logs[i] = logModel[i] > Double.NEGATIVE_INFINITY
                    ? exponent * (logModel[i] - logSource[i])
                    : Double.NEGATIVE_INFINITY;
        double logTotal = Weights.logSumExp(logs);
        boolean inReach = logTotal > log(LEAST_COVERAGE * logs.length) + (1 - exponent) * log(freshShare);
        return inReach ? VectorOps.scaled(logs, logTotal, 1) : VectorOps.filled(logs.length, Double.NEGATIVE_INFINITY);
    }

    /**
     * Returns the Kullback–Leibler divergence of the target's weights from a model's, over ε². It estimates KL(π ‖ q)
     * at ε = 1, and half the variance of log π/q as ε goes to 0. Unlike a likelihood, it has no noise where q is right.
     */
    static double divergence(Tempered target, double[] logModelWeights) {
        double total = 0;
        for (int i = 0; i < logModelWeights.length; i++) {
            double weight = target.weights[i];
            if (weight > 0) total += weight * (target.logWeights[i] - logModelWeights[i]);
        }
        return Double.isNaN(total) ? Double.POSITIVE_INFINITY : total / (target.exponent * target.exponent);
    }
}
