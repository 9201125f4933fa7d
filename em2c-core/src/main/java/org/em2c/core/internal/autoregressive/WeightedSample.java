package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.numerics.Elementary;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.toolkit.Weights;

/**
 * Weighted points to fit to.
 *
 * @param x the points, as rows
 * @param weights their weights, which sum to 1
 * @param effective their effective size: how many independent points would tell as much
 */
public record WeightedSample(double[][] x, double[] weights, double effective) {
    /**
     * The least effective sample size of tempered weights, as a share of the points. Less follows the weights further.
     */
    public static final double ESS_FLOOR = 0.1;

    /** A point with less of the weight is not worth the time of a fit. */
    private static final double LEAST_WEIGHT = 1e-12;

    /** The most points that are kept of a faded sample, which bounds the time of later fits. */
    private static final int MOST_KEPT = 10_000;

    /** Takes independent points, with weights that need not sum to 1. */
    public static WeightedSample of(double[][] x, double[] weights) {
        double[] shares = VectorOps.scaled(weights, 0, 1 / Weights.sum(weights));
        return new WeightedSample(x, shares, Weights.effectiveSampleSize(shares));
    }

    public static WeightedSample of(double[][] x) {
        return of(x, VectorOps.filled(x[0].length, 1));
    }

    /** Takes equally weighted points that depend on each other, and so have a smaller effective size. */
    public static WeightedSample of(Points points, double effective) {
        WeightedSample sample = of(Rows.of(points));
        return new WeightedSample(sample.x, sample.weights, effective);
    }

    public int size() {
        return weights.length;
    }

    int dimension() {
        return x.length;
    }

    /** Returns the weighted mean of one value for each point. */
    double mean(double[] values) {
        return VectorOps.dot(weights, values);
    }

    double mass(int[] indices) {
        double total = 0;
        for (int index : indices) total += weights[index];
        return total;
    }

    /** Returns some of the points, which must have some weight. */
    WeightedSample select(int[] indices) {
        return part(Rows.select(x, indices), VectorOps.select(weights, indices));
    }

    /** Returns these points and others, which get a given share of the weight. */
    public WeightedSample plus(WeightedSample other, double share) {

        return new WeightedSample(
                Rows.of(Points.concat(List.of(Rows.points(x), Rows.points(other.x)))),
                VectorOps.mixture(weights, other.weights, share),
                1 / (square(1 - share) / effective + square(share) / other.effective));
    }

    /** Returns the same points with each weight multiplied by a share. */
    WeightedSample times(double[] shares) {
        WeightedSample part = part(x, VectorOps.product(weights, shares));
        return new WeightedSample(x, part.weights, Math.min(part.effective, effective * mean(shares)));
    }

    /** Returns these points with the weights raised to the largest power up to 1 that keeps the floor on their ESS. */
    WeightedSample tempered() {
        if (Weights.effectiveSampleSize(weights) >= ESS_FLOOR * size()) return this;
        double[] logs = Arrays.stream(weights).map(Elementary::log).toArray();
        return part(x, Weights.normalised(logs, Weights.largestExponent(logs, 1, ESS_FLOOR)));
    }

    /** Returns at most so many points that stand for these, none of them without weight. */
    public WeightedSample thinned(int most, RandomStream random) {
        if (size() <= most)
            return select(IntStream.range(0, size())
                    .filter(i -> weights[i] > LEAST_WEIGHT)
                    .toArray());
        double[] copies = new double[size()];
        for (int index : Weights.systematic(weights, most, random)) copies[index]++;
        WeightedSample kept = of(x, copies)
                .select(IntStream.range(0, size()).filter(i -> copies[i] > 0).toArray());
        return new WeightedSample(kept.x, kept.weights, Math.min(effective, kept.effective));
    }

    /** Returns fewer points that stand for these, with only a share of their effective size. */
    public WeightedSample faded(double share, RandomStream random) {
        WeightedSample few = thinned((int) clamp(2 * effective, 1, MOST_KEPT), random);
        return new WeightedSample(few.x, few.weights, Math.min(few.effective, share * effective));
    }

    private WeightedSample part(double[][] points, double[] newWeights) {
        WeightedSample part = of(points, newWeights);
        return new WeightedSample(
                points, part.weights, part.effective * effective / Weights.effectiveSampleSize(weights));
    }
}
