package org.em2c.core.internal.numerics;

import static org.em2c.core.internal.numerics.VectorLanes.WIDTH;
import static org.em2c.core.internal.numerics.VectorLanes.all;
import static org.em2c.core.internal.numerics.VectorLanes.at;

import jdk.incubator.vector.DoubleVector;

/**
 * The matrix product of {@link Lanes} in the Vector API, tile by tile. A tile's sums are separate variables, since only
 * those stay in registers. At an edge, the last row or columns are simply computed again. One more index in a tile's
 * loop no longer fits the registers, and costs a fifth of its speed.
 */
final class VectorProduct {
    /** Rows in a tile. A fifth needs the 32 registers that come with the widest vectors. */
    private static final int ROWS = WIDTH == 8 ? 5 : 4;

    private VectorProduct() {}

    /** Needs at least one vector of columns. */
    static void multiply(Matrix a, Matrix b, Matrix c) {
        if (c.rows() == 1) {
            for (int j = 0; j < c.columns(); j += 4 * WIDTH) rowTile(a, b, c, j);
            return;
        }
        Matrix left = a.columnStride() == 1 ? a : withContiguousRows(a);
        int columns = c.columns();
        for (int j = 0; j < columns; ) {
            int vectors = (columns - j + WIDTH - 1) / WIDTH;
            if (vectors > 4 || (vectors == 3 && columns >= 3 * WIDTH)) {
                for (int i = 0; i < c.rows(); i += ROWS) wideTile(left, b, c, i, Math.min(j, columns - 3 * WIDTH));
                j += 3 * WIDTH;
            } else {
                int first = Math.min(j, columns - WIDTH), second = Math.min(j + WIDTH, columns - WIDTH);
                for (int i = 0; i < c.rows(); i += ROWS) narrowTile(left, b, c, i, first, second - first);
                j += 2 * WIDTH;
            }
        }
    }

    private static Matrix withContiguousRows(Matrix a) {
        double[] values = new double[a.rows() * a.columns()];
        for (int k = 0; k < a.columns(); k++) {
            for (int i = 0; i < a.rows(); i++)
                values[i * a.columns() + k] = a.values()[a.from() + i * a.rowStride() + k * a.columnStride()];
        }
        return Matrix.of(values, 0, a.rows(), a.columns());
    }

    /** Some rows by three vectors. */
    private static void wideTile(Matrix a, Matrix b, Matrix c, int i0, int j) {
        int last = c.rows() - 1;
        int i1 = Math.min(i0 + 1, last), i2 = Math.min(i0 + 2, last);
        int i3 = Math.min(i0 + 3, last), i4 = Math.min(i0 + 4, last);
        double[] left = a.values(), right = b.values();
        int top = a.from(), down = a.rowStride(), inner = a.columns(), stride = b.rowStride();
        int a0 = top + i0 * down,
                a1 = top + i1 * down,
                a2 = top + i2 * down,
                a3 = top + i3 * down,
                a4 = top + i4 * down;
        DoubleVector s00 = all(0), s01 = s00, s02 = s00, s10 = s00, s11 = s00, s12 = s00;
        DoubleVector s20 = s00, s21 = s00, s22 = s00, s30 = s00, s31 = s00, s32 = s00, s40 = s00, s41 = s00, s42 = s00;
        for (int k = 0, row = b.from() + j; k < inner; k++, row += stride) {
            DoubleVector b0 = at(right, row), b1 = at(right, row + WIDTH), b2 = at(right, row + 2 * WIDTH);
            DoubleVector factor = all(left[a0 + k]);
            s00 = factor.fma(b0, s00);
            s01 = factor.fma(b1, s01);
            s02 = factor.fma(b2, s02);
            factor = all(left[a1 + k]);
            s10 = factor.fma(b0, s10);
            s11 = factor.fma(b1, s11);
            s12 = factor.fma(b2, s12);
            factor = all(left[a2 + k]);
            s20 = factor.fma(b0, s20);
            s21 = factor.fma(b1, s21);
            s22 = factor.fma(b2, s22);
            factor = all(left[a3 + k]);
            s30 = factor.fma(b0, s30);
            s31 = factor.fma(b1, s31);
            s32 = factor.fma(b2, s32);
            if (ROWS == 5) {
                factor = all(left[a4 + k]);
                s40 = factor.fma(b0, s40);
                s41 = factor.fma(b1, s41);
                s42 = factor.fma(b2, s42);
            }
        }
        double[] out = c.values();
        int first = c.from() + j, next = c.rowStride();
        s00.intoArray(out, first + i0 * next);
        s01.intoArray(out, first + i0 * next + WIDTH);
        s02.intoArray(out, first + i0 * next + 2 * WIDTH);
        s10.intoArray(out, first + i1 * next);
        s11.intoArray(out, first + i1 * next + WIDTH);
        s12.intoArray(out, first + i1 * next + 2 * WIDTH);
        s20.intoArray(out, first + i2 * next);
        s21.intoArray(out, first + i2 * next + WIDTH);
        s22.intoArray(out, first + i2 * next + 2 * WIDTH);
        s30.intoArray(out, first + i3 * next);
        s31.intoArray(out, first + i3 * next + WIDTH);
        s32.intoArray(out, first + i3 * next + 2 * WIDTH);
        if (ROWS == 5) {
            s40.intoArray(out, first + i4 * next);
            s41.intoArray(out, first + i4 * next + WIDTH);
            s42.intoArray(out, first + i4 * next + 2 * WIDTH);
        }
    }

