package org.em2c.core.internal.numerics;

import java.util.Arrays;
import java.util.Optional;
import org.ojalgo.matrix.decomposition.Cholesky;
import org.ojalgo.matrix.decomposition.Eigenvalue;
import org.ojalgo.matrix.store.MatrixStore;
import org.ojalgo.matrix.store.R064Store;

/**
 * Dense linear algebra on square matrices held row by row in flat arrays. It is ojAlgo's, on the calling thread, and
 * leaves ojAlgo's settings as the host program has them. Orders 1 and 2 have closed forms, which spare runs on planar
 * blocks the half second that ojAlgo takes to load.
 */
public final class LinearAlgebra {
    private LinearAlgebra() {}

    /** The lower-triangular L with LLᵀ = A, and its inverse. */
    public record Root(double[] lower, double[] inverse) {}

    /** Returns the Cholesky root of a symmetric matrix, or nothing if it is not positive definite. */
    public static Optional<Root> cholesky(double[] matrix, int order) {
        for (int j = 0; j < order; j++) {
            if (!(matrix[j * order + j] > 0 && matrix[j * order + j] <= Double.MAX_VALUE)) return Optional.empty();
        }
        if (order > 2) return Library.cholesky(matrix, order);
        double a = Math.sqrt(matrix[0]);
        if (order == 1) return Optional.of(new Root(new double[] {a}, new double[] {1 / a}));
        double b = matrix[2] / a;
        double c = Math.sqrt(matrix[3] - b * b);
        return c > 0
                ? Optional.of(new Root(new double[] {a, 0, b, c}, new double[] {1 / a, 0, -b / (a * c), 1 / c}))
                : Optional.empty();
    }

    /** The eigenvalues of a symmetric matrix from the largest, and the unit eigenvector of each. */
    public record Eigen(double[] values, double[][] vectors) {}

    /** Returns the eigenvalues and eigenvectors of a symmetric matrix of finite numbers. */
    public static Eigen symmetricEigen(double[] matrix, int order) {
        return Library.symmetricEigen(matrix, order);
    }

    /** Holds all uses of ojAlgo, so that it loads only when one is reached. */
    private static final class Library {
        /**
         * ojAlgo picks an algorithm by a typical size. For a small one it picks those on plain arrays, which work at
         * any size, and neither start threads nor read its global settings.
         */
        private static final int TYPICAL_ORDER = 2;

        static Eigen symmetricEigen(double[] matrix, int order) {
            R064Store store = R064Store.FACTORY.make(order, order);
            System.arraycopy(matrix, 0, store.data, 0, store.data.length);
            Eigenvalue<Double> eigen = Eigenvalue.R064.make(TYPICAL_ORDER, true);
            if (!eigen.decompose(store)) throw new IllegalArgumentException("the matrix has no eigenvectors");
            MatrixStore<Double> diagonal = eigen.getD(), columns = eigen.getV();
            double[] values = new double[order];
            Arrays.setAll(values, k -> diagonal.doubleValue(k, k));
            int[] descending = VectorOps.descendingOrder(values);
            double[][] vectors = new double[order][order];
            for (int k = 0; k < order; k++) {
                for (int j = 0; j < order; j++) vectors[k][j] = columns.doubleValue(j, descending[k]);
            }
            return new Eigen(VectorOps.select(values, descending), vectors);
        }

        /** Factors the correlation matrix, so that coordinates may differ in scale by any amount. */
        static Optional<Root> cholesky(double[] matrix, int order) {
            double[] sd = new double[order];
            Arrays.setAll(sd, j -> Math.sqrt(matrix[j * order + j]));
            R064Store correlation = R064Store.FACTORY.make(order, order);
            for (int i = 0; i < order; i++) {
                for (int j = 0; j < order; j++) correlation.set(i, j, matrix[i * order + j] / (sd[i] * sd[j]));
            }
            Cholesky<Double> cholesky = Cholesky.R064.make(TYPICAL_ORDER, TYPICAL_ORDER);
            if (!cholesky.decompose(correlation) || !cholesky.isSPD()) return Optional.empty();
            MatrixStore<Double> lower = cholesky.getL();
            double[] factor = new double[order * order];
            Arrays.setAll(factor, at -> lower.doubleValue(at / order, at % order));
            Root root = new Root(new double[order * order], new double[order * order]);
            // Forward substitution, since the one that ojAlgo exports starts threads.
            double[] column = new double[order];
            for (int j = 0; j < order; j++) {
                for (int i = j; i < order; i++) {
                    double known = 0;
                    for (int k = j; k < i; k++) known += factor[i * order + k] * column[k];
                    column[i] = ((i == j ? 1 : 0) - known) / factor[i * order + i];
                    root.lower[i * order + j] = factor[i * order + j] * sd[i];
                    root.inverse[i * order + j] = column[i] / sd[j];
                }
            }
            return Arrays.stream(root.inverse).allMatch(Double::isFinite) ? Optional.of(root) : Optional.empty();
        }
    }
}
