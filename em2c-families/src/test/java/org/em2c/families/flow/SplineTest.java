package org.em2c.families.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.runtime.Workers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SplineTest {
    private static final int BINS = 8;

    private final Spline spline = new Spline(BINS);
    private final RandomStream random = Workers.serial(1).random(0);

    private double[] parameters(double spread) {
        double[] outputs = new double[Spline.parameters(BINS)];
        Arrays.setAll(outputs, k -> spread * random.normal());
        Spline.activate(outputs, outputs.length);
        return outputs;
    }

    @Test
    void inverseAndDerivativeAgreeWithTheMap() {
        for (int trial = 0; trial < 500; trial++) {
            double[] parameters = parameters(1);
            double x = 10 * random.uniform() - 5;
            double slope = (spline.forward(parameters, 0, x + 1e-7) - spline.forward(parameters, 0, x - 1e-7)) / 2e-7;
            double y = spline.forward(parameters, 0, x);
            assertThat(spline.derivative()).isCloseTo(slope, withinPercentage(0.01));
            assertThat(spline.inverse(parameters, 0, y)).isCloseTo(x, within(1e-9));
        }
    }

    @Test
    void inverseIsFiniteAndMonotoneWithinUlpsOfAKnotAtExtremeSlopes() {
        for (int trial = 0; trial < 500; trial++) {
            double[] parameters = parameters(30);
            double total = Arrays.stream(parameters, BINS, 2 * BINS).sum();
            double knot = -5;
            double previous = -6;
            for (int k = 0; k <= BINS; k++) {
                double y = knot - 8 * Math.ulp(knot);
                for (int step = 0; step < 16; step++, y = Math.nextUp(y)) {
                    double x = spline.inverse(parameters, 0, y);
                    assertThat(x).isBetween(previous, 5.001);
                    previous = x;
                }
                knot += 0.01 + 9.92 * parameters[BINS + k] / total;
            }
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {-1e300, -5, 5, 7})
    void isTheIdentityOutside(double x) {
        double[] parameters = parameters(30);
        assertThat(spline.forward(parameters, 0, x)).isEqualTo(x);
        assertThat(spline.derivative()).isEqualTo(1);
        assertThat(spline.inverse(parameters, 0, x)).isEqualTo(x);
    }
}
