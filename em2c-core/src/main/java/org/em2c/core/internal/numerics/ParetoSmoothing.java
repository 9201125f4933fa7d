package org.em2c.core.internal.numerics;

import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.log1p;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Pareto-smoothed importance sampling (Vehtari, Simpson, Gelman, Yao and Gabry), as R's loo does it for independent
 * draws: the largest weights are replaced by the quantiles of a generalised Pareto distribution fitted to them.
 *
 * @param logWeights the smoothed log weights, on the scale of the raw ones
 * @param shape k̂, or NaN where the tail is too short or too flat to fit
 */
public record ParetoSmoothing(double[] logWeights, double shape) {
    public static ParetoSmoothing of(double[] raw) {
        int count = (int) Math.ceil(Math.min(0.2 * raw.length, 3 * Math.sqrt(raw.length)));
        double[] sorted = raw.clone();
        Arrays.sort(sorted);
        double max = sorted[raw.length - 1];
        if (count < 5 || !(max - sorted[raw.length - count] > 1e-9)) return new ParetoSmoothing(raw, Double.NaN);
        double cutoff = sorted[raw.length - count - 1];
        double base = exp(cutoff - max);
        double[] excess = new double[count];
        Arrays.setAll(excess, i -> exp(sorted[raw.length - count + i] - max) - base);
        double theta = fit(excess);
        double fitted = meanLog(theta, excess);
        // A weak prior draws the shape towards 0.5.
        double shape = (fitted * count + 5) / (count + 10);
        if (!Double.isFinite(shape)) return new ParetoSmoothing(raw, Double.NaN);
        List<Integer> tail = IntStream.range(0, raw.length)
                .filter(i -> raw[i] >= sorted[raw.length - count])
                .boxed()
                .sorted(Comparator.comparingDouble(i -> raw[i]))
                .toList();
        double[] smoothed = raw.clone();
        for (int rank = 0; rank < count; rank++) {
            double quantile = -fitted / theta * StrictMath.expm1(-shape * log1p(-(rank + 0.5) / count)) / shape;
            smoothed[tail.get(tail.size() - count + rank)] = max + Math.min(0, log(quantile + base));
        }
        return new ParetoSmoothing(smoothed, shape);
    }

    /** The posterior mean of θ = −k/σ over the grid of Zhang and Stephens. */
    private static double fit(double[] excess) {
        int n = excess.length;
        double quartile = excess[(int) (n / 4.0 + 0.5) - 1];
        double[] theta = new double[30 + (int) Math.sqrt(n)];
        double[] likelihood = new double[theta.length];
        for (int j = 0; j < theta.length; j++) {
            theta[j] = 1 / excess[n - 1] + (1 - Math.sqrt(theta.length / (j + 0.5))) / (3 * quartile);
            double k = meanLog(theta[j], excess);
            likelihood[j] = n * (log(-theta[j] / k) - k - 1);
            if (!Double.isFinite(likelihood[j])) return Double.NaN;
        }
        double[] posterior =
                VectorOps.exponentials(VectorOps.scaled(likelihood, likelihood[VectorOps.argMax(likelihood)], 1), 1);
        return VectorOps.dot(theta, posterior) / VectorOps.sum(posterior);
    }

    private static double meanLog(double theta, double[] excess) {
        double total = 0;
        for (double x : excess) total += log1p(-theta * x);
        return total / excess.length;
    }
}
