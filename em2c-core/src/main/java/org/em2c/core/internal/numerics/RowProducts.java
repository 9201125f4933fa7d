package org.em2c.core.internal.numerics;

import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;

/**
 * Matrix products on batches that are held as one array for each coordinate. The points are packed tile by tile, so
 * that a product works in the cache. A point's result does not depend on the other points of its batch.
 */
public final class RowProducts {
    /** Triangular matrices are worked on in blocks of so many rows. More saves packing, and multiplies more zeros. */
    public static final int BLOCK = 24;

    /** The points that are packed at once: a multiple of the width of the product's registers. */
    private static final int TILE = 240;

    /** With fewer rows than this on either side, packing costs more than it saves. */
    private static final int FEWEST_ROWS = 8;

    /** The same for the rows that are combined, since four at a time are added about as fast without packing. */
    private static final int FEWEST_PACKED = 64;

    private RowProducts() {}

    /**
     * Adds Σ coefficients[i][q] × rows[q] to each into[i], over q from {@code from} to below {@code to}. A row of
     * coefficients that ends sooner counts as zero from there.
     */
    public static void add(double[][] into, double[][] coefficients, double[][] rows, int from, int to) {
        int count = into.length, inner = to - from;
        if (count < FEWEST_ROWS || inner < FEWEST_PACKED) {
            for (int i = 0; i < count; i++)
                addByRows(into[i], coefficients[i], rows, from, Math.min(to, coefficients[i].length));
            return;
        }
        double[] left = new double[count * inner];
        for (int i = 0; i < count; i++) {
            int length = Math.min(to, coefficients[i].length) - from;
            if (length > 0) System.arraycopy(coefficients[i], from, left, i * inner, length);
        }
        int size = into[0].length, widest = Math.min(TILE, size);
        double[] packed = new double[inner * widest], product = new double[count * widest];
        for (int first = 0; first < size; first += TILE) {
            int width = Math.min(TILE, size - first);
            for (int q = 0; q < inner; q++) System.arraycopy(rows[from + q], first, packed, q * width, width);
            LANES.multiply(
                    Matrix.of(left, 0, count, inner),
                    Matrix.of(packed, 0, inner, width),
                    Matrix.of(product, 0, count, width));
            for (int i = 0; i < count; i++) addRange(product, i * width, into[i], first, width);
        }
    }

    /** Returns the product of a matrix and the rows. Its own rows may be of any length, and are padded with zeros. */
    public static double[][] times(double[][] matrix, double[][] rows) {
        double[][] product = new double[matrix.length][rows[0].length];
        for (int first = 0; first < matrix.length; first += 2 * BLOCK) {
            int end = Math.min(matrix.length, first + 2 * BLOCK), longest = 0;
            for (int i = first; i < end; i++) longest = Math.max(longest, matrix[i].length);
            add(Arrays.copyOfRange(product, first, end), Arrays.copyOfRange(matrix, first, end), rows, 0, longest);
        }
        return product;
    }

    /** Returns the dot product of each row of a with each row of b. */
    public static double[][] dots(double[][] a, double[][] b) {
        double[][] dots = new double[a.length][b.length];
        if (a.length < FEWEST_ROWS || b.length < 2 * FEWEST_ROWS) {
            for (int i = 0; i < a.length; i++) {
                for (int j = 0; j < b.length; j++) dots[i][j] = VectorOps.dot(a[i], b[j]);
            }
            return dots;
        }
        int size = a[0].length, widest = Math.min(TILE, size);
        double[] left = new double[a.length * widest], right = new double[widest * b.length];
        double[] product = new double[a.length * b.length];
        for (int first = 0; first < size; first += TILE) {
            int width = Math.min(TILE, size - first);
            for (int i = 0; i < a.length; i++) System.arraycopy(a[i], first, left, i * width, width);
            for (int j = 0; j < b.length; j++) {
                for (int k = 0; k < width; k++) right[k * b.length + j] = b[j][first + k];
            }
            LANES.multiply(
                    Matrix.of(left, 0, a.length, width),
                    Matrix.of(right, 0, width, b.length),
                    Matrix.of(product, 0, a.length, b.length));
            for (int i = 0; i < a.length; i++) addRange(product, i * b.length, dots[i], 0, b.length);
        }
        return dots;
    }

    /** Returns the rows of a lower-triangular matrix that is held row by row, each up to the diagonal. */
    public static double[][] lowerRows(double[] matrix, int order) {
        double[][] rows = new double[order][];
        Arrays.setAll(rows, a -> Arrays.copyOfRange(matrix, a * order, a * order + a + 1));
        return rows;
    }

    /** Returns the first so many columns of a matrix as rows. Short rows count as padded with zeros. */
    public static double[][] transposed(double[][] matrix, int columns) {
        double[][] rows = new double[columns][matrix.length];
        for (int i = 0; i < matrix.length; i++) {
            for (int j = 0; j < Math.min(columns, matrix[i].length); j++) rows[j][i] = matrix[i][j];
        }
        return rows;
    }

    private static void addByRows(double[] into, double[] factors, double[][] rows, int from, int to) {
        int q = from;
        for (; q + 3 < to; q += 4)
            PlainProduct.addFour(
                    factors[q],
                    rows[q],
                    factors[q + 1],
                    rows[q + 1],
                    factors[q + 2],
                    rows[q + 2],
                    factors[q + 3],
                    rows[q + 3],
                    into,
                    into.length);
        for (; q < to; q++) VectorOps.add(into, factors[q], rows[q]);
    }

    private static void addRange(double[] values, int from, double[] into, int first, int count) {
        for (int k = 0; k < count; k++) into[first + k] += values[from + k];
    }
}
