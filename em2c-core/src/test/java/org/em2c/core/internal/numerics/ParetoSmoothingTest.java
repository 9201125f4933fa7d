package org.em2c.core.internal.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.stream.IntStream;
import org.em2c.core.toolkit.Weights;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ParetoSmoothingTest {
    /**
     * The references are from R's loo 2.5.1, for c in 0.3, 0.7 and 1.2:
     *
     * <pre>
     * u = (1:1000 * 0.6180339887498949) %% 1; p = loo::psis(-c * log(u) + sin(1:1000), r_eff = 1)
     * w = weights(p, log = FALSE); c(p$diagnostics$pareto_k, max(w), sum(w * u))
     * </pre>
     */
    @ParameterizedTest
    @CsvSource({
        "0.3, 0.512510672182, 0.007931089878, 0.405740068121",
        "0.7, 0.802710320487, 0.064162365456, 0.239621192641",
        "1.2, 1.249103712709, 0.349013866569, 0.057203891666"
    })
    void agreesWithLoo(double power, double shape, double largest, double mean) {
        double[] u = IntStream.rangeClosed(1, 1000)
                .mapToDouble(i -> i * 0.6180339887498949 % 1)
                .toArray();
        ParetoSmoothing smoothing = ParetoSmoothing.of(IntStream.range(0, 1000)
                .mapToDouble(i -> -power * Math.log(u[i]) + Math.sin(i + 1))
                .toArray());
        double[] weights = Weights.normalised(smoothing.logWeights(), 1);
        assertThat(new double[] {smoothing.shape(), Weights.max(weights), LANES.dot(weights, 0, u, 0, 1000)})
                .containsExactly(new double[] {shape, largest, mean}, within(1e-9));
    }

    @Test
    void equalWeightsHaveNoTail() {
        assertThat(ParetoSmoothing.of(new double[500]).shape()).isNaN();
    }
}
