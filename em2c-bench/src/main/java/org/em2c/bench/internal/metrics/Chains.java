package org.em2c.bench.internal.metrics;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.em2c.api.Points;
import org.em2c.core.internal.numerics.Moments;

/** One coordinate of Markov chains of equal length, stored chain after chain. */
final class Chains {
    /** More would place the quantiles of long chains more exactly, and cost a longer sort. */
    private static final int STATES_PER_QUANTILE = 64;

    private final double[] values;
    private final int length;
    private final int count;

    Chains(double[] values, int length) {
        this.values = values;
        this.length = length;
        count = values.length / length;
    }

    /** Returns the halves of each chain as chains, without the middle draw if there is one. */
    Chains split() {
        int half = length / 2;
        double[] halves = new double[2 * count * half];
        for (int chain = 0; chain < count; chain++) {
            System.arraycopy(values, chain * length, halves, 2 * chain * half, half);
            System.arraycopy(values, (chain + 1) * length - half, halves, (2 * chain + 1) * half, half);
        }
        return new Chains(halves, half);
    }

    /** Replaces each value by the normal score of its rank among all. Ties share their mean rank. */
    Chains ranked(NormalScores scores) {
        double[] sorted = sorted();
        return map(value -> {
            int first = countBelow(sorted, value);
            boolean tied = first + 1 < sorted.length && sorted[first + 1] == value;
            return scores.of(first, tied ? countBelow(sorted, Math.nextUp(value)) - 1 : first);
        });
    }

    Chains folded() {
        double median = quantile(sorted(), 0.5);
        return map(value -> Math.abs(value - median));
    }

    Chains atMost(double limit) {
        return map(value -> value <= limit ? 1 : 0);
    }

    double[] sorted() {
        return BucketSort.sorted(values);
    }

    /** Returns so many evenly spaced quantiles, estimated from states all along the chains. */
    double[] quantiles(int wanted) {
        double[] some = new double[Math.min(values.length, STATES_PER_QUANTILE * wanted)];
        Arrays.setAll(some, k -> values[(int) ((k + 0.5) * values.length / some.length)]);
        double[] sorted = BucketSort.sorted(some);
        double[] quantiles = new double[wanted];
        Arrays.setAll(quantiles, k -> quantile(sorted, (k + 1.0) / (wanted + 1)));
        return quantiles;
    }

    /**
     * Returns the effective sample size of a function of long chains, in linear time. Averaging consecutive states in
     * batches keeps the variance of the overall mean, so the size is that of the batch means times the ratio of the
     * variances of one state and of one batch.
     */
    double batchedSampleSize(int batch, DoubleUnaryOperator function) {
        int batches = length / batch;
        double[] means = new double[count * batches];
        double squares = 0;
        for (int k = 0; k < means.length; k++) {
            int from = (k / batches) * length + (k % batches) * batch;
            double total = 0;
            for (int i = from; i < from + batch; i++) {
                double value = function.applyAsDouble(values[i]);
                total += value;
                squares += value * value;
            }
            means[k] = total / batch;
        }
        Moments moments = Moments.of(Points.wrap(1, means));
        double variance = squares / means.length / batch - square(moments.mean()[0]);
        return new Chains(means, batches).split().effectiveSampleSize() * variance / square(moments.sd()[0]);
    }

    /** Interpolates between order statistics, as R does by default. */
    static double quantile(double[] sorted, double probability) {
        double place = (sorted.length - 1) * probability;
        double share = place - (int) place;
        double low = sorted[(int) place];
        double high = sorted[(int) Math.ceil(place)];
        return low == high ? low : (1 - share) * low + share * high;
    }

    double rHat() {
        Spread spread = spread();
        return Math.sqrt(spread.pooled() / spread.within());
    }

    /**
     * Sums autocorrelations in pairs while the pairs are positive, and keeps them from rising: Geyer's rule as Stan has
     * it.
     */
    double effectiveSampleSize() {
        Spread spread = spread();
        if (!(spread.pooled() > 0)) return Double.NaN;
        double even = 1;
        double pair = even + spread.correlation(1);
        double lowest = pair;
        double total = 0;
        int lag = 0;
        while (lag < length - 5 && pair > 0) {
            lowest = Math.min(lowest, pair);
            total += lowest;
            lag += 2;
            even = spread.correlation(lag);
            pair = even + spread.correlation(lag + 1);
        }
        // With no pair to sum, R's posterior takes the autocorrelation time as 2.
        double time = lag == 0 ? 2 : 2 * total - 1 + (even > 0 || pair >= 0 ? even : 0);
        return values.length / Math.max(time, log(10) / log(values.length));
    }

    private Spread spread() {
        double[] centred = new double[values.length];
        double[] means = new double[count];
        for (int chain = 0; chain < count; chain++) {
            int from = chain * length;
            double offset = 0;
            for (int i = from; i < from + length; i++) offset += values[i] - values[from];
            means[chain] = values[from] + offset / length;
            for (int i = from; i < from + length; i++) centred[i] = values[i] - means[chain];
        }
        double between = square(Moments.of(Points.wrap(1, means)).sd()[0]) * count / (count - 1);
        double variance = LANES.dot(centred, 0, centred, 0, centred.length) / centred.length;
        return new Spread(new Chains(centred, length), variance * length / (length - 1), variance + between);
    }

    /** The chains less their own means, the variance W within them, and the estimate of the whole variance. */
    private record Spread(Chains centred, double within, double pooled) {
        double correlation(int lag) {
            double[] x = centred.values;
            double total = 0;
            for (int from = 0; from < x.length; from += centred.length)
                total += LANES.dot(x, from, x, from + lag, centred.length - lag);
            return 1 - (within - total / x.length) / pooled;
        }
    }

    private Chains map(DoubleUnaryOperator function) {
        double[] mapped = new double[values.length];
        for (int i = 0; i < mapped.length; i++) mapped[i] = function.applyAsDouble(values[i]);
        return new Chains(mapped, length);
    }

    static int countBelow(double[] sorted, double value) {
        int low = 0;
        for (int size = sorted.length; size > 1; size -= size / 2)
            low += sorted[low + size / 2 - 1] < value ? size / 2 : 0;
        return sorted[low] < value ? low + 1 : low;
    }
}
