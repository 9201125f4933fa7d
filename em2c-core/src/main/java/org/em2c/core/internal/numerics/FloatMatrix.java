package org.em2c.core.internal.numerics;

/**
 * A view of an array as a matrix in single precision: entry (i, j) is {@code values[i * rowStride + j * columnStride]}.
 */
public record FloatMatrix(float[] values, int rows, int columns, int rowStride, int columnStride) {
    /** Returns a matrix of zeros, held row by row. */
    public static FloatMatrix zeros(int rows, int columns) {
        return new FloatMatrix(new float[rows * columns], rows, columns, columns, 1);
    }

    /** Views the first rows and columns. */
    public FloatMatrix corner(int height, int width) {
        return new FloatMatrix(values, height, width, rowStride, columnStride);
    }

    public FloatMatrix transposed() {
        return new FloatMatrix(values, columns, rows, columnStride, rowStride);
    }
}
