package org.em2c.families.mixture;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.FloatMatrix;
import org.em2c.core.internal.numerics.VectorOps;

/** Lloyd's algorithm, with scikit-learn's stopping rule. Distances are taken in single precision. */
final class KMeans {
    private static final int MAX_ITERATIONS = 300;
    private static final double TOLERANCE = 1e-4;

    private final Tiles tiles;
    private final Panels data;
    private final Stage stage;

    /** The centres, and the index of each point's centre. */
    record Clusters(double[][] centres, int[] labels) {}

    KMeans(Tiles tiles, Stage stage) {
        this.tiles = tiles;
        this.stage = stage;
        data = requireNonNull(tiles.panels);
    }

    Clusters cluster(double[][] seeds) {
        double[][] centres = Arrays.stream(seeds).map(data::inward).toArray(double[][]::new);
        double[][] sums = new double[seeds.length][data.dimension];
        int[] sizes = new int[seeds.length];
        int[] labels = new int[data.size];
        Arrays.fill(labels, -1);
        int[] nearest = new int[data.size];
        for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
            assign(centres, nearest);
            relabel(labels, nearest, sums, sizes);
            if (recentre(centres, sums, sizes) <= TOLERANCE * data.variance) break;
        }
        Arrays.setAll(centres, k -> VectorOps.along(data.origin, data.unit, centres[k]));
        return new Clusters(centres, labels);
    }

    /** Returns the squared distance that the centres moved. One with no points stays. */
    private static double recentre(double[][] centres, double[][] sums, int[] sizes) {
        double shift = 0;
        for (int k = 0; k < sums.length; k++) {
            for (int j = 0; sizes[k] > 0 && j < sums[k].length; j++) {
                double centre = sums[k][j] / sizes[k];
                shift += square(centre - centres[k][j]);
                centres[k][j] = centre;
            }
        }
        return shift;
    }

    /** Updates the sums by the points that changed their centre alone. */
    private void relabel(int[] labels, int[] nearest, double[][] sums, int[] sizes) {
        for (int i = 0; i < labels.length; i++) {
            if (labels[i] != nearest[i]) {
                if (labels[i] >= 0) {
                    add(sums[labels[i]], -1, i);
                    sizes[labels[i]]--;
                }
                labels[i] = nearest[i];
                add(sums[labels[i]], 1, i);
                sizes[labels[i]]++;
            }
        }
    }

    private void add(double[] sums, double sign, int point) {
        FloatMatrix panel = data.byPoint.get(point / Panels.WIDTH);
        int from = point % Panels.WIDTH * panel.rowStride();
        for (int j = 0; j < sums.length; j++) sums[j] += sign * panel.values()[from + j];
    }

    private void assign(double[][] points, int[] nearest) {
        Panels.Centres centres = Panels.Centres.of(points);
        int groups = tiles.groups(points.length);
        stage.forEach(groups, group -> {
            FloatMatrix distances = Panels.room(points.length);
            for (int panel = group; panel < data.byPoint.size(); panel += groups) {
                data.squaredDistances(centres, panel, distances);
                choose(distances.values(), points.length, data.count(panel), nearest, panel * Panels.WIDTH);
            }
        });
    }

    /** Few points change their centre, so starting from the last one makes the branch predictable. */
    private static void choose(float[] distances, int clusters, int count, int[] nearest, int from) {
        for (int i = 0; i < count; i++) {
            int best = nearest[from + i];
            float least = distances[best * Panels.WIDTH + i];
            for (int k = 0; k < clusters; k++) {
                if (distances[k * Panels.WIDTH + i] < least) {
                    best = k;
                    least = distances[k * Panels.WIDTH + i];
                }
            }
            nearest[from + i] = best;
        }
    }
}
