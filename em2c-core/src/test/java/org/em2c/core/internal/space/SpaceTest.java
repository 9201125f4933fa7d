package org.em2c.core.internal.space;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Start;
import org.em2c.core.Model;
import org.em2c.core.Proposals;
import org.em2c.core.internal.run.Meter;
import org.em2c.core.internal.runtime.Workers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.ojalgo.matrix.MatrixR064;
import org.ojalgo.matrix.store.RawStore;

class SpaceTest {
    private static final double NONE = Double.POSITIVE_INFINITY;
    private static final double H = 1e-6;

    /** Every kind at once, with groups that are interleaved and out of order. */
    private static final Model MIXED = Model.of(
                    12,
                    x -> IntStream.range(0, 12)
                            .mapToDouble(j -> Math.sin(x[j] + j))
                            .sum())
            .withGradient(x ->
                    IntStream.range(0, 12).mapToDouble(j -> Math.cos(x[j] + j)).toArray())
            .withNames("p3", "phase", "a", "p1", "g", "b", "p2", "c", "d", "e", "low", "high")
            .withBounds(1, -Math.PI, Math.PI)
            .withBounds(4, 9.81, 9.81)
            .withBounds(5, 0.3, NONE)
            .withBounds(7, -NONE, 4)
            .withBounds(10, 2, NONE)
            .withBounds(11, -1, 5)
            .withPeriodic("phase")
            .withOrdered("a", "b", "c")
            .withOrdered("e", "d")
            .withSimplex("p1", "p2", "p3");

    private static final Space SPACE = Space.of(MIXED).centredAt(new double[] {3}, 1);
    private static final Points POINTS = Workers.serial(1).draw(new ProductStart(Start.standard(), Box.open(10)), 50);

    private static Points moved(Points points, int k, double step) {
        Points moved = points.copy();
        for (int i = 0; i < moved.size(); i++) moved.set(i, k, points.get(i, k) + step);
        return moved;
    }

    @Test
    void everyPointKeepsTheConstraintsAndMapsBack() {
        Points user = SPACE.toUser(POINTS);
        for (int i = 0; i < user.size(); i++) {
            double[] x = user.point(i);
            assertThat(new double[] {x[2], x[5], x[7], 4}).isSorted();
            assertThat(x[5]).isGreaterThan(0.3);
            assertThat(x[9]).isLessThan(x[8]);
            assertThat(x[0] + x[3] + x[6]).isCloseTo(1, within(1e-15));
            assertThat(x[4]).isEqualTo(9.81);
        }
        assertThat(SPACE.contains(user)).containsOnly(true);
        assertThat(SPACE.toUnbounded(user).values()).containsExactly(POINTS.values(), within(1e-9));
    }

    @Test
    void theJacobianIsTheDeterminantOfFiniteDifferences() {
        double[] logJacobian = SPACE.image(POINTS, 1).logJacobian();
        for (int i = 0; i < POINTS.size(); i++) {
            double[][] columns = new double[10][10];
            for (int k = 0; k < 10; k++) {
                Points above = SPACE.toUser(moved(POINTS.slice(i, 1), k, H));
                Points below = SPACE.toUser(moved(POINTS.slice(i, 1), k, -H));
                Arrays.setAll(
                        columns[k],
                        m -> (above.get(0, SPACE.userCoordinate(m)) - below.get(0, SPACE.userCoordinate(m))) / (2 * H));
            }
            assertThat(logJacobian[i])
                    .isCloseTo(
                            Math.log(Math.abs(MatrixR064.FACTORY
                                    .copy(RawStore.wrap(columns))
                                    .getDeterminant())),
                            within(1e-6));
        }
    }

    @Test
    void theMeteredGradientIsThatOfTheMeteredDensity() {
        Meter meter = new Meter(MIXED, Long.MAX_VALUE);
        Points gradient = new Points(10, POINTS.size());
        meter.gradient(POINTS, gradient);
        double[] above = new double[POINTS.size()];
        double[] below = new double[POINTS.size()];
        for (int k = 0; k < 10; k++) {
            meter.logDensity(moved(POINTS, k, H), above);
            meter.logDensity(moved(POINTS, k, -H), below);
            for (int i = 0; i < above.length; i++)
                assertThat(gradient.get(i, k)).isCloseTo((above[i] - below[i]) / (2 * H), within(1e-6));
        }
    }

    static Stream<Start> starts() {
        double[] sd = new double[12];
        Arrays.fill(sd, 0.4);
        return Stream.of(
                Start.standard(),
                Start.normal(1, 2),
                Start.normal(new double[] {0.5, 3.1, -1, 0.2, 9.81, 1, 0.3, 2, 1, 0, 3, 0}, sd));
    }

    /** The start is a product, so quadrature along each axis gives its marginals and its integral. */
    @ParameterizedTest
    @MethodSource("starts")
    void eachCoordinateOfAStartIsDrawnAsItsDensitySays(Start given) {
        Proposal start = new ProductStart(given, SPACE);
        Points draws = Workers.serial(2).draw(start, 4000);
        double[] at = draws.point(0);
        double logIntegral = -9 * Proposals.logDensity(start, at);
        for (int k = 0; k < 10; k++) {
            double[] sorted = draws.coordinate(k);
            Arrays.sort(sorted);
            double[] point = at.clone();
            double total = 0;
            double belowQuartile = 0;
            for (point[k] = -25; point[k] < 25; point[k] += 0.005) {
                total += 0.005 * Math.exp(Proposals.logDensity(start, point));
                if (point[k] < sorted[1000]) belowQuartile = total;
            }
            assertThat(belowQuartile / total).as("coordinate %d", k).isCloseTo(0.25, within(0.035));
            logIntegral += Math.log(total);
            Points slope = new Points(10, 1);
            start.gradient(Points.of(at), slope);
            double difference = Proposals.logDensity(
                            start, moved(Points.of(at), k, H).point(0))
                    - Proposals.logDensity(start, moved(Points.of(at), k, -H).point(0));
            assertThat(slope.get(0, k)).isCloseTo(difference / (2 * H), within(1e-5));
        }
        assertThat(logIntegral).isCloseTo(0, within(1e-4));
    }

    @Test
    void aPointThatRoundsOntoItsBoundIsLostAndAWideBoxKeepsItsMiddle() {
        Space space = Space.of(new Box(new double[] {0, 0, -1e15}, new double[] {NONE, 1, 1e15}));
        Points points = Points.of(new double[] {-600, 30, 2e-25}, new double[] {-750, 0, 0}, new double[] {0, 40, 0});
        Space.Image image = space.image(points, 1);
        assertThat(image.lost()).containsExactly(false, true, true);
        assertThat(image.points().get(0, 2)).isCloseTo(1e-10, within(1e-24));
    }

    @Test
    void aCircleHasTheSameIntegralOverAnyNumberOfTurns() {
        for (int turns : List.of(1, 5)) {
            Circle circle = new Circle(new Interval(0, 2 * Math.PI), 1, turns);
            double integral = IntStream.range(-20_000, 20_000)
                    .mapToDouble(i ->
                            (1 + Math.cos(circle.toUser(i / 1000.0))) * Math.exp(circle.logJacobian(i / 1000.0)) / 1000)
                    .sum();
            assertThat(integral).isCloseTo(2 * Math.PI, within(1e-6));
        }
    }
}
