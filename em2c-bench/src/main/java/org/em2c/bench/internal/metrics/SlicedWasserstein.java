package org.em2c.bench.internal.metrics;

import static org.em2c.core.internal.numerics.Elementary.square;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.List;
import org.em2c.api.Metric;
import org.em2c.api.MetricProvider;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Setting;
import org.em2c.api.Stage;
import org.em2c.api.Truth;

/**
 * The sliced Wasserstein distance of order 2: the root mean square of the one-dimensional distances along random
 * directions.
 */
public record SlicedWasserstein(
        @Setting(help = "Random directions.", byDefault = "100", min = 1, max = 100_000)
        int directions) implements Metric {
    /** Directions that are projected on in one pass over the points. */
    private static final int GROUP = 4;

    @Override
    public double score(Sample sample, Truth truth) {
        Points axes = new Points(sample.draws().dimension(), directions);
        truth.stage().random(0).normals(axes.values());
        return distance(sample.draws(), truth.reference().orElseThrow(), axes, truth.stage());
    }

    @Override
    public boolean isHeadline() {
        return true;
    }

    /** Returns the distance along given directions, which need not have unit length. The samples may differ in size. */
    static double distance(Points a, Points b, Points axes, Stage stage) {
        List<Double> parts = stage.map((axes.size() + GROUP - 1) / GROUP, group -> {
            Points some = axes.slice(group * GROUP, Math.min(GROUP, axes.size() - group * GROUP));
            double[][] first = sortedProjections(a, some);
            double[][] second = sortedProjections(b, some);
            double total = 0;
            for (int k = 0; k < some.size(); k++) {
                double[] axis = some.point(k);
                total += squaredDistance(first[k], second[k]) / LANES.dot(axis, 0, axis, 0, axis.length);
            }
            return total;
        });
        double total = 0;
        for (double part : parts) total += part;
        return Math.sqrt(total / axes.size());
    }

    private static double[][] sortedProjections(Points points, Points axes) {
        double[][] projections = new double[axes.size()][points.size()];
        double[] coordinate = new double[points.size()];
        for (int j = 0; j < points.dimension(); j++) {
            System.arraycopy(points.values(), j * coordinate.length, coordinate, 0, coordinate.length);
            for (int k = 0; k < projections.length; k++) add(projections[k], axes.get(k, j), coordinate);
        }
        int[] counts = BucketSort.counts(coordinate.length);
        for (double[] projection : projections) BucketSort.sort(projection, coordinate, counts);
        return projections;
    }

    private static void add(double[] into, double factor, double[] values) {
        for (int i = 0; i < into.length; i++) into[i] += factor * values[i];
    }

    /** Integrates the squared gap between two quantile functions, in steps of 1/(nm). */
    private static double squaredDistance(double[] a, double[] b) {
        double total = 0;
        if (a.length == b.length) {
            for (int i = 0; i < a.length; i++) total += square(a[i] - b[i]);
            return total / a.length;
        }
        long reached = 0;
        for (int i = 0, j = 0; i < a.length && j < b.length; ) {
            long endA = (i + 1L) * b.length;
            long endB = (j + 1L) * a.length;
            total += (double) (Math.min(endA, endB) - reached) * square(a[i] - b[j]);
            reached = Math.min(endA, endB);
            i += endA == reached ? 1 : 0;
            j += endB == reached ? 1 : 0;
        }
        return total / a.length / b.length;
    }

    public static final class Plugin extends MetricProvider {
        public Plugin() {
            super("sw2", "Sliced Wasserstein distance from the reference sample.", SlicedWasserstein.class);
        }
    }
}
