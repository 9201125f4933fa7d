package org.em2c.core.toolkit;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.function.DoublePredicate;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.SamplingException;

/** Importance weights, from their logarithms. */
public final class Weights {
    private Weights() {}

    /** Returns the log of the sum of the exponentials. */
    public static double logSumExp(double[] logs) {
        double max = max(logs);
        return Double.isInfinite(max) ? max : max + log(sum(relative(logs, max, 1)));
    }

    /** Returns weights that are proportional to exp(exponent × log) and sum to 1. A zero weight stays zero. */
    public static double[] normalised(double[] logs, double exponent) {
        double max = max(logs);
        if (max == Double.NEGATIVE_INFINITY) {
            throw new SamplingException(
                    "all " + logs.length + " particles have zero density. Move `start` to where the target has mass");
        }
        double[] weights = relative(logs, max, exponent);
        double total = sum(weights);
        for (int i = 0; i < weights.length; i++) weights[i] /= total;
        return weights;
    }

    /** Returns Kish's effective sample size of weights that sum to 1. */
    public static double effectiveSampleSize(double[] weights) {
        return 1 / LANES.dot(weights, 0, weights, 0, weights.length);
    }

    /**
     * Returns the largest exponent up to {@code highest} that keeps the effective sample size at a share {@code floor}
     * of the particles whose weight is not zero, to a relative 1e-6.
     */
    public static double largestExponent(double[] logs, double highest, double floor) {
        int alive = 0;
        for (double value : logs) alive += value > Double.NEGATIVE_INFINITY ? 1 : 0;
        double needed = floor * alive * (1 - 1e-12);
        DoublePredicate enough = exponent -> effectiveSampleSize(normalised(logs, exponent)) >= needed;
        double high = highest;
        double low = highest;
        // Log weights may differ by any number of orders of magnitude, so bracket the exponent before bisecting.
        while (low > 0 && !enough.test(low)) {
            high = low;
            low /= 8;
        }
        while (low > 0 && high - low > 1e-6 * high) {
            double middle = (low + high) / 2;
            if (enough.test(middle)) low = middle;
            else high = middle;
        }
        return low;
    }

    /**
     * Returns {@code count} independent indices, in ascending order, with probabilities proportional to the weights.
     */
    public static int[] multinomial(double[] weights, int count, RandomStream random) {
        // Sorted uniforms are the running sums of exponentials, over their total.
        double[] positions = new double[count];
        double total = 0;
        for (int i = 0; i < count; i++) {
            total -= log(random.uniform());
            positions[i] = total;
        }
        return invert(weights, positions, total - log(random.uniform()));
    }

    /** Returns {@code count} indices, in ascending order, at evenly spaced quantiles of the weights. */
    public static int[] systematic(double[] weights, int count, RandomStream random) {
        double offset = random.uniform();
        double[] positions = new double[count];
        for (int i = 0; i < count; i++) positions[i] = i + offset;
        return invert(weights, positions, count);
    }

    /** Returns a systematic resample of points with log weights, in random order. */
    public static Points resample(Points points, double[] logs, int count, RandomStream random) {
        return points.select(shuffled(systematic(normalised(logs, 1), count, random), random));
    }

    /** Puts indices in random order, in place, so that any part of a resample stands for the whole. */
    public static int[] shuffled(int[] indices, RandomStream random) {
        for (int i = indices.length - 1; i > 0; i--) {
            int other = random.index(i + 1);
            int kept = indices[i];
            indices[i] = indices[other];
            indices[other] = kept;
        }
        return indices;
    }

    /** Returns the sum, taken in order. */
    public static double sum(double[] values) {
        double total = 0;
        for (double value : values) total += value;
        return total;
    }

    /** Returns the largest value that is not NaN, or negative infinity. */
    public static double max(double[] values) {
        double max = Double.NEGATIVE_INFINITY;
        for (double value : values) {
            if (value > max) max = value;
        }
        return max;
    }

    private static double[] relative(double[] logs, double max, double exponent) {
        double scale = Math.max(exponent, Double.MIN_VALUE);
        double[] weights = new double[logs.length];
        for (int i = 0; i < weights.length; i++) weights[i] = scale * (logs[i] - max);
        LANES.exp(weights, 0, weights.length);
        return weights;
    }

    private static int[] invert(double[] weights, double[] positions, double end) {
        double scale = sum(weights) / end;
        int last = weights.length - 1;
        while (last > 0 && weights[last] == 0) last--;
        int[] indices = new int[positions.length];
        int index = 0;
        double reached = weights[0];
        for (int i = 0; i < indices.length; i++) {
            while (index < last && reached <= positions[i] * scale) reached += weights[++index];
            indices[i] = index;
        }
        return indices;
    }
}
