package org.em2c.core.internal.numerics;

import java.util.Arrays;

/**
 * The loops of {@link FloatLanes} in plain Java. This version defines their bits. The JIT vectorises a loop only if all
 * its arrays share one index, so rows are copied apart first.
 */
final class PlainFloatLanes implements FloatLanes {
    @Override
    public void multiply(FloatMatrix a, FloatMatrix b, FloatMatrix c) {
        float[][] rows = new float[b.rows()][b.columns()];
        for (int k = 0; k < rows.length; k++) read(b, k, rows[k]);
        float[] sums = new float[c.columns()];
        float[] factors = new float[rows.length];
        for (int i = 0; i < c.rows(); i++) {
            Arrays.fill(sums, 0);
            for (int k = 0; k < rows.length; k++) factors[k] = a.values()[i * a.rowStride() + k * a.columnStride()];
            int k = 0;
            for (; k + 3 < rows.length; k += 4) addFour(factors, rows, k, sums);
            for (; k < rows.length; k++) add(factors[k], rows[k], sums);
            System.arraycopy(sums, 0, c.values(), i * c.rowStride(), sums.length);
        }
    }

    @Override
    public void gate(float[] values, float[] gates, int count) {
        for (int i = 0; i < count; i++) {
            // All ones for a positive number, and zero for any other or NaN. A branch would often be mispredicted.
            int bits = Float.floatToRawIntBits(gates[i]);
            int open = ~(bits | (bits - 1) | (0x7f800000 - bits)) >> 31;
            values[i] = Float.intBitsToFloat(Float.floatToRawIntBits(values[i]) & open);
        }
    }

    @Override
    public void squaredDistances(float[] maps, FloatMatrix points, FloatMatrix into) {
        float[][] sums = new float[into.rows()][points.columns()];
        float[] row = new float[points.columns()];
        for (int j = 0, at = 0; j < points.rows(); j++) {
            read(points, j, row);
            for (int k = 0; k < sums.length; k++, at += 2) addSquares(maps[at], row, maps[at + 1], sums[k]);
        }
        for (int k = 0; k < sums.length; k++)
            System.arraycopy(sums[k], 0, into.values(), k * into.rowStride(), row.length);
    }

    @Override
    public void powerSums(FloatMatrix weights, FloatMatrix points, float[] firsts, float[] seconds) {
        FloatMatrix squares = FloatMatrix.zeros(points.rows(), points.rowStride());
        square(points.values(), squares.values());
        int width = points.columns();
        multiply(weights, points, new FloatMatrix(firsts, weights.rows(), width, width, 1));
        multiply(
                weights,
                squares.corner(points.rows(), width),
                new FloatMatrix(seconds, weights.rows(), width, width, 1));
    }

    private static void read(FloatMatrix matrix, int row, float[] into) {
        System.arraycopy(matrix.values(), row * matrix.rowStride(), into, 0, into.length);
    }

    private static void square(float[] values, float[] into) {
        for (int i = 0; i < into.length; i++) into[i] = values[i] * values[i];
    }

    private static void add(float factor, float[] row, float[] sums) {
        for (int i = 0; i < sums.length; i++) sums[i] = Math.fma(factor, row[i], sums[i]);
    }

    private static void addFour(float[] factors, float[][] rows, int k, float[] sums) {
        float p = factors[k], q = factors[k + 1], r = factors[k + 2], s = factors[k + 3];
        float[] w = rows[k], x = rows[k + 1], y = rows[k + 2], z = rows[k + 3];
        for (int i = 0; i < sums.length; i++)
            sums[i] = Math.fma(s, z[i], Math.fma(r, y[i], Math.fma(q, x[i], Math.fma(p, w[i], sums[i]))));
    }

    private static void addSquares(float scale, float[] row, float shift, float[] sums) {
        for (int i = 0; i < sums.length; i++) {
            float gap = Math.fma(scale, row[i], shift);
            sums[i] = Math.fma(gap, gap, sums[i]);
        }
    }
}
