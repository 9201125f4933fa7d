package org.em2c.core.internal.numerics;

import java.util.Arrays;

/** The matrix product of {@link Lanes} in plain Java. Each entry is summed in order, with fused multiply-adds. */
final class PlainProduct {
    /** Rows shorter than this are too short for the JIT's vector loops. */
    private static final int SHORTEST_ROW = 48;

    private final Spares<double[][]> spares = new Spares<>();

    void multiply(Matrix a, Matrix b, Matrix c) {
        if (c.columns() >= SHORTEST_ROW && c.rows() > 1) {
            byRows(a, b, c);
        } else {
            for (int i = 0; i < c.rows(); i += 2) {
                for (int j = 0; j < c.columns(); j += 4) multiplyTile(a, b, c, i, j);
            }
        }
    }

    /** The JIT vectorises a loop only if all its arrays share one index, so the rows of b are copied apart first. */
    private void byRows(Matrix a, Matrix b, Matrix c) {
        int count = c.columns();
        double[][] rows = spares.borrow(
                spare -> spare.length > b.rows() && spare[0].length >= count,
                () -> new double[Math.max(b.rows(), 255) + 1][Math.max(count, 256)]);
        for (int k = 0; k < b.rows(); k++)
            System.arraycopy(b.values(), b.from() + k * b.rowStride(), rows[k], 0, count);
        double[] sums = rows[b.rows()];
        double[] left = a.values();
        int step = a.columnStride();
        for (int i = 0; i < c.rows(); i++) {
            Arrays.fill(sums, 0, count, 0);
            int k = 0;
            int at = a.from() + i * a.rowStride();
            for (; k + 3 < b.rows(); k += 4, at += 4 * step) {
                addFour(
                        left[at],
                        rows[k],
                        left[at + step],
                        rows[k + 1],
                        left[at + 2 * step],
                        rows[k + 2],
                        left[at + 3 * step],
                        rows[k + 3],
                        sums,
                        count);
            }
            for (; k < b.rows(); k++, at += step) addOne(left[at], rows[k], sums, count);
            System.arraycopy(sums, 0, c.values(), c.from() + i * c.rowStride(), count);
        }
        spares.giveBack(rows);
    }

    static void addFour(
            double p,
            double[] w,
            double q,
            double[] x,
            double r,
            double[] y,
            double s,
            double[] z,
            double[] sums,
            int count) {
        for (int j = 0; j < count; j++)
            sums[j] = Math.fma(s, z[j], Math.fma(r, y[j], Math.fma(q, x[j], Math.fma(p, w[j], sums[j]))));
    }

    private static void addOne(double factor, double[] row, double[] sums, int count) {
        for (int j = 0; j < count; j++) sums[j] = Math.fma(factor, row[j], sums[j]);
    }

    /** Two rows by four columns in registers. At an edge, the last row or column is simply computed again. */
    private static void multiplyTile(Matrix a, Matrix b, Matrix c, int i0, int j0) {
        int i1 = Math.min(i0 + 1, c.rows() - 1);
        int j1 = Math.min(j0 + 1, c.columns() - 1);
        int j2 = Math.min(j0 + 2, c.columns() - 1);
        int j3 = Math.min(j0 + 3, c.columns() - 1);
        double[] left = a.values();
        double[] right = b.values();
        int a0 = a.from() + i0 * a.rowStride();
        int a1 = a.from() + i1 * a.rowStride();
        int row = b.from();
        double s00 = 0, s01 = 0, s02 = 0, s03 = 0, s10 = 0, s11 = 0, s12 = 0, s13 = 0;
        for (int k = a.columns(); k > 0; k--, a0 += a.columnStride(), a1 += a.columnStride(), row += b.rowStride()) {
            s00 = Math.fma(left[a0], right[row + j0], s00);
            s01 = Math.fma(left[a0], right[row + j1], s01);
            s02 = Math.fma(left[a0], right[row + j2], s02);
            s03 = Math.fma(left[a0], right[row + j3], s03);
            s10 = Math.fma(left[a1], right[row + j0], s10);
            s11 = Math.fma(left[a1], right[row + j1], s11);
            s12 = Math.fma(left[a1], right[row + j2], s12);
            s13 = Math.fma(left[a1], right[row + j3], s13);
        }
        double[] out = c.values();
        int c0 = c.from() + i0 * c.rowStride();
        int c1 = c.from() + i1 * c.rowStride();
        out[c0 + j0] = s00;
        out[c0 + j1] = s01;
        out[c0 + j2] = s02;
        out[c0 + j3] = s03;
        out[c1 + j0] = s10;
        out[c1 + j1] = s11;
        out[c1 + j2] = s12;
        out[c1 + j3] = s13;
    }
}
