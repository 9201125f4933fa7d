package org.em2c.core.internal.numerics;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The loops of {@link FloatLanes} in the Vector API. A tile's sums are separate variables, since only those stay in
 * registers. Each tile fits in sixteen.
 */
final class VectorFloatLanes implements FloatLanes {
    private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED.length() > STRIP / 2
            ? FloatVector.SPECIES_512
            : FloatVector.SPECIES_PREFERRED;
    private static final int WIDTH = SPECIES.length();

    VectorFloatLanes() {
        if (WIDTH < 4) throw new UnsupportedOperationException("this processor has no vector instructions");
    }

    @Override
    public void multiply(FloatMatrix a, FloatMatrix b, FloatMatrix c) {
        for (int j = 0; j < c.columns(); j += 2 * WIDTH) {
            for (int i = 0; i < c.rows(); i += 6) multiplyTile(a, b, c, i, j);
        }
    }

    /** Six rows by two vectors. At the edge, the last row is simply computed again. */
    private static void multiplyTile(FloatMatrix a, FloatMatrix b, FloatMatrix c, int i0, int j) {
        int last = c.rows() - 1;
        int i1 = Math.min(i0 + 1, last), i2 = Math.min(i0 + 2, last), i3 = Math.min(i0 + 3, last);
        int i4 = Math.min(i0 + 4, last), i5 = Math.min(i0 + 5, last);
        float[] left = a.values(), right = b.values();
        int down = a.rowStride(), step = a.columnStride(), stride = b.rowStride();
        int a0 = i0 * down, a1 = i1 * down, a2 = i2 * down, a3 = i3 * down, a4 = i4 * down, a5 = i5 * down;
        FloatVector s00 = all(0), s01 = s00, s10 = s00, s11 = s00, s20 = s00, s21 = s00;
        FloatVector s30 = s00, s31 = s00, s40 = s00, s41 = s00, s50 = s00, s51 = s00;
        for (int k = a.columns(), column = 0, row = j; k > 0; k--, column += step, row += stride) {
            FloatVector b0 = at(right, row), b1 = at(right, row + WIDTH);
            FloatVector factor = all(left[column + a0]);
            s00 = factor.fma(b0, s00);
            s01 = factor.fma(b1, s01);
            factor = all(left[column + a1]);
            s10 = factor.fma(b0, s10);
            s11 = factor.fma(b1, s11);
            factor = all(left[column + a2]);
            s20 = factor.fma(b0, s20);
            s21 = factor.fma(b1, s21);
            factor = all(left[column + a3]);
            s30 = factor.fma(b0, s30);
            s31 = factor.fma(b1, s31);
            factor = all(left[column + a4]);
            s40 = factor.fma(b0, s40);
            s41 = factor.fma(b1, s41);
            factor = all(left[column + a5]);
            s50 = factor.fma(b0, s50);
            s51 = factor.fma(b1, s51);
        }
        float[] out = c.values();
        int next = c.rowStride();
        s00.intoArray(out, i0 * next + j);
        s01.intoArray(out, i0 * next + j + WIDTH);
        s10.intoArray(out, i1 * next + j);
        s11.intoArray(out, i1 * next + j + WIDTH);
        s20.intoArray(out, i2 * next + j);
        s21.intoArray(out, i2 * next + j + WIDTH);
        s30.intoArray(out, i3 * next + j);
        s31.intoArray(out, i3 * next + j + WIDTH);
        s40.intoArray(out, i4 * next + j);
        s41.intoArray(out, i4 * next + j + WIDTH);
        s50.intoArray(out, i5 * next + j);
        s51.intoArray(out, i5 * next + j + WIDTH);
    }

    @Override
    public void gate(float[] values, float[] gates, int count) {
        FloatVector zero = all(0);
        for (int i = 0; i < count; i += WIDTH)
            zero.blend(at(values, i), zero.lt(at(gates, i))).intoArray(values, i);
    }

    @Override
    public void squaredDistances(float[] maps, FloatMatrix points, FloatMatrix into) {
        for (int i = 0; i < points.columns(); i += 2 * WIDTH) {
            for (int k = 0; k < into.rows(); k += GROUP) distanceTile(maps, points, into, k, i);
        }
    }

