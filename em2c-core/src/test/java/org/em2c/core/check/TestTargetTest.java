package org.em2c.core.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.Stream;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.core.internal.runtime.Workers;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class TestTargetTest {
    static Stream<Arguments> targets() {
        return Stream.of(TestTarget.plain(), TestTarget.hard(), TestTarget.forSamplers())
                .flatMap(List::stream)
                .map(target -> Arguments.of(target.name(), target));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("targets")
    void gradientAgreesWithFiniteDifferences(String name, TestTarget shifted) {
        TestTarget target = shifted.withLogZ(0);
        Points points = Workers.serial(1).draw(target, 10);
        Points gradient = new Particles(new ShapeDensity(target), points).gradient();
        for (int j = 0; j < target.dimension(); j++) {
            double scale = target.scales()[j];
            double[] above = logDensity(target, points, j, 1e-7 * scale);
            double[] below = logDensity(target, points, j, -1e-7 * scale);
            for (int i = 0; i < points.size(); i++)
                assertThat(gradient.get(i, j) * scale).isCloseTo((above[i] - below[i]) / 2e-7, within(1e-4));
        }
    }

    private static double[] logDensity(TestTarget target, Points points, int coordinate, double shift) {
        Points moved = points.copy();
        for (int i = 0; i < moved.size(); i++) moved.set(i, coordinate, moved.get(i, coordinate) + shift);
        return new Particles(new ShapeDensity(target), moved).logDensity();
    }
}
