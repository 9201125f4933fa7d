package org.em2c.core.internal.sparse;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * The negative Hessian of a log density at one point, by finite differences, with only the strongest entries of each
 * row. Coordinates are measured in given scales.
 *
 * @param diagonal its diagonal
 * @param neighbours for each coordinate, its entries with the others
 * @param complete whether nearly every row had so few entries that none was left out
 */
public record SparseHessian(double[] diagonal, List<Map<Integer, Double>> neighbours, boolean complete) {
    /** The spacing of the differences, in scales: well within a conditional sd, and well above rounding. */
    private static final double SPACING = 1e-3;

    /** An entry counts if it is this share of the geometric mean of its two diagonal entries. */
    private static final double LEAST_ENTRY = 1e-7;

    /** The same for second differences of the log density, which keep fewer digits. */
    private static final double LEAST_SECOND_DIFFERENCE = 1e-3;

    /** The most entries that one coordinate chooses. A hub has more, since the others choose it. */
    private static final int MOST_NEIGHBOURS = 24;

    /** Up to this share of the coordinates may be hubs, as hyperparameters are. */
    private static final double MOST_HUBS = 0.2;

    /** The points that are evaluated at once. */
    private static final int BATCH = 32;

    /** Returns the evaluations that {@link #at} takes. */
    public static long cost(Traits target) {
        long d = target.dimension();
        return target.hasGradient() ? d + 1 : 1 + 2 * d + d * (d - 1) / 2;
    }

    /** Measures it at a point, from gradients if there are any. */
    public static SparseHessian at(Density target, double[] point, double[] scales, Stage stage) {
        int d = point.length;
        Rower rower = target.traits().hasGradient()
                ? fromGradients(target, point, scales)
                : fromValues(target, point, scales);
        List<Row> rows = stage
                .map((d + BATCH - 1) / BATCH, b -> {
                    double[][] dense = rower.rows(b * BATCH, Math.min(d, (b + 1) * BATCH));
                    return IntStream.range(0, dense.length)
                            .mapToObj(r -> Row.of(b * BATCH + r, dense[r]))
                            .toList();
                })
                .stream()
                .flatMap(List::stream)
                .toList();
        double[] diagonal = rows.stream().mapToDouble(Row::diagonal).toArray();
        List<Map<Integer, Double>> neighbours =
                Stream.<Map<Integer, Double>>generate(TreeMap::new).limit(d).toList();
        double least = target.traits().hasGradient() ? LEAST_ENTRY : LEAST_SECOND_DIFFERENCE;
        int hubs = 0;
        for (int j = 0; j < d; j++) {
            int found = 0;
            for (int a = 0; a < rows.get(j).others.length; a++) {
                int k = rows.get(j).others[a];
                double entry = rows.get(j).entries[a];
                if (!(Math.abs(entry) > least * Math.sqrt(Math.abs(diagonal[j] * diagonal[k])))) continue;
                neighbours.get(j).put(k, entry);
                neighbours.get(k).put(j, entry);
                found++;
            }
            hubs += found == MOST_NEIGHBOURS ? 1 : 0;
        }
        return new SparseHessian(diagonal, neighbours, hubs <= MOST_HUBS * d);
    }

    /** Gives some rows of the whole matrix. */
    private interface Rower {
        double[][] rows(int from, int to);
    }

    /** The diagonal entry of a row, and its largest others. */
    private record Row(double diagonal, int[] others, double[] entries) {
        static Row of(int own, double[] dense) {
            double[] sizes = Arrays.stream(dense)
                    .map(entry -> Double.isFinite(entry) ? Math.abs(entry) : 0)
                    .toArray();
            double diagonal = sizes[own] > 0 ? dense[own] : 0;
            sizes[own] = 0;
            int[] present =
                    IntStream.range(0, sizes.length).filter(k -> sizes[k] > 0).toArray();
            int[] others = Arrays.stream(VectorOps.descendingOrder(VectorOps.select(sizes, present)))
                    .limit(MOST_NEIGHBOURS)
                    .map(a -> present[a])
                    .toArray();
            return new Row(diagonal, others, VectorOps.select(dense, others));
        }
    }

    private static Rower fromGradients(Density target, double[] point, double[] scales) {
        double[] base = new double[point.length];
        target.gradient(Points.wrap(point.length, point), Points.wrap(point.length, base));
        return (from, to) -> {
            Points gradients = new Points(point.length, to - from);
            target.gradient(moved(point, scales, from, to, 1), gradients);
            double[][] rows = new double[to - from][];
            Arrays.setAll(
                    rows,
                    r -> VectorOps.scaled(
                            VectorOps.product(VectorOps.along(base, -1, gradients.point(r)), scales), 0, 1 / SPACING));
            return rows;
        };
    }

    /** Each row is filled up to the diagonal, since the matrix is symmetric. */
    private static Rower fromValues(Density target, double[] point, double[] scales) {
        int d = point.length;
        double base = values(target, Points.wrap(d, point))[0];
        double[] ahead = values(target, moved(point, scales, 0, d, 1)),
                behind = values(target, moved(point, scales, 0, d, -1));
        return (from, to) -> {
            double[][] rows = new double[to - from][d];
            for (int j = from; j < to; j++) {
                double[] corners = j == 0
                        ? new double[0]
                        : values(target, moved(moved(point, scales, j, j + 1, 1).values(), scales, 0, j, 1));
                for (int k = 0; k < j; k++)
                    rows[j - from][k] = ((ahead[j] - base) - (corners[k] - ahead[k])) / (SPACING * SPACING);
                rows[j - from][j] = ((base - ahead[j]) + (base - behind[j])) / (SPACING * SPACING);
            }
            return rows;
        };
    }

    /** Returns copies of a point, each moved in one of some coordinates. */
    private static Points moved(double[] point, double[] scales, int from, int to, int sign) {
        Points points = new Points(point.length, to - from);
        for (int j = from; j < to; j++) {
            points.setPoint(j - from, point);
            points.set(j - from, j, point[j] + sign * SPACING * scales[j]);
        }
        return points;
    }

    private static double[] values(Density target, Points points) {
        double[] values = new double[points.size()];
        target.logDensity(points, values);
        return values;
    }
}
