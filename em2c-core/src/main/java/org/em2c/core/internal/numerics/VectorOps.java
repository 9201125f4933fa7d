package org.em2c.core.internal.numerics;

import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Arithmetic on vectors, as plain loops that the JIT vectorises. Only {@link #add} and {@link #multiply} change an
 * argument.
 */
public final class VectorOps {
    private VectorOps() {}

    public static double[] filled(int size, double value) {
        double[] vector = new double[size];
        Arrays.fill(vector, value);
        return vector;
    }

    /** Returns (values − centre) × factor. */
    public static double[] scaled(double[] values, double centre, double factor) {
        double[] vector = new double[values.length];
        for (int i = 0; i < vector.length; i++) vector[i] = (values[i] - centre) * factor;
        return vector;
    }

    /** Returns the product entry by entry. */
    public static double[] product(double[] a, double[] b) {
        double[] vector = new double[a.length];
        for (int i = 0; i < vector.length; i++) vector[i] = a[i] * b[i];
        return vector;
    }

    /** Returns the quotient entry by entry. */
    public static double[] quotient(double[] a, double[] b) {
        double[] vector = new double[a.length];
        for (int i = 0; i < vector.length; i++) vector[i] = a[i] / b[i];
        return vector;
    }

    /** Returns each entry, or the nearer limit where it lies outside them. */
    public static double[] clamped(double[] values, double low, double high) {
        double[] vector = new double[values.length];
        for (int i = 0; i < vector.length; i++) vector[i] = Math.max(low, Math.min(high, values[i]));
        return vector;
    }

    /** Returns exp(factor × values). */
    public static double[] exponentials(double[] values, double factor) {
        double[] vector = scaled(values, 0, factor);
        LANES.exp(vector, 0, vector.length);
        return vector;
    }

    /** Returns {@link Elementary#log} of each entry, in passes of which the JIT vectorises the longest. */
    public static double[] logarithms(double[] values) {
        double[] vector = new double[values.length], exponents = new double[values.length];
        boolean allNormal = true;
        for (int i = 0; i < vector.length; i++) {
            long exponent = Elementary.exponent(values[i]);
            vector[i] = Elementary.fraction(values[i], exponent);
            exponents[i] = (int) exponent;
            if (!Elementary.isNormal(values[i])) allNormal = false;
        }
        expandLogarithms(vector, exponents);
        for (int i = 0; !allNormal && i < vector.length; i++) vector[i] = Elementary.log(values[i]);
        return vector;
    }

    private static void expandLogarithms(double[] fractions, double[] exponents) {
        for (int i = 0; i < fractions.length; i++) fractions[i] = Elementary.seriesOfLog(fractions[i], exponents[i]);
    }

    /** Adds factor × values to a vector. */
    public static void add(double[] into, double factor, double[] values) {
        if (factor == 0) return;
        for (int i = 0; i < into.length; i++) into[i] += factor * values[i];
    }

    /** Multiplies a vector by another, entry by entry. */
    public static void multiply(double[] into, double[] factors) {
        for (int i = 0; i < into.length; i++) into[i] *= factors[i];
    }

    /** Returns from + length × direction. */
    public static double[] along(double[] from, double length, double[] direction) {
        double[] to = from.clone();
        add(to, length, direction);
        return to;
    }

    /** Returns the entries of one vector, then those of another. */
    public static double[] concat(double[] first, double[] second) {
        double[] both = Arrays.copyOf(first, first.length + second.length);
        System.arraycopy(second, 0, both, first.length, second.length);
        return both;
    }

    /** Returns the weights of a mixture of two discrete laws, in which the second has a given share. */
    public static double[] mixture(double[] first, double[] second, double share) {
        return concat(scaled(first, 0, 1 - share), scaled(second, 0, share));
    }

    /** Returns the entries at some indices. */
    public static double[] select(double[] values, int[] indices) {
        double[] chosen = new double[indices.length];
        for (int i = 0; i < chosen.length; i++) chosen[i] = values[indices[i]];
        return chosen;
    }

    /** Returns the sum, taken in order. */
    public static double sum(double[] values) {
        double total = 0;
        for (double value : values) total += value;
        return total;
    }

    public static double dot(double[] a, double[] b) {
        return LANES.dot(a, 0, b, 0, a.length);
    }

    /** Returns the index of the first largest value. */
    public static int argMax(double[] values) {
        int best = 0;
        for (int i = 1; i < values.length; i++) best = values[i] > values[best] ? i : best;
        return best;
    }

    /** Returns the indices from that of the largest value to that of the smallest. */
    public static int[] descendingOrder(double[] values) {
        return IntStream.range(0, values.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -values[i]))
                .mapToInt(i -> i)
                .toArray();
    }
}
