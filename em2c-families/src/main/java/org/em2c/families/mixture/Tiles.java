package org.em2c.families.mixture;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.em2c.api.Points;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.VectorOps;
import org.jspecify.annotations.Nullable;

/** Some coordinates of a sample, cut into tiles that fit the cache. Row j of a tile is coordinate j of its points. */
final class Tiles {
    /** Work is shared among threads in at most so many groups of tiles, and only where each has this many terms. */
    private static final int MOST_GROUPS = 8;

    private static final long GROUP_TERMS = 500_000;

    final int dimension;
    final int size;
    final int width;
    final List<double[][]> tiles = new ArrayList<>();

    /** The same points in single precision, where that is used. */
    final @Nullable Panels panels;

    /** Each point's weight, with a mean of 1; or null if all are equal. */
    final double @Nullable [] weights;

    Tiles(Points sample, int firstCoordinate, int dimension, boolean withPanels, Stage stage) {
        this(
                sample,
                null,
                firstCoordinate,
                dimension,
                withPanels ? new Panels(sample, firstCoordinate, dimension, stage) : null);
    }

    /** Takes points with weights that sum to 1. */
    Tiles(Points sample, double[] weights, int firstCoordinate, int dimension) {
        this(sample, VectorOps.scaled(weights, 0, weights.length), firstCoordinate, dimension, null);
    }

    private Tiles(
            Points sample, double @Nullable [] weights, int firstCoordinate, int dimension, @Nullable Panels panels) {
        this.weights = weights;
        this.panels = panels;
        this.dimension = dimension;
        size = sample.size();
        width = Math.min(size, dimension <= 32 ? 1024 : 256);
        for (int from = 0; from < size; from += width) {
            double[][] tile = new double[dimension][];
            for (int j = 0; j < dimension; j++) {
                int row = (firstCoordinate + j) * size;
                tile[j] = Arrays.copyOfRange(sample.values(), row + from, row + Math.min(size, from + width));
            }
            tiles.add(tile);
        }
    }

    double[] point(int index) {
        double[] point = new double[dimension];
        double[][] tile = tiles.get(index / width);
        for (int j = 0; j < dimension; j++) point[j] = tile[j][index % width];
        return point;
    }

    /** Returns into how many groups to cut work on so many components. Group g has tiles g, g + groups, and so on. */
    int groups(int components) {
        return (int) Math.max(
                1, Math.min(Math.min(MOST_GROUPS, tiles.size()), (long) size * dimension * components / GROUP_TERMS));
    }
}
