package org.em2c.bench.internal.targets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.em2c.api.Differentiable;
import org.em2c.api.ExactDraws;
import org.em2c.api.InvalidInputException;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownModes;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Target;
import org.em2c.api.TargetSource;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.toolkit.Weights;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class BenchmarksTest {
    private static final int DRAWS = 40_000;

    static Stream<TargetSource> all() {
        return Stream.of(
                new DualMoons(2, -1),
                new DualMoons(1, -1),
                new DualMoons(1, 1),
                new DualMoons(10, 1),
                new TwoRings(),
                new ManyWell(4),
                new Funnel(3),
                new Gmm40(),
                new Eggbox(),
                new Shells(10),
                new Shells(3),
                new Rosenbrock(4));
    }

    static Stream<Arguments> constants() {
        return Stream.of(
                Arguments.of(new DualMoons(2, -1), 0.80421, 1e-5),
                Arguments.of(new TwoRings(), 1.14738, 1e-5),
                Arguments.of(new ManyWell(32), 164.695675, 1e-6),
                Arguments.of(new Eggbox(), 235.855940, 1e-6),
                Arguments.of(new Shells(10), -14.590491, 1e-6),
                Arguments.of(new Rosenbrock(10), -21.402087, 1e-6));
    }

    static Stream<Arguments> planar() {
        return Stream.of(
                Arguments.of(new DualMoons(2, -1), -6, 6),
                Arguments.of(new DualMoons(1, 1), -6, 6),
                Arguments.of(new TwoRings(), -6, 6),
                Arguments.of(new ManyWell(2), -8, 8),
                Arguments.of(new Gmm40(), -50, 50),
                Arguments.of(new Eggbox(), 0, 10 * Math.PI),
                Arguments.of(new Shells(2), -6, 6),
                Arguments.of(new Rosenbrock(2), -8, 20));
    }

    private static Points draws(Target target, int size) {
        return Workers.serial(1).draw((ExactDraws) target, size);
    }

    @ParameterizedTest
    @MethodSource("constants")
    void logZIsTheKnownValue(TargetSource source, double logZ, double tolerance) {
        assertThat(((KnownLogZ) source.open()).logZ()).isCloseTo(logZ, within(tolerance));
    }

    @ParameterizedTest
    @MethodSource("planar")
    void densityAgreesWithLogZAndDrawsByBruteForce(TargetSource source, double from, double to) {
        Target target = source.open();
        int n = 500;
        double step = (to - from) / n;
        Points grid = new Points(2, n * n);
        for (int i = 0; i < n * n; i++) {
            int column = i / n;
            grid.set(i, 0, from + (column + 0.5) * step);
            grid.set(i, 1, from + (i % n + 0.5) * step);
        }
        double[] logs = new double[n * n];
        target.logDensity(grid, logs);
        assertThat(Weights.logSumExp(logs) + 2 * Math.log(step)).isCloseTo(((KnownLogZ) target).logZ(), within(1e-6));
        Moments exact = Moments.of(grid, Weights.normalised(logs, 1));
        Moments drawn = Moments.of(draws(target, DRAWS));
        for (int j = 0; j < 2; j++) {
            assertThat(drawn.mean()[j]).isCloseTo(exact.mean()[j], within(5 * exact.sd()[j] / Math.sqrt(DRAWS)));
            assertThat(drawn.sd()[j]).isCloseTo(exact.sd()[j], withinPercentage(3));
        }
    }

    @Test
    void funnelIsAProductOfNormalDensities() {
        double[] value = new double[1];
        new Funnel(3).logDensity(Points.of(new double[] {Math.log(4), 2, -2}), value);
        assertThat(value[0])
                .isCloseTo(-1.5 * Math.log(2 * Math.PI) - Math.log(12) - square(Math.log(4)) / 18 - 1, within(1e-12));
    }

    @ParameterizedTest
    @MethodSource("all")
    void gradientMatchesFiniteDifferences(TargetSource source) {
        Differentiable target = (Differentiable) source.open();
        Points points = Points.concat(List.of(draws(target, 20), new Points(target.dimension(), 20)));
        RandomStream random = Workers.serial(2).random(0);
        for (int j = 0; j < points.dimension(); j++) {
            for (int i = 20; i < 40; i++) points.set(i, j, 4 * random.uniform());
        }
        Points gradient = new Points(points.dimension(), points.size());
        target.gradient(points, gradient);
        double[] values = new double[2];
        for (int i = 0; i < points.size(); i++) {
            for (int j = 0; j < points.dimension(); j++) {
                Points pair = points.select(new int[] {i, i});
                pair.set(0, j, points.get(i, j) - 1e-6);
                pair.set(1, j, points.get(i, j) + 1e-6);
                target.logDensity(pair, values);
                assertThat(gradient.get(i, j))
                        .isCloseTo((values[1] - values[0]) / 2e-6, within(1e-5 * (1 + Math.abs(gradient.get(i, j)))));
            }
        }
    }

    /**
     * By parts, E[f ∂log π + ∂f] = 0. With f = sin x, which is 0 on the eggbox's edges, this tests the modes' widths.
     */
    @ParameterizedTest
    @MethodSource("all")
    void drawsSatisfySteinsIdentity(TargetSource source) {
        Differentiable target = (Differentiable) source.open();
        Points points = draws(target, DRAWS);
        Points terms = new Points(points.dimension(), DRAWS);
        target.gradient(points, terms);
        Arrays.setAll(
                terms.values(), k -> terms.values()[k] * Math.sin(points.values()[k]) + Math.cos(points.values()[k]));
        Moments moments = Moments.of(terms);
        for (int j = 0; j < points.dimension(); j++)
            assertThat(moments.mean()[j]).isCloseTo(0, within(5 * moments.sd()[j] / Math.sqrt(DRAWS)));
        if (target instanceof KnownModes modes)
            assertThat(modes.modeShares(points)).containsExactly(modes.modeMasses(), within(0.0125));
    }

    @Test
    void wellsSumToTheWholeAndTheOriginIsNoPole() {
        ManyWell wells = new ManyWell(4);
        Points point = Points.of(new double[] {1, 2, -2, 0});
        Points blocks = new Points(2, 1);
        wells.blockLogDensities(point, blocks);
        assertThat(blocks.values()).containsExactly(3.5, 7);
        double[] value = new double[1];
        wells.logDensity(point, value);
        assertThat(value).containsExactly(10.5);
        new TwoRings().logDensity(new Points(2, 1), value);
        assertThat(value).containsExactly(Double.NEGATIVE_INFINITY);
        assertThatThrownBy(() -> new ManyWell(3))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("even");
    }
}
