package org.em2c.bench.internal.targets;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.Optional;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.numerics.Elementary;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/** A normal distribution with independent coordinates: the prior of several targets. */
public final class DiagonalNormal implements Proposal {
    private final double[] mean;
    private final double[] sd;
    private final double[] reciprocalSd;
    private final double logPeak;

    /** Takes over the mean and the standard deviation of each coordinate. */
    public DiagonalNormal(double[] mean, double[] sd) {
        this.mean = mean;
        this.sd = sd;
        reciprocalSd = Arrays.stream(sd).map(value -> 1 / value).toArray();
        logPeak = -Weights.sum(Arrays.stream(sd).map(Elementary::log).toArray()) - sd.length * LOG_2PI / 2;
    }

    /** Returns N(0, sd² I). */
    public static DiagonalNormal round(int dimension, double sd) {
        double[] sds = new double[dimension];
        Arrays.fill(sds, sd);
        return new DiagonalNormal(new double[dimension], sds);
    }

    public double mean(int coordinate) {
        return mean[coordinate];
    }

    public double sd(int coordinate) {
        return sd[coordinate];
    }

    @Override
    public int dimension() {
        return mean.length;
    }

    @Override
    public void draw(RandomStream random, Points into) {
        for (int j = 0; j < mean.length; j++) {
            for (int i = 0; i < into.size(); i++) into.set(i, j, mean[j] + sd[j] * random.normal());
        }
    }

    /** Writes the log density, and its gradient unless that is null. */
    public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
        logDensity(points, logDensity);
        if (gradient != null) gradient(points, gradient);
    }

    @Override
    public void logDensity(Points points, double[] into) {
        Arrays.fill(into, 0, points.size(), logPeak);
        for (int j = 0; j < mean.length; j++) {
            double centre = mean[j];
            double factor = reciprocalSd[j];
            for (int i = 0; i < points.size(); i++) into[i] -= 0.5 * square((points.get(i, j) - centre) * factor);
        }
    }

    @Override
    public void gradient(Points points, Points into) {
        for (int j = 0; j < mean.length; j++) {
            double centre = mean[j];
            double precision = square(reciprocalSd[j]);
            for (int i = 0; i < points.size(); i++) into.set(i, j, (centre - points.get(i, j)) * precision);
        }
    }

    @Override
    public Optional<double[]> normalMean() {
        return Optional.of(mean.clone());
    }
}
