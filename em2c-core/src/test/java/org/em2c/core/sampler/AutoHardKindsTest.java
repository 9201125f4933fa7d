package org.em2c.core.sampler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.core.Model;
import org.em2c.core.Proposals;
import org.em2c.core.Sampling;
import org.em2c.core.result.Estimates;
import org.em2c.core.result.Result;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs {@code auto} on targets whose log Z is 0, and that each need one of its parts. */
class AutoHardKindsTest {
    private static double normal(double x, double mean, double sd) {
        return -square((x - mean) / sd) / 2 - Math.log(sd) - LOG_2PI / 2;
    }

    private static double sphere(double[] x, double mean, double sd) {
        return Arrays.stream(x).map(value -> normal(value, mean, sd)).sum();
    }

    private static Sampling sampling(Target target, long budget) {
        return Sampling.of(target).budget(budget).threads(1);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.03, 0})
    void weighsASpikeInsideASlab(double offset) {
        Model spike = Model.of(
                10, x -> logAddExp(Math.log(0.9) + sphere(x, offset, 0.01), Math.log(0.1) + sphere(x, 0, 0.1)));
        for (int j = 0; j < 10; j++) spike = spike.withBounds(j, -1, 1);
        assertThat(sampling(spike, 200_000).run().estimates().logZ()).isCloseTo(0, within(0.02));
    }

    /**
     * Log τ is normal, and twelve effects of sd τ are each seen once, with sd 1. Quadrature over τ gives the answer.
     */
    @Test
    void reachesDownTheNeckOfACentredHierarchy() {
        double[] y = {1.2, -0.4, 0.3, 2.1, -1.5, 0.1, 0.8, -0.9, 0.2, -2.0, 0.6, 1.0};
        Model model = Model.of(
                        13,
                        x -> normal(x[12], -1, 1.5)
                                + IntStream.range(0, 12)
                                        .mapToDouble(j -> normal(x[j], 0, Math.exp(x[12])) + normal(y[j], x[j], 1))
                                        .sum())
                .withGradient(x -> {
                    double[] gradient = new double[13];
                    gradient[12] = -(x[12] + 1) / 2.25;
                    for (int j = 0; j < 12; j++) {
                        gradient[j] = y[j] - x[j] - x[j] * Math.exp(-2 * x[12]);
                        gradient[12] += square(x[j]) * Math.exp(-2 * x[12]) - 1;
                    }
                    return gradient;
                });
        double mass = 0, mean = 0;
        for (int node = -1000; node < 500; node++) {
            double u = node / 100.0;
            double density = Math.exp(normal(u, -1, 1.5) + sphere(y, 0, Math.sqrt(1 + Math.exp(2 * u)))) / 100;
            mass += density;
            mean += u * density;
        }
        Estimates estimates = sampling(model, 30_000).run().estimates();
        assertThat(estimates.logZ()).isCloseTo(Math.log(mass), within(0.05));
        assertThat(estimates.mean()[12]).isCloseTo(mean / mass, within(0.15));
    }

    /** A chain x_j ~ N(0.9 x_{j−1}, 1) about one of two levels, in so many dimensions that it is kept sparse. */
    @Test
    void findsTwoModesOfALongChainAndSavesThem(@TempDir Path folder) {
        int d = 130;
        Model chains = Model.of(d, x -> logAddExp(Math.log(0.3) + chain(x, 6), Math.log(0.7) + chain(x, -6)))
                .withGradient(x -> {
                    double level = Math.log(0.3) + chain(x, 6) > Math.log(0.7) + chain(x, -6) ? 6 : -6;
                    double[] gradient = new double[d];
                    for (int j = 0; j < d; j++) {
                        double step = x[j] - level - (j == 0 ? 0 : 0.9 * (x[j - 1] - level));
                        gradient[j] -= step;
                        if (j > 0) gradient[j - 1] += 0.9 * step;
                    }
                    return gradient;
                });
        Result result = sampling(chains, 1_000_000)
                .sampler(new Auto().withPrecision(0.03))
                .start(Start.normal(0, 5))
                .checkGradient(false)
                .draws(500)
                .run();
        assertThat(result.estimates().logZ()).isCloseTo(0, within(0.1));
        assertThat(result.estimates().mean()[d / 2]).isCloseTo(-2.4, within(1.0));
        Proposals.save(result, folder.resolve("proposal.json"));
        assertThat(Proposals.draw(Proposals.load(folder.resolve("proposal.json")), 5, 1)
                        .values())
                .isEqualTo(Proposals.draw(result.proposal().orElseThrow(), 5, 1).values());
    }

    private static double chain(double[] x, double level) {
        double squares = square(x[0] - level);
        for (int j = 1; j < x.length; j++) squares += square(x[j] - level - 0.9 * (x[j - 1] - level));
        return -(squares + x.length * LOG_2PI) / 2;
    }

    /**
     * Two products of t distributions with two degrees of freedom. Their Laplace approximations hold 0.3% of the mass.
     */
    @Test
    void weighsModesWithHeavyTailsInEachCoordinate() {
        Model model = Model.of(24, x -> logAddExp(Math.log(0.3) + students(x, 4), Math.log(0.7) + students(x, -4)));
        assertThat(sampling(model, 80_000)
                        .start(Start.normal(0, 5))
                        .run()
                        .estimates()
                        .logZ())
                .isCloseTo(0, within(0.08));
    }

    private static double students(double[] x, double centre) {
        return Arrays.stream(x)
                .map(value -> -1.5 * Math.log(2 + square(value - centre)))
                .sum();
    }

    @Test
    void followsALongCurvedChain() {
        Model chain = Model.of(
                12,
                x -> normal(x[0], 0, 1)
                        + IntStream.range(1, 12)
                                .mapToDouble(j -> normal(x[j], Math.cos(x[j - 1]) - 0.5, 0.3))
                                .sum());
        assertThat(sampling(chain, 40_000).run().estimates().logZ()).isCloseTo(0, within(0.08));
    }
}
