package org.em2c.bench.internal.targets.models;

import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;
import java.util.Optional;

/**
 * A singular value decomposition by one-sided Jacobi rotations. Unlike the usual bidiagonal method, it finds small
 * singular values to full relative accuracy, however the columns are scaled (Demmel and Veselić, "Jacobi's method is
 * more accurate than QR").
 *
 * @param left the left singular vectors; that of a zero singular value is zero
 * @param right the right singular vectors
 */
record SingularValues(double[][] left, double[] values, double[][] right) {
    /** Two columns count as orthogonal when the cosine of their angle is below this. */
    private static final double COSINE = 1e-14;

    /** A column has become zero when its length is below this share of the lengths that went into it. */
    private static final double VANISHED = 1e-15;

    private static final int MOST_SWEEPS = 60;

    /** Decomposes a matrix given by its columns, which it takes over. Returns nothing if the sweeps do not settle. */
    static Optional<SingularValues> of(double[][] columns) {
        int order = columns.length;
        double[][] right = new double[order][order];
        for (int j = 0; j < order; j++) right[j][j] = 1;
        double[] lengths =
                Arrays.stream(columns).mapToDouble(SingularValues::length).toArray();
        for (int sweep = 0; sweep < MOST_SWEEPS; sweep++) {
            boolean settled = true;
            for (int a = 0; a < order; a++) {
                double sources = 0;
                for (int j = 0; j < order; j++) sources += Math.abs(right[a][j]) * lengths[j];
                if (length(columns[a]) < VANISHED * sources) Arrays.fill(columns[a], 0);
                for (int b = a + 1; b < order; b++) settled &= !orthogonalise(columns, right, a, b);
            }
            if (settled) return Optional.of(normalised(columns, right));
        }
        return Optional.empty();
    }

    private static SingularValues normalised(double[][] columns, double[][] right) {
        double[] values =
                Arrays.stream(columns).mapToDouble(SingularValues::length).toArray();
        for (int j = 0; j < values.length; j++) {
            for (int i = 0; values[j] > 0 && i < columns[j].length; i++) columns[j][i] /= values[j];
        }
        return new SingularValues(columns, values, right);
    }

    /** Rotates two columns until they are orthogonal, and returns whether that was needed. */
    private static boolean orthogonalise(double[][] columns, double[][] right, int a, int b) {
        double first = length(columns[a]);
        double second = length(columns[b]);
        double product = LANES.dot(columns[a], 0, columns[b], 0, columns[a].length);
        if (Math.abs(product) <= COSINE * first * second) return false;
        double cotangent = (second - first) * (second + first) / (2 * product);
        double tangent = Math.copySign(1, cotangent) / (Math.abs(cotangent) + StrictMath.hypot(1, cotangent));
        double cosine = 1 / Math.sqrt(1 + tangent * tangent);
        rotate(columns[a], columns[b], cosine, cosine * tangent);
        rotate(right[a], right[b], cosine, cosine * tangent);
        return true;
    }

    private static void rotate(double[] x, double[] y, double cosine, double sine) {
        for (int i = 0; i < x.length; i++) {
            double kept = x[i];
            x[i] = cosine * kept - sine * y[i];
            y[i] = sine * kept + cosine * y[i];
        }
    }

    private static double length(double[] x) {
        return Math.sqrt(LANES.dot(x, 0, x, 0, x.length));
    }
}
