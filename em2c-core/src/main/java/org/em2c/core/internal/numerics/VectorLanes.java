package org.em2c.core.internal.numerics;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.Vector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.jspecify.annotations.Nullable;

/**
 * The loops of {@link Lanes} in the Vector API. They use lane-wise arithmetic alone: {@code VectorOperators.EXP}
 * changes its bits when it is compiled, and {@code reduceLanes} promises no order. A running total is always the
 * argument of a method and never its receiver, whose class the JIT could not be sure of.
 */
final class VectorLanes implements Lanes {
    private static final VectorSpecies<Double> SPECIES =
            DoubleVector.SPECIES_PREFERRED.length() > PARTS ? DoubleVector.SPECIES_512 : DoubleVector.SPECIES_PREFERRED;
    static final int WIDTH = SPECIES.length();
    /** A cast to this tells the JIT the class of a vector. Left to its profile, it now and then allocates each one. */
    private static final Class<? extends Vector<Long>> LONGS =
            SPECIES.withLanes(long.class).vectorType();

    private static final Vector<Long> SHIFT = SPECIES.withLanes(long.class).broadcast(52);

    private final PlainLanes plain = new PlainLanes();

    VectorLanes() {
        if (WIDTH < 2) throw new UnsupportedOperationException("this processor has no vector instructions");
    }

    @Override
    public void exp(double[] values, int from, int count) {
        int whole = count - count % WIDTH;
        exp(values, from, from + whole, null, values);
        for (int i = from + whole; i < from + count; i++) values[i] = Elementary.exp(values[i]);
    }

    /** Given peaks, takes the exponentials relative to them, and adds each to its total in the same pass. */
    private static void exp(double[] values, int from, int to, double @Nullable [] peak, double[] total) {
        for (int i = from; i < to; i += WIDTH) {
            DoubleVector x = peak == null ? at(values, i) : at(values, i).sub(at(peak, i));
            DoubleVector rounded = x.fma(all(Elementary.LOG2_E), all(Elementary.ROUNDER));
            DoubleVector k = rounded.sub(all(Elementary.ROUNDER));
            DoubleVector r = k.fma(all(-Elementary.LN2_LOW), k.fma(all(-Elementary.LN2_HIGH), x));
            DoubleVector square = r.mul(r);
            DoubleVector even = square.fma(all(Elementary.E12), all(Elementary.E10))
                    .fma(square, all(Elementary.E8))
                    .fma(square, all(Elementary.E6))
                    .fma(square, all(Elementary.E4))
                    .fma(square, all(Elementary.E2));
            DoubleVector odd = square.fma(all(Elementary.E11), all(Elementary.E9))
                    .fma(square, all(Elementary.E7))
                    .fma(square, all(Elementary.E5))
                    .fma(square, all(Elementary.E3));
            DoubleVector scale = LONGS.cast(
                            LONGS.cast(rounded.reinterpretAsLongs()).lanewise(VectorOperators.LSHL, SHIFT))
                    .reinterpretAsDoubles();
            // The ends are mended afterwards, since clamping x first would hold up the series.
            DoubleVector y = odd.fma(r, even)
                    .fma(square, r)
                    .add(all(1))
                    .mul(scale)
                    .blend(all(0), x.lt(all(Elementary.EXP_LOWEST)))
                    .blend(
                            all(Double.POSITIVE_INFINITY),
                            all(Elementary.EXP_HIGHEST).lt(x));
            y.intoArray(values, i);
            if (peak != null) at(total, i).add(y).intoArray(total, i);
        }
    }

    @Override
    public void exponentiate(double[][] terms, int rows, int count, double[] peak, double[] total) {
        int room = Math.min(peak.length, total.length);
        for (int k = 0; k < rows; k++) room = Math.min(room, terms[k].length);
        int end = Math.min(count + WIDTH - 1, room) / WIDTH * WIDTH;
        Arrays.fill(peak, 0, end, -Double.MAX_VALUE);
        Arrays.fill(total, 0, end, 0);
        for (int k = 0; k < rows; k += 2) raise(peak, terms[k], terms[Math.min(k + 1, rows - 1)], end);
        for (int k = 0; k < rows; k++) exp(terms[k], 0, end, peak, total);
        PlainLanes.exponentiateColumns(terms, rows, end, count, peak, total);
    }

    private static void raise(double[] peak, double[] first, double[] second, int end) {
        for (int i = 0; i < end; i += WIDTH)
            at(first, i).max(at(second, i)).max(at(peak, i)).intoArray(peak, i);
    }

    @Override
    public double logSigmoids(double[] values, int from, int count, double[] scratch) {
        int whole = count - count % PARTS;
        for (int i = 0; i < whole; i += WIDTH) at(values, from + i).abs().neg().intoArray(scratch, i);
        exp(scratch, 0, whole);
        double[] parts = new double[2 * PARTS];
        for (int part = 0; part < PARTS; part += WIDTH) {
            DoubleVector zero = all(0), one = all(1), negatives = zero, product = one;
            for (int i = part; i < whole; i += PARTS) {
                DoubleVector x = at(values, from + i), odds = at(scratch, i), sum = one.add(odds);
                VectorMask<Double> negative = x.lt(zero);
                negatives = zero.blend(x, negative).add(negatives);
                product = sum.mul(product);
                odds.blend(one, negative).div(sum).intoArray(values, from + i);
            }
            negatives.intoArray(parts, part);
            product.intoArray(parts, PARTS + part);
        }
        return PlainLanes.finishLogSigmoids(values, from + whole, count - whole, parts);
    }