    /** A group of centres by two vectors of points. */
    private static void distanceTile(float[] maps, FloatMatrix points, FloatMatrix into, int k, int i) {
        float[] values = points.values();
        int stride = points.rowStride(), step = 2 * into.rows();
        FloatVector s00 = all(0), s01 = s00, s10 = s00, s11 = s00, s20 = s00, s21 = s00;
        FloatVector s30 = s00, s31 = s00, s40 = s00, s41 = s00;
        for (int j = points.rows(), map = 2 * k, row = i; j > 0; j--, map += step, row += stride) {
            FloatVector x0 = at(values, row), x1 = at(values, row + WIDTH);
            FloatVector scale = all(maps[map]), shift = all(maps[map + 1]);
            FloatVector gap0 = scale.fma(x0, shift), gap1 = scale.fma(x1, shift);
            s00 = gap0.fma(gap0, s00);
            s01 = gap1.fma(gap1, s01);
            scale = all(maps[map + 2]);
            shift = all(maps[map + 3]);
            gap0 = scale.fma(x0, shift);
            gap1 = scale.fma(x1, shift);
            s10 = gap0.fma(gap0, s10);
            s11 = gap1.fma(gap1, s11);
            scale = all(maps[map + 4]);
            shift = all(maps[map + 5]);
            gap0 = scale.fma(x0, shift);
            gap1 = scale.fma(x1, shift);
            s20 = gap0.fma(gap0, s20);
            s21 = gap1.fma(gap1, s21);
            scale = all(maps[map + 6]);
            shift = all(maps[map + 7]);
            gap0 = scale.fma(x0, shift);
            gap1 = scale.fma(x1, shift);
            s30 = gap0.fma(gap0, s30);
            s31 = gap1.fma(gap1, s31);
            scale = all(maps[map + 8]);
            shift = all(maps[map + 9]);
            gap0 = scale.fma(x0, shift);
            gap1 = scale.fma(x1, shift);
            s40 = gap0.fma(gap0, s40);
            s41 = gap1.fma(gap1, s41);
        }
        float[] out = into.values();
        int next = into.rowStride(), first = k * next + i;
        s00.intoArray(out, first);
        s01.intoArray(out, first + WIDTH);
        s10.intoArray(out, first + next);
        s11.intoArray(out, first + next + WIDTH);
        s20.intoArray(out, first + 2 * next);
        s21.intoArray(out, first + 2 * next + WIDTH);
        s30.intoArray(out, first + 3 * next);
        s31.intoArray(out, first + 3 * next + WIDTH);
        s40.intoArray(out, first + 4 * next);
        s41.intoArray(out, first + 4 * next + WIDTH);
    }

    @Override
    public void powerSums(FloatMatrix weights, FloatMatrix points, float[] firsts, float[] seconds) {
        for (int j = 0; j < points.columns(); j += WIDTH) {
            for (int k = 0; k < weights.rows(); k += GROUP) powerTile(weights, points, firsts, seconds, k, j);
        }
    }

    /** A group of centres by one vector of coordinates. */
    private static void powerTile(
            FloatMatrix weights, FloatMatrix points, float[] firsts, float[] seconds, int k, int j) {
        float[] shares = weights.values(), values = points.values();
        int down = weights.rowStride(), stride = points.rowStride(), top = k * down;
        FloatVector f0 = all(0), f1 = f0, f2 = f0, f3 = f0, f4 = f0, s0 = f0, s1 = f0, s2 = f0, s3 = f0, s4 = f0;
        for (int i = top, end = top + points.rows(), row = j; i < end; i++, row += stride) {
            FloatVector x = at(values, row), square = x.mul(x);
            FloatVector weight = all(shares[i]);
            f0 = weight.fma(x, f0);
            s0 = weight.fma(square, s0);
            weight = all(shares[i + down]);
            f1 = weight.fma(x, f1);
            s1 = weight.fma(square, s1);
            weight = all(shares[i + 2 * down]);
            f2 = weight.fma(x, f2);
            s2 = weight.fma(square, s2);
            weight = all(shares[i + 3 * down]);
            f3 = weight.fma(x, f3);
            s3 = weight.fma(square, s3);
            weight = all(shares[i + 4 * down]);
            f4 = weight.fma(x, f4);
            s4 = weight.fma(square, s4);
        }
        int next = points.columns(), first = k * next + j;
        f0.intoArray(firsts, first);
        s0.intoArray(seconds, first);
        f1.intoArray(firsts, first + next);
        s1.intoArray(seconds, first + next);
        f2.intoArray(firsts, first + 2 * next);
        s2.intoArray(seconds, first + 2 * next);
        f3.intoArray(firsts, first + 3 * next);
        s3.intoArray(seconds, first + 3 * next);
        f4.intoArray(firsts, first + 4 * next);
        s4.intoArray(seconds, first + 4 * next);
    }

    private static FloatVector all(float value) {
        return FloatVector.broadcast(SPECIES, value);
    }

    private static FloatVector at(float[] values, int index) {
        return FloatVector.fromArray(SPECIES, values, index);
    }
}
