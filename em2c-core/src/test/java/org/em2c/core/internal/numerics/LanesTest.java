package org.em2c.core.internal.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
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
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LanesTest {
    private final RandomStream random = Workers.serial(1).random(0);
    private final Lanes plain = new PlainLanes();
    private final Lanes vector = Warming.vector(Lanes.class).orElseThrow();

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

    @ParameterizedTest
    @CsvSource({"1, 0", "7, 0", "9, 0", "250, 0", "250, 6"})
    void columnRoutinesFollowTheirDefinitionsWithTheSameBits(int count, int spare) {
        double[][] logs = {normals(count + spare, 500), normals(count + spare, 1), normals(count + spare, 1)};
        logs[1][0] = Double.NEGATIVE_INFINITY;
        double[] a = normals(3 * count, 1), b = normals(3 * count, 1);
        for (Lanes lanes : List.of(plain, vector)) {
            double[][] terms = Arrays.stream(logs).map(double[]::clone).toArray(double[][]::new);
            double[] peak = new double[count + spare], total = new double[count + spare], dots = new double[count];
            lanes.exponentiate(terms, 3, count, peak, total);
            lanes.addColumnDots(0.3, a, b, dots);
            for (int i = 0; i < count; i++) {
                double highest = Math.max(logs[0][i], Math.max(logs[1][i], logs[2][i])), sum = 0, dot = 0;
                for (int k = 0; k < 3; k++) {
                    assertThat(terms[k][i]).isEqualTo(Elementary.exp(logs[k][i] - highest));
                    sum += terms[k][i];
                    dot += 0.3 * a[k * count + i] * b[k * count + i];
                }
                assertThat(new double[] {peak[i], total[i], dots[i]}).containsExactly(highest, sum, dot);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 8, 13, 1000})
    void logSigmoidsAndTheirDerivativesHaveTheSameBitsInBothVersions(int count) {
        double[] x = normals(count + 2, 3);
        System.arraycopy(new double[] {-900, 900, 0, -0.0}, 0, x, 2, 4);
        double[] first = x.clone(), second = x.clone();
        double expected = -Arrays.stream(x)
                .skip(2)
                .map(value -> Elementary.softplus(-value))
                .sum();
        assertThat(vector.logSigmoids(first, 2, count, new double[count]))
                .isEqualTo(plain.logSigmoids(second, 2, count, new double[count]))
                .isCloseTo(expected, within(1e-10));
        assertThat(first).isEqualTo(second);
        for (int i = 2; i < x.length; i++) assertThat(first[i]).isCloseTo(Elementary.sigmoid(-x[i]), within(1e-15));
    }

    @Test
    void everyDrillRuns() {
        assertThatNoException().isThrownBy(Lanes::load);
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