    @Override
    public void addColumnDots(double factor, double[] a, double[] b, double[] into) {
        int whole = into.length - into.length % WIDTH;
        DoubleVector scale = all(factor);
        for (int i = 0; i < whole; i += WIDTH) {
            DoubleVector sum = at(into, i);
            for (int k = i; k < a.length; k += into.length)
                sum = at(a, k).mul(scale).mul(at(b, k)).add(sum);
            sum.intoArray(into, i);
        }
        PlainLanes.addColumnDots(factor, a, b, into, whole);
    }

    @Override
    public double dot(double[] a, int aFrom, double[] b, int bFrom, int count) {
        int whole = count - count % PARTS;
        double[] parts = new double[PARTS];
        for (int part = 0; part < PARTS; part += WIDTH) {
            DoubleVector sum = all(0);
            for (int i = part; i < whole; i += PARTS) {
                sum = at(a, aFrom + i).fma(at(b, bFrom + i), sum);
            }
            sum.intoArray(parts, part);
        }
        return PlainLanes.finishDot(a, aFrom + whole, b, bFrom + whole, count - whole, total(parts, 0));
    }

    @Override
    public void moments(double[] w, double[] x, double xCentre, double[] y, double yCentre, int count, double[] into) {
        int whole = count - count % PARTS;
        double[] parts = new double[6 * PARTS];
        for (int part = 0; part < PARTS; part += WIDTH) partMoments(w, x, xCentre, y, yCentre, part, whole, parts);
        for (int m = 0; m < 6; m++) into[m] = total(parts, m * PARTS);
        PlainLanes.addMoments(w, x, xCentre, y, yCentre, whole, count, 1, into);
    }

    private static void partMoments(
            double[] w, double[] x, double xCentre, double[] y, double yCentre, int part, int to, double[] parts) {
        DoubleVector sw = all(0);
        DoubleVector sa = sw, sb = sw, saa = sw, sab = sw, sbb = sw;
        DoubleVector xc = all(xCentre);
        DoubleVector yc = all(yCentre);
        for (int i = part; i < to; i += PARTS) {
            DoubleVector weight = at(w, i);
            DoubleVector a = at(x, i).sub(xc);
            DoubleVector b = at(y, i).sub(yc);
            DoubleVector wa = weight.mul(a);
            DoubleVector wb = weight.mul(b);
            sw = weight.add(sw);
            sa = wa.add(sa);
            sb = wb.add(sb);
            saa = wa.fma(a, saa);
            sab = wa.fma(b, sab);
            sbb = wb.fma(b, sbb);
        }
        sw.intoArray(parts, part);
        sa.intoArray(parts, PARTS + part);
        sb.intoArray(parts, 2 * PARTS + part);
        saa.intoArray(parts, 3 * PARTS + part);
        sab.intoArray(parts, 4 * PARTS + part);
        sbb.intoArray(parts, 5 * PARTS + part);
    }

    @Override
    public void multiply(Matrix a, Matrix b, Matrix c) {
        if (c.columns() < WIDTH) plain.multiply(a, b, c);
        else VectorProduct.multiply(a, b, c);
    }

    @Override
    public void gate(
            double[] values, int valuesFrom, double[] gates, int gatesFrom, double[] into, int intoFrom, int count) {
        int whole = count - count % WIDTH;
        DoubleVector zero = all(0);
        for (int i = 0; i < whole; i += WIDTH) {
            zero.blend(at(values, valuesFrom + i), zero.lt(at(gates, gatesFrom + i)))
                    .intoArray(into, intoFrom + i);
        }
        plain.gate(values, valuesFrom + whole, gates, gatesFrom + whole, into, intoFrom + whole, count - whole);
    }

    @Override
    public void sumRectified(double[] weights, int from, Matrix rows, double[] into) {
        int last = rows.columns() - WIDTH;
        if (last < 0) plain.sumRectified(weights, from, rows, into);
        for (int j = 0; last >= 0 && j < rows.columns(); j += 2 * WIDTH) {
            sumRectifiedPair(weights, from, rows, Math.min(j, last), Math.min(j + WIDTH, last), into);
        }
    }

    private static void sumRectifiedPair(double[] weights, int from, Matrix rows, int j0, int j1, double[] into) {
        DoubleVector zero = all(0);
        DoubleVector s0 = zero, s1 = zero;
        for (int k = 0, row = rows.from(); k < rows.rows(); k++, row += rows.rowStride()) {
            DoubleVector weight = all(weights[from + k]);
            DoubleVector x0 = at(rows.values(), row + j0);
            DoubleVector x1 = at(rows.values(), row + j1);
            s0 = weight.fma(zero.blend(x0, zero.lt(x0)), s0);
            s1 = weight.fma(zero.blend(x1, zero.lt(x1)), s1);
        }
        s0.intoArray(into, j0);
        s1.intoArray(into, j1);
    }

    @Override
    public boolean usesVectorApi() {
        return true;
    }

    static DoubleVector at(double[] values, int index) {
        return DoubleVector.fromArray(SPECIES, values, index);
    }

    static DoubleVector all(double value) {
        return DoubleVector.broadcast(SPECIES, value);
    }

    private static double total(double[] parts, int from) {
        double total = 0;
        for (int part = 0; part < PARTS; part++) total += parts[from + part];
        return total;
    }
}
