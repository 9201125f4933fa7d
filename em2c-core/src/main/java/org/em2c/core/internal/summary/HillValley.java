package org.em2c.core.internal.summary;

import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.core.internal.numerics.Moments;

/**
 * Groups points by the hill-valley test: two belong together if a density has no valley on the line between them. Each
 * point is tried with its nearest neighbours, so that a curved mode stays whole.
 */
final class HillValley {
    /** A valley lies this many nats below the lower end. Less would let the bumps of a fitted mixture split a mode. */
    private static final double DEPTH = 2;

    /** Where the line is looked at. */
    private static final double[] SHARES = {0.1, 0.3, 0.5, 0.7, 0.9};

    /** In each round, a point is tried with the nearest one that is not yet in its group and has not been tried. */
    private static final int ROUNDS = 10;

    private final double[][] rows;
    private final Proposal density;
    private final double[] heights;
    private final int[] parents;

    private HillValley(Points points, Proposal density) {
        this.density = density;
        rows = IntStream.range(0, points.size()).mapToObj(points::point).toArray(double[][]::new);
        heights = new double[rows.length];
        density.logDensity(points, heights);
        parents = IntStream.range(0, rows.length).toArray();
    }

    /** Returns the group of each point, as the index of one of its members. */
    static int[] groups(Points points, Proposal density) {
        HillValley search = new HillValley(points, density);
        double[][] distances = search.distances(Moments.of(points).sd());
        for (int round = 0; round < ROUNDS; round++) {
            List<int[]> pairs = search.nearestStrangers(distances);
            if (pairs.isEmpty()) break;
            search.join(pairs);
        }
        return IntStream.range(0, points.size()).map(search::root).toArray();
    }

    private double[][] distances(double[] sd) {
        double[] scale =
                Arrays.stream(sd).map(value -> value > 0 ? 1 / value : 0).toArray();
        double[][] distances = new double[rows.length][rows.length];
        for (int a = 0; a < rows.length; a++) {
            for (int b = 0; b < a; b++) {
                double sum = 0;
                for (int k = 0; k < scale.length; k++) sum += square((rows[a][k] - rows[b][k]) * scale[k]);
                distances[a][b] = sum;
                distances[b][a] = sum;
            }
        }
        return distances;
    }

    /** Picks the pairs of a round, and marks them as tried. */
    private List<int[]> nearestStrangers(double[][] distances) {
        int[] roots = IntStream.range(0, rows.length).map(this::root).toArray();
        List<int[]> pairs = new ArrayList<>();
        for (int a = 0; a < rows.length; a++) {
            int nearest = -1;
            double least = Double.POSITIVE_INFINITY;
            for (int b = 0; b < rows.length; b++) {
                if (roots[a] != roots[b] && distances[a][b] < least) {
                    nearest = b;
                    least = distances[a][b];
                }
            }
            if (nearest < 0) continue;
            distances[a][nearest] = Double.POSITIVE_INFINITY;
            distances[nearest][a] = Double.POSITIVE_INFINITY;
            pairs.add(new int[] {a, nearest});
        }
        return pairs;
    }

    private void join(List<int[]> pairs) {
        Points between = new Points(rows[0].length, pairs.size() * SHARES.length);
        for (int i = 0; i < between.size(); i++) {
            double[] a = rows[pairs.get(i / SHARES.length)[0]];
            double[] b = rows[pairs.get(i / SHARES.length)[1]];
            for (int k = 0; k < a.length; k++) between.set(i, k, a[k] + SHARES[i % SHARES.length] * (b[k] - a[k]));
        }
        double[] values = new double[between.size()];
        density.logDensity(between, values);
        double[] saddles = new double[pairs.size()];
        Arrays.setAll(
                saddles,
                p -> Math.min(
                        lowerEnd(pairs.get(p)),
                        Arrays.stream(values, p * SHARES.length, (p + 1) * SHARES.length)
                                .min()
                                .orElseThrow()));
        // Draws lie about half a nat a dimension below their mode, so a group's peak may be that far above its links.
        double descent = DEPTH + Math.max(0, between.dimension() - 2) / 2.0;
        for (int p : IntStream.range(0, saddles.length)
                .boxed()
                .sorted(Comparator.comparingDouble(n -> -saddles[n]))
                .toList()) {
            int a = root(pairs.get(p)[0]);
            int b = root(pairs.get(p)[1]);
            // The second test keeps a draw in a valley from joining the hills on both its sides.
            if (saddles[p] >= lowerEnd(pairs.get(p)) - DEPTH
                    && saddles[p] >= Math.min(heights[a], heights[b]) - descent) {
                if (heights[a] < heights[b]) parents[a] = b;
                else parents[b] = a;
            }
        }
    }

    private double lowerEnd(int[] pair) {
        return Math.min(heights[pair[0]], heights[pair[1]]);
    }

    /** Returns the highest point of a point's group. */
    private int root(int point) {
        int root = point;
        while (parents[root] != root) root = parents[root];
        parents[point] = root;
        return root;
    }
}
