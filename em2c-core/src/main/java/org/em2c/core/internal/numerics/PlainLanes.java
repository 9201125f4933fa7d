package org.em2c.core.internal.numerics;

import java.util.Arrays;

/** The loops of {@link Lanes} in plain Java. This version defines their bits. */
final class PlainLanes implements Lanes {
    /** Shorter and longer runs of values take their exponentials one at a time. */
    private static final int SHORTEST_IN_PASSES = 24;

    private static final int LONGEST_IN_PASSES = 1 << 15;

    private final PlainProduct product = new PlainProduct();

    @Override
    public void exp(double[] values, int from, int count) {
        int to = from + count;
        if (count < SHORTEST_IN_PASSES || from > count || to > LONGEST_IN_PASSES) {
            for (int i = from; i < to; i++) values[i] = Elementary.exp(values[i]);
            return;
        }
        // The JIT vectorises the first two passes, but would not vectorise them joined to the third.
        double[] rounded = new double[to];
        reduce(values, rounded, from, to);
        expand(values, from, to);
        scale(values, rounded, from, to);
    }

    private static void reduce(double[] values, double[] rounded, int from, int to) {
        for (int i = from; i < to; i++) {
            double x = Math.min(Elementary.EXP_HIGHEST, Math.max(Elementary.EXP_LOWEST, values[i]));
            double round = Elementary.rounded(x);
            rounded[i] = round;
            values[i] = Elementary.remainder(x, round);
        }
    }

    private static void expand(double[] values, int from, int to) {
        for (int i = from; i < to; i++) values[i] = Elementary.series(values[i]);
    }

    private static void scale(double[] values, double[] rounded, int from, int to) {
        for (int i = from; i < to; i++) values[i] *= Elementary.power(rounded[i]);
    }

    @Override
    public void exponentiate(double[][] terms, int rows, int count, double[] peak, double[] total) {
        Arrays.fill(peak, 0, count, -Double.MAX_VALUE);
        Arrays.fill(total, 0, count, 0);
        for (int k = 0; k < rows; k++) raise(peak, terms[k], count);
        for (int k = 0; k < rows; k++) {
            add(terms[k], -1, peak, count);
            exp(terms[k], 0, count);
            add(total, 1, terms[k], count);
        }
    }

    private static void raise(double[] peak, double[] values, int count) {
        for (int i = 0; i < count; i++) peak[i] = Math.max(peak[i], values[i]);
    }

    static void add(double[] into, double factor, double[] values, int count) {
        for (int i = 0; i < count; i++) into[i] += factor * values[i];
    }

    /** Does what {@link #exponentiate} does for a few columns, one at a time. */
    static void exponentiateColumns(double[][] terms, int rows, int from, int to, double[] peak, double[] total) {
        for (int i = from; i < to; i++) {
            double highest = -Double.MAX_VALUE, sum = 0;
            for (int k = 0; k < rows; k++) highest = Math.max(highest, terms[k][i]);
            for (int k = 0; k < rows; k++) {
                terms[k][i] = Elementary.exp(terms[k][i] - highest);
                sum += terms[k][i];
            }
            peak[i] = highest;
            total[i] = sum;
        }
    }

    /** With the odds e = exp(−|x|), log σ(x) is min(x, 0) − log(1 + e), and the logs are taken of one product. */
    @Override
    public double logSigmoids(double[] values, int from, int count, double[] scratch) {
        int whole = count - count % PARTS;
        for (int i = 0; i < whole; i++) scratch[i] = -Math.abs(values[from + i]);
        exp(scratch, 0, whole);
        double[] parts = new double[2 * PARTS];
        Arrays.fill(parts, PARTS, 2 * PARTS, 1);
        for (int i = 0; i < whole; i++) addLogSigmoid(values, from + i, scratch[i], parts, i % PARTS);
        return finishLogSigmoids(values, from + whole, count - whole, parts);
    }

    /** Takes the running sums, followed by the running products, and the values that are left. */
    static double finishLogSigmoids(double[] values, int from, int count, double[] parts) {
        for (int i = 0; i < count; i++)
            addLogSigmoid(values, from + i, Elementary.exp(-Math.abs(values[from + i])), parts, i);
        double sum = 0, product = 1;
        for (int part = 0; part < PARTS; part++) {
            sum += parts[part];
            product *= parts[PARTS + part];
        }
        return sum - Elementary.log(product);
    }

    private static void addLogSigmoid(double[] values, int at, double odds, double[] parts, int part) {
        long negative = openIfPositive(-values[at]);
        parts[part] += Double.longBitsToDouble(Double.doubleToRawLongBits(values[at]) & negative);
        parts[PARTS + part] *= 1 + odds;
        values[at] = Math.max(odds, (double) -negative) / (1 + odds);
    }

