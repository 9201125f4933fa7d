package org.em2c.bench.internal.targets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Numbers;
import org.em2c.api.Points;
import org.em2c.api.TargetSource;
import org.em2c.core.internal.runtime.Workers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MixtureTargetsTest {
    static Stream<TargetSource> targets() {
        return Stream.of(
                new PaperMixtures.Gm2(4),
                new PaperMixtures.Gm4(70),
                new PaperMixtures.Gm25(2),
                new PaperMixtures.HighDimensional(200),
                new PaperMixtures.Bimodal(),
                new GivenMixture(
                        List.of(Numbers.of(0, 1, 2), Numbers.of(1, 1, 0)),
                        List.of(1.0, 3.0),
                        Collections.nCopies(
                                2, List.of(Numbers.of(2, 1, 0.5), Numbers.of(1, 3, -1), Numbers.of(0.5, -1, 4))),
                        null,
                        2));
    }

    @ParameterizedTest
    @MethodSource("targets")
    void gradientsMatchFiniteDifferencesAndDrawsTheirMasses(TargetSource source) {
        MixtureTarget target = (MixtureTarget) source.open();
        Points draws = Workers.serial(1).draw(target, 4000);
        if (!(source instanceof GivenMixture))
            assertThat(target.modeShares(draws)).containsExactly(target.modeMasses(), within(0.04));
        // Halfway between two draws, components overlap.
        double[] x = IntStream.range(0, target.dimension())
                .mapToDouble(j -> (draws.get(0, j) + draws.get(1, j)) / 2)
                .toArray();
        Points gradient = new Points(x.length, 1);
        target.gradient(Points.of(x), gradient);
        for (int j = 0; j < x.length; j++) {
            Points pair = Points.of(x, x);
            pair.set(0, j, x[j] + 1e-5);
            pair.set(1, j, x[j] - 1e-5);
            double[] values = new double[2];
            target.logDensity(pair, values);
            assertThat(gradient.get(0, j)).isCloseTo((values[0] - values[1]) / 2e-5, within(1e-5));
        }
    }

    @Test
    void densitiesMatchTheirClosedForms() {
        double[] value = new double[1];
        new PaperMixtures.Gm4(4).open().logDensity(Points.of(new double[] {16, 15, -10, 10}), value);
        // The covariance has determinant 14, and the first entry of its inverse is 10/14.
        assertThat(value[0]).isCloseTo(2 * Math.log(0.25 / (2 * Math.PI * Math.sqrt(14))) - 5.0 / 14, within(1e-9));
        new PaperMixtures.Bimodal().open().logDensity(Points.of(new double[] {5}), value);
        assertThat(value[0]).isCloseTo(-12.5 - Math.log(2 * Math.PI) / 2, within(1e-12));
    }
}
