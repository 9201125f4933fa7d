package org.em2c.bench.internal.metrics;

import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Metric;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.Elementary;

/**
 * Stands in for the log density where only two samples are known. In the plane of each coordinate and the one that
 * depends on it most, the distance to the kth nearest reference draw estimates the density. The view is the sum of the
 * logarithms over those planes.
 */
final class NeighbourDensity {
    /** The k. More neighbours give a steadier estimate, and blur narrow modes. */
    private static final int NEIGHBOURS = 8;

    /** Reference draws among which neighbours are sought. More resolve finer shapes, at a cost in proportion. */
    private static final int MOST_ANCHORS = 1000;

    /** Planes, spread evenly over the coordinates. More see more of them, at a cost in proportion. */
    private static final int MOST_PLANES = 32;

    private NeighbourDensity() {}

    /** @param partners the coordinate with which each spans its plane */
    static Metric.Score view(Folds folds, int[] partners, Stage stage) {
        List<TwoSamples.Coordinate> coordinates = folds.coordinates();
        int planes = Math.min(MOST_PLANES, partners.length);
        if (planes == 0) return new Metric.Score(0, "");
        List<TwoSamples.Coordinate> axes = IntStream.range(0, planes)
                .map(plane -> plane * partners.length / planes)
                .boxed()
                .flatMap(j -> Stream.of(coordinates.get(j), coordinates.get(partners[j])))
                .toList();
        List<Folds.Values> values = stage.map(Folds.COUNT, fold -> {
            Folds.Fold read = folds.get(fold, axes);
            double[][] anchors = folds.get(1 - fold, axes).reference();
            return new Folds.Values(logDistances(read.draws(), anchors), logDistances(read.reference(), anchors));
        });
        return new Metric.Score(values.get(0).distanceWith(values.get(1)), "local density");
    }

    private static double[] logDistances(double[][] points, double[][] anchors) {
        double[] totals = new double[points[0].length];
        int stride = 1 + anchors[0].length / (MOST_ANCHORS + 1);
        double[] nearest = new double[Math.min(NEIGHBOURS, anchors[0].length)];
        int last = nearest.length - 1;
        for (int axis = 0; last >= 0 && axis < points.length; axis += 2) {
            double[] xs = anchors[axis];
            double[] ys = anchors[axis + 1];
            for (int i = 0; i < totals.length; i++) {
                Arrays.fill(nearest, Double.POSITIVE_INFINITY);
                for (int a = 0; a < xs.length; a += stride) {
                    double squared = square(xs[a] - points[axis][i]) + square(ys[a] - points[axis + 1][i]);
                    if (squared >= nearest[last]) continue;
                    int at = last;
                    for (; at > 0 && nearest[at - 1] > squared; at--) nearest[at] = nearest[at - 1];
                    nearest[at] = squared;
                }
                totals[i] += Elementary.log(nearest[last] + Double.MIN_NORMAL);
            }
        }
        return totals;
    }
}
