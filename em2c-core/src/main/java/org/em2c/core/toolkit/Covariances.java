package org.em2c.core.toolkit;

import static org.em2c.core.internal.numerics.Elementary.pow;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.stream.IntStream;
import org.em2c.core.internal.numerics.LinearAlgebra;
import org.em2c.core.internal.numerics.Matrix;

/**
 * The matrix arithmetic of {@link PreconditionerFit}. Deviations have a row for each coordinate, and square matrices
 * are flat arrays.
 */
final class Covariances {
    /** Added to both covariances, relative to their mean variance, so that unseen directions keep a stretch of 1. */
    private static final double RIDGE = 1e-10;

    private Covariances() {}

    /** Returns G^−½ (G^½ X G^½)^½ G^−½, the solution of Σ G Σ = X. */
    static double[] geometricMean(double[] ofDraws, double[] ofGradients, int order) {
        double ridge = 0;
        for (int j = 0; j < order; j++) ridge += RIDGE * ofDraws[j * order + j] / order;
        for (int j = 0; j < order; j++) {
            ofDraws[j * order + j] += ridge;
            ofGradients[j * order + j] += ridge;
        }
        LinearAlgebra.Eigen slopes = LinearAlgebra.symmetricEigen(ofGradients, order);
        double[] inner = sandwich(power(slopes, 0.5, ridge), ofDraws, order);
        return sandwich(
                power(slopes, -0.5, ridge),
                power(LinearAlgebra.symmetricEigen(inner, order), 0.5, ridge * ridge),
                order);
    }

    static double[] covariance(Matrix deviations) {
        int order = deviations.rows();
        int count = deviations.columns();
        double[] covariance = new double[order * order];
        for (int a = 0; a < order; a++) {
            for (int b = 0; b <= a; b++) {
                covariance[a * order + b] =
                        LANES.dot(deviations.values(), a * count, deviations.values(), b * count, count) / count;
                covariance[b * order + a] = covariance[a * order + b];
            }
        }
        return covariance;
    }

    /** Returns a power of a symmetric matrix, whose eigenvalues rounding may have taken below their known floor. */
    private static double[] power(LinearAlgebra.Eigen eigen, double exponent, double floor) {
        int order = eigen.values().length;
        Matrix vectors = rows(eigen, IntStream.range(0, order).toArray());
        Matrix scaled = Matrix.of(vectors.values().clone(), 0, order, order);
        for (int k = 0; k < order; k++) scaleRow(scaled, k, pow(Math.max(floor, eigen.values()[k]), exponent));
        return product(vectors.transposed(), scaled).values();
    }

    /** Returns ABA for symmetric A and B. */
    private static double[] sandwich(double[] outer, double[] inner, int order) {
        Matrix a = Matrix.of(outer, 0, order, order);
        double[] result =
                product(product(a, Matrix.of(inner, 0, order, order)), a).values();
        for (int i = 0; i < order; i++) {
            for (int j = 0; j < i; j++) result[j * order + i] = result[i * order + j];
        }
        return result;
    }

    static Matrix rows(LinearAlgebra.Eigen eigen, int[] indices) {
        int order = eigen.values().length;
        double[] values = new double[indices.length * order];
        for (int k = 0; k < indices.length; k++)
            System.arraycopy(eigen.vectors()[indices[k]], 0, values, k * order, order);
        return Matrix.of(values, 0, indices.length, order);
    }

    static Matrix product(Matrix a, Matrix b) {
        Matrix product = Matrix.of(new double[a.rows() * b.columns()], 0, a.rows(), b.columns());
        LANES.multiply(a, b, product);
        return product;
    }

    static void scaleRow(Matrix matrix, int row, double factor) {
        double[] values = matrix.values();
        for (int at = row * matrix.columns(); at < (row + 1) * matrix.columns(); at++)
            values[at] = factor == 0 ? 0 : factor * values[at];
    }

    static double rootMeanSquare(Matrix matrix, int row) {
        int from = row * matrix.columns();
        return Math.sqrt(LANES.dot(matrix.values(), from, matrix.values(), from, matrix.columns()) / matrix.columns());
    }

    static double trace(Matrix deviations) {
        return PortableMath.dot(deviations.values(), deviations.values());
    }
}
