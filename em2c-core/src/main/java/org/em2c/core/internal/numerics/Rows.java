package org.em2c.core.internal.numerics;

import java.util.Arrays;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;

/** Loops over batches that are held as one array for each coordinate, which the JIT vectorises. */
public final class Rows {
    private Rows() {}

    public static double[][] of(Points points) {
        double[][] rows = new double[points.dimension()][];
        Arrays.setAll(rows, points::coordinate);
        return rows;
    }

    /** Copies some coordinates of the points. */
    public static double[][] of(Points points, int[] coordinates) {
        double[][] rows = new double[coordinates.length][];
        Arrays.setAll(rows, j -> points.coordinate(coordinates[j]));
        return rows;
    }

    public static Points points(double[][] rows) {
        Points points = new Points(rows.length, rows[0].length);
        for (int j = 0; j < rows.length; j++)
            System.arraycopy(rows[j], 0, points.values(), j * points.size(), points.size());
        return points;
    }

    public static double[][] slice(double[][] rows, int from, int to) {
        double[][] part = new double[rows.length][];
        Arrays.setAll(part, j -> Arrays.copyOfRange(rows[j], from, to));
        return part;
    }

    public static double[][] select(double[][] rows, int[] indices) {
        double[][] chosen = new double[rows.length][indices.length];
        for (int j = 0; j < rows.length; j++) {
            for (int i = 0; i < indices.length; i++) chosen[j][i] = rows[j][indices[i]];
        }
        return chosen;
    }

    /** Returns, for each label from 0 to {@code count - 1}, the indices that have it. */
    public static int[][] byLabel(int[] labels, int count) {
        int[] sizes = new int[count];
        for (int label : labels) sizes[label]++;
        int[][] members = new int[count][];
        Arrays.setAll(members, k -> new int[sizes[k]]);
        for (int i = labels.length - 1; i >= 0; i--) members[labels[i]][--sizes[labels[i]]] = i;
        return members;
    }

    /** Returns each row times the same weights, entry by entry. */
    public static double[][] weighted(double[][] rows, double[] weights) {
        double[][] products = new double[rows.length][];
        Arrays.setAll(products, j -> VectorOps.product(rows[j], weights));
        return products;
    }

    public static double[][] normals(int dimension, int size, RandomStream random) {
        double[][] rows = new double[dimension][size];
        for (double[] row : rows) random.normals(row);
        return rows;
    }

    public static double[] squaredNorms(double[][] rows) {
        double[] total = new double[rows[0].length];
        for (double[] row : rows) {
            for (int i = 0; i < total.length; i++) total[i] += row[i] * row[i];
        }
        return total;
    }
}