    /** Some rows by two vectors, which start a gap apart. */
    private static void narrowTile(Matrix a, Matrix b, Matrix c, int i0, int j, int gap) {
        int last = c.rows() - 1;
        int i1 = Math.min(i0 + 1, last), i2 = Math.min(i0 + 2, last);
        int i3 = Math.min(i0 + 3, last), i4 = Math.min(i0 + 4, last);
        double[] left = a.values(), right = b.values();
        int top = a.from(), down = a.rowStride(), inner = a.columns(), stride = b.rowStride();
        int a0 = top + i0 * down,
                a1 = top + i1 * down,
                a2 = top + i2 * down,
                a3 = top + i3 * down,
                a4 = top + i4 * down;
        DoubleVector s00 = all(0), s01 = s00, s10 = s00, s11 = s00;
        DoubleVector s20 = s00, s21 = s00, s30 = s00, s31 = s00, s40 = s00, s41 = s00;
        for (int k = 0, row = b.from() + j; k < inner; k++, row += stride) {
            DoubleVector b0 = at(right, row), b1 = at(right, row + gap);
            DoubleVector factor = all(left[a0 + k]);
            s00 = factor.fma(b0, s00);
            s01 = factor.fma(b1, s01);
            factor = all(left[a1 + k]);
            s10 = factor.fma(b0, s10);
            s11 = factor.fma(b1, s11);
            factor = all(left[a2 + k]);
            s20 = factor.fma(b0, s20);
            s21 = factor.fma(b1, s21);
            factor = all(left[a3 + k]);
            s30 = factor.fma(b0, s30);
            s31 = factor.fma(b1, s31);
            if (ROWS == 5) {
                factor = all(left[a4 + k]);
                s40 = factor.fma(b0, s40);
                s41 = factor.fma(b1, s41);
            }
        }
        double[] out = c.values();
        int first = c.from() + j, next = c.rowStride();
        s00.intoArray(out, first + i0 * next);
        s01.intoArray(out, first + i0 * next + gap);
        s10.intoArray(out, first + i1 * next);
        s11.intoArray(out, first + i1 * next + gap);
        s20.intoArray(out, first + i2 * next);
        s21.intoArray(out, first + i2 * next + gap);
        s30.intoArray(out, first + i3 * next);
        s31.intoArray(out, first + i3 * next + gap);
        if (ROWS == 5) {
            s40.intoArray(out, first + i4 * next);
            s41.intoArray(out, first + i4 * next + gap);
        }
    }

    /** The only row by four vectors. */
    private static void rowTile(Matrix a, Matrix b, Matrix c, int j) {
        int edge = c.columns() - WIDTH;
        int j0 = Math.min(j, edge), j1 = Math.min(j + WIDTH, edge);
        int j2 = Math.min(j + 2 * WIDTH, edge), j3 = Math.min(j + 3 * WIDTH, edge);
        double[] left = a.values(), right = b.values();
        int step = a.columnStride(), stride = b.rowStride();
        DoubleVector s0 = all(0), s1 = s0, s2 = s0, s3 = s0;
        for (int k = a.columns(), column = a.from(), row = b.from(); k > 0; k--, column += step, row += stride) {
            DoubleVector factor = all(left[column]);
            s0 = factor.fma(at(right, row + j0), s0);
            s1 = factor.fma(at(right, row + j1), s1);
            s2 = factor.fma(at(right, row + j2), s2);
            s3 = factor.fma(at(right, row + j3), s3);
        }
        s0.intoArray(c.values(), c.from() + j0);
        s1.intoArray(c.values(), c.from() + j1);
        s2.intoArray(c.values(), c.from() + j2);
        s3.intoArray(c.values(), c.from() + j3);
    }
}
