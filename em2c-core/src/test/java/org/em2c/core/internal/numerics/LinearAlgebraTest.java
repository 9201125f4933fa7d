package org.em2c.core.internal.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.ojalgo.OjAlgoUtils;

class LinearAlgebraTest {
    /** Returns the matrix with entries min(i, j), counted from 1. Its Cholesky root is a triangle of ones. */
    private static double[] brownian(int order) {
        double[] matrix = new double[order * order];
        Arrays.setAll(matrix, at -> 1 + Math.min(at / order, at % order));
        return matrix;
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 40})
    void factorsTheCovarianceOfABrownianMotion(int order) {
        LinearAlgebra.Root root = LinearAlgebra.cholesky(brownian(order), order).orElseThrow();
        LinearAlgebra.Eigen eigen = LinearAlgebra.symmetricEigen(brownian(order), order);
        for (int i = 0; i < order; i++) {
            double angle = (2 * i + 1) * Math.PI / (2 * order + 1);
            assertThat(eigen.values()[i]).isCloseTo(1 / square(2 * Math.sin(angle / 2)), withinPercentage(1e-8));
            for (int j = 0; j < order; j++) {
                assertThat(root.lower()[i * order + j]).isCloseTo(j <= i ? 1 : 0, within(1e-10));
                assertThat(root.inverse()[i * order + j]).isCloseTo(j == i ? 1 : j == i - 1 ? -1 : 0, within(1e-10));
                assertThat(Math.abs(eigen.vectors()[i][j]))
                        .isCloseTo(Math.abs(2 * Math.sin((j + 1) * angle)) / Math.sqrt(2 * order + 1), within(1e-8));
            }
        }
    }

    @Test
    void refusesAnIndefiniteMatrix() {
        double[] matrix = brownian(40);
        matrix[matrix.length - 1] = 38;
        assertThat(LinearAlgebra.cholesky(matrix, 40)).isEmpty();
    }

    @Test
    void leavesTheHostAlone() {
        assertThat(LinearAlgebra.cholesky(brownian(400), 400)).isPresent();
        LinearAlgebra.symmetricEigen(brownian(300), 300);
        assertThat(OjAlgoUtils.ENVIRONMENT.threads)
                .isEqualTo(Runtime.getRuntime().availableProcessors());
        assertThat(System.getProperties().stringPropertyNames()).noneMatch(name -> name.contains("ojAlgo"));
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().contains("ojAlgo"));
    }
}
