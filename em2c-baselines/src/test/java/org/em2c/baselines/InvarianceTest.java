package org.em2c.baselines;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Density;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Stage;
import org.em2c.core.Components;
import org.em2c.core.internal.run.Meter;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.kernels.Hmc;
import org.em2c.kernels.Isir;
import org.em2c.kernels.Mala;
import org.em2c.kernels.RandomWalk;
import org.em2c.kernels.Ula;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Moves exact draws, and compares each coordinate with its distribution function by the Kolmogorov–Smirnov statistic. A
 * correct kernel fails a comparison with probability about 1e-5.
 */
class InvarianceTest {
    private static final Cases.LogExponentials TARGET = new Cases.LogExponentials(3);
    private static final int SIZE = 20_000;
    private static final double CRITICAL = 2.47 / Math.sqrt(SIZE);

    private final Stage stage = Workers.serial(7);
    private final Density meter = new Meter(TARGET, Long.MAX_VALUE);

    static Stream<Kernel> exactKernels() {
        return Stream.of(
                new RandomWalk(1.5, 8),
                new RandomWalk(2.5, 8, true),
                new Mala(0.7, 8),
                new Hmc(0.8, 4, 3),
                new Isir(1.0, 4, 3),
                new DiffusiveGibbs(List.of(0.3, 0.9), 2, 2, 0.3, false),
                new DiffusiveGibbs(List.of(0.5, 0.8), 2, 1, 1.0, true));
    }

    @ParameterizedTest
    @MethodSource("exactKernels")
    void kernelKeepsTheTargetAndPaysWhatItDeclares(Kernel kernel) {
        Population population = Population.draw(meter, TARGET, SIZE, stage);
        Points before = population.points();
        population.move(kernel, kernel.steps(), stage.stage("move", 0));
        assertInvariant(before, population.points());
        assertThat(((Meter) meter).spent())
                .isEqualTo(SIZE
                        * (kernel.carries().size()
                                + kernel.steps() * kernel.cost().total()));
        double[] fresh = new double[SIZE];
        meter.logDensity(population.points(), fresh);
        assertThat(population.collect(Particles::logDensity, stage)).containsExactly(fresh, within(1e-9));
    }

    static Stream<Kernel> kernelsOfVariableCost() {
        return Stream.of("{type: nuts, stepSize: 0.7, maxDepth: 4}", "{type: slice, stepSize: 1}")
                .map(Components::kernel);
    }

    @ParameterizedTest
    @MethodSource("kernelsOfVariableCost")
    void kernelKeepsTheTargetAndPaysLessThanItDeclares(Kernel kernel) {
        Population population = Population.draw(meter, TARGET, SIZE, stage);
        Points before = population.points();
        population.move(kernel, 4, stage.stage("move", 0));
        assertInvariant(before, population.points());
        assertThat(((Meter) meter).spent()).isLessThan(SIZE * 4 * kernel.cost().total());
    }

    @Test
    void anInexactKernelIsCaught() {
        Population population = Population.draw(meter, TARGET, SIZE, stage);
        population.move(new Ula(0.3, 8), 8, stage.stage("move", 0));
        assertThat(distance(population.points().coordinate(0))).isGreaterThan(CRITICAL);
    }

    private static void assertInvariant(Points before, Points after) {
        assertThat(IntStream.range(0, SIZE)
                        .filter(i -> before.get(i, 0) != after.get(i, 0))
                        .count())
                .isGreaterThan(SIZE / 2);
        for (int j = 0; j < TARGET.dimension(); j++)
            assertThat(distance(after.coordinate(j))).isLessThan(CRITICAL);
    }

    private static double distance(double[] x) {
        Arrays.sort(x);
        return IntStream.range(0, x.length)
                .mapToDouble(i -> Math.abs(Cases.LogExponentials.cdf(x[i]) - (i + 0.5) / x.length))
                .max()
                .orElseThrow();
    }
}