    @Override
    public void addColumnDots(double factor, double[] a, double[] b, double[] into) {
        if (into.length < PARTS) {
            addColumnDots(factor, a, b, into, 0);
            return;
        }
        for (int row = 0; row < a.length; row += into.length) {
            for (int i = 0; i < into.length; i++) into[i] += factor * a[row + i] * b[row + i];
        }
    }

    /** Does so for the last few columns, one at a time. */
    static void addColumnDots(double factor, double[] a, double[] b, double[] into, int from) {
        for (int i = from; i < into.length; i++) {
            double sum = into[i];
            for (int k = i; k < a.length; k += into.length) sum += factor * a[k] * b[k];
            into[i] = sum;
        }
    }

    @Override
    public double dot(double[] a, int aFrom, double[] b, int bFrom, int count) {
        int whole = count - count % PARTS;
        double total = 0;
        for (int part = 0; part < PARTS; part += 4) {
            double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
            for (int i = part; i < whole; i += PARTS) {
                s0 = Math.fma(a[aFrom + i], b[bFrom + i], s0);
                s1 = Math.fma(a[aFrom + i + 1], b[bFrom + i + 1], s1);
                s2 = Math.fma(a[aFrom + i + 2], b[bFrom + i + 2], s2);
                s3 = Math.fma(a[aFrom + i + 3], b[bFrom + i + 3], s3);
            }
            total = total + s0 + s1 + s2 + s3;
        }
        return finishDot(a, aFrom + whole, b, bFrom + whole, count - whole, total);
    }

    static double finishDot(double[] a, int aFrom, double[] b, int bFrom, int count, double start) {
        double total = start;
        for (int i = 0; i < count; i++) total = Math.fma(a[aFrom + i], b[bFrom + i], total);
        return total;
    }

    @Override
    public void moments(double[] w, double[] x, double xCentre, double[] y, double yCentre, int count, double[] into) {
        int whole = count - count % PARTS;
        Arrays.fill(into, 0, 6, 0);
        for (int part = 0; part < PARTS; part++) addMoments(w, x, xCentre, y, yCentre, part, whole, PARTS, into);
        addMoments(w, x, xCentre, y, yCentre, whole, count, 1, into);
    }

    static void addMoments(
            double[] w,
            double[] x,
            double xCentre,
            double[] y,
            double yCentre,
            int from,
            int to,
            int stride,
            double[] into) {
        double sw = 0, sa = 0, sb = 0, saa = 0, sab = 0, sbb = 0;
        for (int i = from; i < to; i += stride) {
            double a = x[i] - xCentre;
            double b = y[i] - yCentre;
            double wa = w[i] * a;
            double wb = w[i] * b;
            sw += w[i];
            sa += wa;
            sb += wb;
            saa = Math.fma(wa, a, saa);
            sab = Math.fma(wa, b, sab);
            sbb = Math.fma(wb, b, sbb);
        }
        into[0] += sw;
        into[1] += sa;
        into[2] += sb;
        into[3] += saa;
        into[4] += sab;
        into[5] += sbb;
    }

    @Override
    public void multiply(Matrix a, Matrix b, Matrix c) {
        product.multiply(a, b, c);
    }

    @Override
    public void gate(
            double[] values, int valuesFrom, double[] gates, int gatesFrom, double[] into, int intoFrom, int count) {
        for (int i = 0; i < count; i++) {

            long open = openIfPositive(gates[gatesFrom + i]);
            into[intoFrom + i] = Double.longBitsToDouble(Double.doubleToRawLongBits(values[valuesFrom + i]) & open);
        }
    }

    @Override
    public void sumRectified(double[] weights, int from, Matrix rows, double[] into) {
        Arrays.fill(into, 0, rows.columns(), 0);
        for (int k = 0; k < rows.rows(); k++) {
            addRectified(weights[from + k], rows.values(), rows.from() + k * rows.rowStride(), into, rows.columns());
        }
    }

    private static void addRectified(double weight, double[] values, int from, double[] into, int count) {
        for (int j = 0; j < count; j++) {
            long open = openIfPositive(values[from + j]);
            into[j] = Math.fma(
                    weight, Double.longBitsToDouble(Double.doubleToRawLongBits(values[from + j]) & open), into[j]);
        }
    }

    @Override
    public boolean usesVectorApi() {
        return false;
    }

    /**
     * All ones for a positive number, and zero for any other or NaN. A branch would be mispredicted half of the time.
     */
    private static long openIfPositive(double value) {
        long bits = Double.doubleToRawLongBits(value);
        return ~(bits | (bits - 1) | (0x7ff0000000000000L - bits)) >> 63;
    }
}
