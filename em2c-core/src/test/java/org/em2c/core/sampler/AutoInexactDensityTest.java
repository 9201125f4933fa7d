package org.em2c.core.sampler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.em2c.api.RandomStream;
import org.em2c.core.Model;
import org.em2c.core.Sampling;
import org.em2c.core.Stages;
import org.em2c.core.result.Result;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs {@code auto} without a gradient on normalised densities that are computed inexactly. */
class AutoInexactDensityTest {
    private static double normal(double x, double mean, double sd) {
        return -square((x - mean) / sd) / 2 - Math.log(sd) - LOG_2PI / 2;
    }

    private static double narrow(double[] x) {
        return Arrays.stream(x).map(value -> normal(value, 1, 0.1)).sum();
    }

    private static double chain(double[] x) {
        double total = normal(x[0], 1, 0.3);
        for (int j = 1; j < x.length; j++) total += normal(x[j], x[j - 1], 0.01 * j);
        return total;
    }

    private static Result run(Model model) {
        return Sampling.of(model).sampler(new Auto()).budget(100_000).threads(1).run();
    }

    private static Result runInBox(ToDoubleFunction<double[]> density) {
        Model model = Model.of(6, density);
        for (int j = 0; j < 6; j++) model = model.withBounds(j, -10, 10);
        return run(model);
    }

    /** The noise has mean 1 on the scale of the density, so Z is unchanged. */
    @ParameterizedTest
    @CsvSource({"0.01,false", "1,false", "0.1,true"})
    void isRightUnderFreshNoise(double sd, boolean correlated) {
        RandomStream random = Stages.of(1).random(0);
        Result result = runInBox(x -> (correlated ? chain(x) : narrow(x)) + sd * random.normal() - sd * sd / 2);
        assertThat(result.estimates().logZ()).isCloseTo(0, within(0.05));
        assertThat(result.estimates().sd()[0]).isCloseTo(correlated ? 0.3 : 0.1, withinPercentage(5));
        assertThat(result.warnings()).noneMatch(warning -> warning.contains("larger budget"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void isRightInSinglePrecision(boolean correlated) {
        Result result = runInBox(x -> (float) ((correlated ? chain(x) : narrow(x)) - 1e6));
        assertThat(result.estimates().logZ()).isCloseTo(-1e6, within(0.02));
    }

    @ParameterizedTest
    @ValueSource(doubles = {10, 1e5})
    void isRightWithALargeOffsetAndATinyWidth(double boundsInSds) {
        double[] mean = {73.2518, 1187008882.4, 3e-15, 5e-21}, sd = {2e-11, 1e-4, 1e-15, 1e-21};
        Model model = Model.of(
                4,
                x -> IntStream.range(0, 4)
                        .mapToDouble(j -> normal(x[j], mean[j], sd[j]))
                        .sum());
        for (int j = 0; j < 4; j++)
            model = model.withBounds(j, mean[j] - boundsInSds * sd[j], mean[j] + 2 * boundsInSds * sd[j]);
        Result result = run(model);
        assertThat(result.estimates().logZ()).isCloseTo(0, within(0.02));
        for (int j = 0; j < 4; j++) assertThat(result.estimates().sd()[j]).isCloseTo(sd[j], withinPercentage(5));
    }
}
