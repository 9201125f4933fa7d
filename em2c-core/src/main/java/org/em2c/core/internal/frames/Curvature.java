package org.em2c.core.internal.frames;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.em2c.api.Traits;
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.numerics.RowProducts;
import org.em2c.core.internal.numerics.VectorOps;

/** Minus the Hessian of a log density by central differences, in coordinates where the density is about 1 wide. */
final class Curvature {
    /** The spacings at which truncation and rounding err about equally, for gradients and for values. */
    private static final double GRADIENT_SPACING = 1e-4, VALUE_SPACING = 3e-4;

    private Curvature() {}

    /** Returns the evaluations that {@link #at} takes. */
    static long cost(Traits target) {
        long d = target.dimension();
        return target.hasGradient() ? 2 * d : d * d + d + 1;
    }

    /** Returns the whole matrix at a point, unless an entry is not finite. */
    static Optional<double[][]> at(BudgetedDensity density, double[] point) {
        double[][] axes = identity(point.length);
        double[][] matrix = density.hasGradient() ? times(density, point, axes) : fromValues(density, point, axes);
        return Optional.of(matrix).filter(Curvature::isFinite).map(Curvature::symmetric);
    }

    /** Returns its product with each of some unit vectors, for two gradients each. */
    static double[][] times(BudgetedDensity density, double[] point, double[][] vectors) {
        return Arrays.stream(vectors)
                .map(vector -> VectorOps.scaled(
                        VectorOps.along(
                                density.gradient(VectorOps.along(point, -GRADIENT_SPACING, vector)),
                                -1,
                                density.gradient(VectorOps.along(point, GRADIENT_SPACING, vector))),
                        0,
                        0.5 / GRADIENT_SPACING))
                .toArray(double[][]::new);
    }

    static double[][] identity(int order) {
        double[][] rows = new double[order][order];
        for (int j = 0; j < order; j++) rows[j][j] = 1;
        return rows;
    }

    static boolean isFinite(double[][] matrix) {
        return Arrays.stream(flat(matrix)).allMatch(Double::isFinite);
    }

    static double[][] symmetric(double[][] matrix) {
        double[][] rows = RowProducts.transposed(matrix, matrix.length);
        Arrays.setAll(rows, j -> VectorOps.scaled(VectorOps.along(rows[j], 1, matrix[j]), 0, 0.5));
        return rows;
    }

    static double[] flat(double[][] matrix) {
        return Arrays.stream(matrix).flatMapToDouble(Arrays::stream).toArray();
    }

    private static double[][] fromValues(BudgetedDensity density, double[] point, double[][] axes) {
        double centre = density.logDensity(point);
        ToDoubleFunction<double[]> along = direction -> {
            double[] ends = density.logDensities(
                    VectorOps.along(point, VALUE_SPACING, direction),
                    VectorOps.along(point, -VALUE_SPACING, direction));
            return ((centre - ends[0]) + (centre - ends[1])) / (VALUE_SPACING * VALUE_SPACING);
        };
        double[][] matrix = new double[point.length][point.length];
        for (int a = 0; a < point.length; a++) {
            matrix[a][a] = along.applyAsDouble(axes[a]);
            for (int b = 0; b < a; b++)
                matrix[a][b] = matrix[b][a] =
                        (along.applyAsDouble(VectorOps.along(axes[a], 1, axes[b])) - matrix[a][a] - matrix[b][b]) / 2;
        }
        return matrix;
    }
}
