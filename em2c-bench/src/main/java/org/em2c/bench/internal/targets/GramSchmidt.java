package org.em2c.bench.internal.targets;

import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;

/**
 * The QR decomposition by Gram–Schmidt with reorthogonalisation. It defines targets, so it is done here in a fixed
 * order of operations: an upgrade of a library must not change a benchmark.
 */
public final class GramSchmidt {
    /** A column counts as dependent when the others leave less than this share of its length, which is rounding. */
    private static final double DEPENDENT = 1e-14;

    private GramSchmidt() {}

    /**
     * Overwrites the columns with those of Q, and returns R row by row. The diagonal of R is positive, except that a
     * column which depends on earlier ones becomes zero, and so does its row of R.
     */
    public static double[] orthonormalise(double[][] columns) {
        int order = columns.length;
        double[] upper = new double[order * order];
        for (int j = 0; j < order; j++) {
            double[] column = columns[j];
            double before = Math.sqrt(dot(column, column));
            for (int pass = 0; pass < 2; pass++) {
                for (int i = 0; i < j; i++) {
                    double overlap = dot(columns[i], column);
                    subtract(overlap, columns[i], column);
                    upper[i * order + j] += overlap;
                }
            }
            double length = Math.sqrt(dot(column, column));
            boolean independent = length > DEPENDENT * before;
            upper[j * order + j] = independent ? length : 0;
            Arrays.setAll(column, i -> independent ? column[i] / length : 0);
        }
        return upper;
    }

    private static double dot(double[] a, double[] b) {
        return LANES.dot(a, 0, b, 0, a.length);
    }

    private static void subtract(double factor, double[] values, double[] from) {
        for (int i = 0; i < from.length; i++) from[i] -= factor * values[i];
    }
}
