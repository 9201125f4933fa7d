package org.em2c.core.internal.summary;

import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.List;
import org.em2c.api.Points;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.space.Circle;
import org.em2c.core.internal.space.Space;

/**
 * The summary of each coordinate of a weighted sample, circular where it is periodic.
 *
 * @param meanError the standard error of self-normalised importance sampling
 * @param centres for each circle, what lies opposite an empty place of the sample
 */
public record Marginals(
        double[] mean, double[] sd, double[] meanError, double[] median, double[] q5, double[] q95, double[] centres) {
    /** Summarises points in the user's coordinates, with weights that sum to 1. */
    public static Marginals of(Points points, double[] weights, Space space) {
        int d = points.dimension();
        Moments moments = Moments.of(points, weights);
        List<Integer> periodic = space.kinds().periodic();
        Marginals all = new Marginals(
                moments.mean(),
                moments.sd(),
                new double[d],
                new double[d],
                new double[d],
                new double[d],
                new double[periodic.size()]);
        for (int j = 0; j < d; j++) {
            double[] values = points.coordinate(j);
            int angle = periodic.indexOf(j);
            if (space.isFixed(j)) all.fixed(j, values[0]);
            else if (angle < 0) all.linear(j, values, weights);
            else all.centres[angle] = all.circular(j, space.circles().get(angle), values, weights);
        }
        return all;
    }

    private void fixed(int j, double value) {
        for (double[] place : List.of(mean, median, q5, q95)) place[j] = value;
        sd[j] = 0;
    }

    private void linear(int j, double[] values, double[] weights) {
        meanError[j] = error(values, weights, mean[j]);
        Quantiles quantiles = new Quantiles(values, weights);
        median[j] = quantiles.at(0.5);
        q5[j] = quantiles.at(0.05);
        q95[j] = quantiles.at(0.95);
    }

    private double circular(int j, Circle circle, double[] values, double[] weights) {
        Angles angles = Angles.of(circle, values, weights);
        mean[j] = angles.mean();
        linear(j, angles.unrolled(values, angles.centre()), weights);
        for (double[] place : List.of(median, q5, q95)) place[j] = circle.wrap(place[j]);
        double radius = circle.range().width() / (2 * Math.PI);
        double[] offsets =
                Arrays.stream(values).map(x -> circle.shortest(x - mean[j])).toArray();
        double variance = 0;
        double resultant = 0;
        for (int i = 0; i < offsets.length; i++) {
            variance += weights[i] * square(offsets[i]);
            resultant += weights[i] * StrictMath.cos(offsets[i] / radius);
        }
        sd[j] = Math.sqrt(variance);
        // The delta method, which rightly gives a large error for a direction that is barely defined.
        double[] sines = Arrays.stream(offsets)
                .map(offset -> StrictMath.sin(offset / radius))
                .toArray();
        meanError[j] = radius * Math.min(Math.PI, error(sines, weights, 0) / Math.max(resultant, Double.MIN_NORMAL));
        return angles.centre();
    }

    /** Returns the standard error of a weighted mean. */
    public static double error(double[] values, double[] weights, double mean) {
        double variance = 0;
        for (int i = 0; i < values.length; i++)
            variance += weights[i] == 0 ? 0 : square(weights[i] * (values[i] - mean));
        return Math.sqrt(variance);
    }
}
