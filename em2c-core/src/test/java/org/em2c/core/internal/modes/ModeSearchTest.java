package org.em2c.core.internal.modes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.core.Model;
import org.em2c.core.Stages;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.run.Meter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ModeSearchTest {
    private static final Stage STAGE = Stages.of(1);
    private static final Points DRAWS = Rows.points(Rows.normals(2, 100, STAGE.random(0)));

    private static BudgetedDensity budgeted(Model model, long limit) {
        return new BudgetedDensity(new Meter(model, limit), limit);
    }

    private static double normal(double[] x) {
        return -(x[0] * x[0] + x[1] * x[1]) / 2;
    }

    private static double thinAndDistant(double[] x) {
        return -(1e6 * square(x[0] - x[1]) + 1e-2 * square(x[1] - 300)) / 2;
    }

    private static double logMass(Model model, NoiseLevel noise, long limit) {
        BudgetedDensity density = budgeted(model, limit);
        BfgsAscent ascent = new BfgsAscent(density, noise, new double[][] {{1, -1}}, new double[][] {{1, 0}, {0, 1}});
        assertThat(ascent.run(List.of())).isTrue();
        return LaplaceApproximation.at(ascent, density, noise).orElseThrow().logMass();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void measuresTheMassOfAThinDistantGaussian(boolean gradient) {
        Model model = Model.of(2, ModeSearchTest::thinAndDistant);
        if (gradient)
            model = model.withGradient(x ->
                    new double[] {-1e6 * (x[0] - x[1]), 1e6 * (x[0] - x[1]) - 1e-2 * (x[1] - 300)});
        assertThat(logMass(model, NoiseLevel.NONE, 400)).isCloseTo(LOG_2PI + Math.log(1e-3 * 10), within(0.01));
    }

    @Test
    void measuresTheMassOfANoisyGaussian() {
        RandomStream random = STAGE.random(1);
        Model model = Model.of(2, x -> -(1e4 * square(x[0] - x[1]) + square(x[1] - 20)) / 2 + 0.01 * random.normal());
        assertThat(logMass(model, new NoiseLevel(0.01, 0), 1000)).isCloseTo(LOG_2PI + Math.log(0.01), within(0.3));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-6, 0.01, 0.5})
    void measuresFreshNoise(double sd) {
        RandomStream random = STAGE.random(2);
        NoiseLevel noise = NoiseLevel.measure(
                budgeted(Model.of(2, x -> normal(x) + sd * random.normal()), NoiseLevel.COST), DRAWS);
        assertThat(noise.absolute()).isBetween(sd / 3, sd * 3);
    }

    @Test
    void measuresRoundingAndHowItGrows() {
        NoiseLevel noise =
                NoiseLevel.measure(budgeted(Model.of(2, x -> (float) (normal(x) - 1e4)), NoiseLevel.COST), DRAWS);
        assertThat(noise.at(-1e4) / Math.ulp(1e4f)).isBetween(0.3, 0.7);
        assertThat(noise.at(-1e8) / Math.ulp(1e8f)).isBetween(0.2, 1.5);
    }

    @Test
    void takesNoSmoothOrKinkedOrSteppedDensityForNoisy() {
        List<ToDoubleFunction<double[]>> exact = List.of(
                x -> normal(x) - 1e9,
                x -> 1e16 * normal(x),
                x -> normal(x) + 100 * Math.sin(1000 * x[0]),
                x -> -Math.abs(x[0]) - Math.abs(x[1]),
                x -> normal(x) + (x[0] > 2 ? 5 : 0),
                x -> x[0] > 0 ? 0 : Double.NEGATIVE_INFINITY);
        for (ToDoubleFunction<double[]> density : exact)
            assertThat(NoiseLevel.measure(budgeted(Model.of(2, density), NoiseLevel.COST), DRAWS))
                    .isEqualTo(NoiseLevel.NONE);
    }
}
