package org.em2c.bench.internal.metrics;

import java.util.Arrays;
import org.em2c.api.Metric;
import org.em2c.api.MetricProvider;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.api.Target;
import org.em2c.api.Truth;
import org.em2c.core.internal.numerics.Gaussian;
import org.em2c.core.toolkit.Weights;

/**
 * The energy distance 2E‖X − Y‖ − E‖X − X′‖ − E‖Y − Y′‖, each mean taken over all pairs, a point with itself included.
 */
public record EnergyDistance() implements Metric {
    /** The work grows as draws² × dimension, and past this it would outlast most runs. */
    private static final double DEFAULT_WORK = 2.5e8;

    @Override
    public double score(Sample sample, Truth truth) {
        Points a = sample.draws();
        Points b = truth.reference().orElseThrow();
        Stage stage = truth.stage();
        return Math.max(
                0,
                2 * meanDistance(a, b, false, stage)
                        - meanDistance(a, a, true, stage)
                        - meanDistance(b, b, true, stage));
    }

    @Override
    public boolean isDefault(Target target, int draws) {
        return (double) draws * draws * target.dimension() <= DEFAULT_WORK;
    }

    /** Takes b tile by tile. Within one sample, a tile meets the points before it once for both orders, and itself. */
    private static double meanDistance(Points a, Points b, boolean same, Stage stage) {
        int width = Math.max(256, Math.min(1024, 65_536 / a.dimension()));
        double[] totals = new double[(b.size() - 1) / width + 1];
        stage.forEach(totals.length, index -> {
            int from = index * width;
            Points tile = b.slice(from, Math.min(width, b.size() - from));
            double[][] rows = new double[tile.dimension()][];
            Arrays.setAll(rows, tile::coordinate);
            totals[index] = same
                    ? 2 * sum(a, 0, from, rows) + sum(a, from, from + tile.size(), rows)
                    : sum(a, 0, a.size(), rows);
        });
        return Weights.sum(totals) / a.size() / b.size();
    }

    /** Returns the sum of the distances from some points to all of a tile, given as rows of coordinates. */
    private static double sum(Points points, int from, int to, double[][] rows) {
        double[] squares = new double[rows[0].length];
        double[] sums = new double[squares.length];
        for (int i = from; i < to; i++) {
            for (int j = 0; j < rows.length; j += 2) {
                int next = Math.min(j + 1, rows.length - 1);
                Gaussian.addSquares(
                        rows[j],
                        points.get(i, j),
                        1,
                        rows[next],
                        points.get(i, next),
                        next - j,
                        squares.length,
                        squares);
            }
            drainRoots(squares, sums);
        }
        return Weights.sum(sums);
    }

    private static void drainRoots(double[] squares, double[] sums) {
        for (int k = 0; k < sums.length; k++) {
            sums[k] += Math.sqrt(squares[k]);
            squares[k] = 0;
        }
    }

    public static final class Plugin extends MetricProvider {
        public Plugin() {
            super("energy", "Energy distance from the reference sample.", EnergyDistance.class);
        }
    }
}
