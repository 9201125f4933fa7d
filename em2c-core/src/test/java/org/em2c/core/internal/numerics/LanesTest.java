package org.em2c.core.internal.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.runtime.Workers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LanesTest {
    private final RandomStream random = Workers.serial(1).random(0);
    private final Lanes plain = new PlainLanes();
    private final Lanes vector = WarmingLanes.vector().orElseThrow();

    private double[] normals(int count, double scale) {
        return DoubleStream.generate(() -> scale * random.normal()).limit(count).toArray();
    }

    @Test
    void expAndLogAreWithinAFewUlpsOfTheJdk() {
        for (double x : normals(20_000, 100)) {
            assertThat(Elementary.exp(x)).isCloseTo(StrictMath.exp(x), within(3 * Math.ulp(StrictMath.exp(x))));
            for (double y : new double[] {StrictMath.exp(x), 1 + x / 1000}) {
                assertThat(Elementary.log(y)).isCloseTo(StrictMath.log(y), within(2 * Math.ulp(StrictMath.log(y))));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 7, 8, 9, 31, 250, 1025})
    void bothVersionsGiveTheSameBits(int count) {
        double[] x = normals(count + 8, 300);
        System.arraycopy(
                new double[] {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, Double.NaN, -0.0, -709}, 0, x, 3, 5);
        double[] expected = x.clone();
        for (int i = 3; i < 3 + count; i++) expected[i] = Elementary.exp(x[i]);
        double[] w = normals(count + 8, 1);
        double[] y = normals(count + 8, 1);
        double[][] moments = new double[2][6];
        for (Lanes lanes : List.of(plain, vector)) {
            double[] values = x.clone();
            lanes.exp(values, 3, count);
            assertThat(Arrays.toString(values)).isEqualTo(Arrays.toString(expected));
            lanes.moments(w, y, 0.5, w, -1, count, moments[lanes.usesVectorApi() ? 1 : 0]);
        }
        assertThat(moments[1]).isEqualTo(moments[0]);
        assertThat(moments[0][4])
                .isCloseTo(
                        IntStream.range(0, count)
                                .mapToDouble(i -> w[i] * (y[i] - 0.5) * (w[i] + 1))
                                .sum(),
                        within(1e-9));
        assertThat(vector.dot(w, 1, y, 2, count))
                .isEqualTo(plain.dot(w, 1, y, 2, count))
                .isCloseTo(
                        IntStream.range(0, count)
                                .mapToDouble(i -> w[i + 1] * y[i + 2])
                                .sum(),
                        within(1e-9));
    }

    @Test
    void expHandlesTheEnds() {
        assertThat(DoubleStream.of(Double.NEGATIVE_INFINITY, -800, 0, 800, Double.NaN)
                        .map(Elementary::exp)
                        .boxed()
                        .toList())
                .containsExactly(0.0, 0.0, 1.0, Double.POSITIVE_INFINITY, Double.NaN);
    }

    @Test
    void logarithmsInPassesHaveTheBitsOfSingleOnes() {
        double[] usual =
                new SplittableRandom(1).doubles(5000, -700, 700).map(Math::exp).toArray();
        double[] odd = {0, -1, Double.MIN_VALUE, Double.POSITIVE_INFINITY, Double.NaN, 2};
        for (double[] values : List.of(usual, odd))
            assertThat(VectorOps.logarithms(values))
                    .isEqualTo(Arrays.stream(values).map(Elementary::log).toArray());
    }
}
