package org.em2c.baselines;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.DifferentiablePointTarget;
import org.em2c.api.Points;
import org.em2c.api.Sampler;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.core.Model;
import org.em2c.core.Sampling;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.result.Estimates;
import org.em2c.core.result.Result;
import org.em2c.core.toolkit.Weights;
import org.em2c.kernels.Hmc;
import org.em2c.kernels.Isir;
import org.em2c.kernels.RandomWalk;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole runs against closed forms. Tolerances are about five standard errors of 1,000 independent draws. */
class AccuracyTest {
    static List<String> ids() {
        return Cases.IDS;
    }

    static Stream<String> exactIds() {
        return Cases.IDS.stream().filter(id -> !id.equals("ula"));
    }

    @ParameterizedTest
    @MethodSource("ids")
    void defaultsRecoverACorrelatedGaussian(String id) {
        Result result = Sampling.of(new Cases.Correlated(0))
                .sampler(id)
                .start(start(id))
                .budget(300_000)
                .run();
        assertMoments(result.draws());
        assertThat(result.evaluations().total()).isBetween(270_000L, 300_000L);
        assertThat(result.iterations()).hasSizeBetween(20, 50);
    }

    @ParameterizedTest
    @MethodSource("ids")
    void runsWithNoBudgetAndAHugeOffset(String id) {
        Result result = Sampling.of(new Cases.Correlated(-1e9))
                .sampler(id)
                .start(start(id))
                .run();
        assertMoments(result.draws());
        if (Cases.WITH_LOG_Z.contains(id)) assertLogZ(result, Cases.Correlated.LOG_Z - 1e9);
    }

    @ParameterizedTest
    @MethodSource("exactIds")
    void aNanRegionHasZeroDensity(String id) {
        Result result =
                Sampling.of(new Cases.CutNormal(1)).sampler(id).budget(200_000).run();
        assertThat(Weights.max(result.draws().values())).isLessThanOrEqualTo(1);
        assertThat(Moments.of(result.draws()).mean()[0]).isCloseTo(-0.2876, within(0.12));
        assertThat(result.warnings()).anyMatch(warning -> warning.contains("NaN"));
        if (Cases.WITH_LOG_Z.contains(id)) assertLogZ(result, -0.172754);
    }

    static Stream<Sampler> temperers() {
        return Stream.of(new RandomWalk(null, 2), new Hmc(null, 1, 3), new Isir(null, 1, 2), new Cases.Lazy())
                .flatMap(kernel ->
                        Stream.of(new Ais(kernel, 500, null, 1), new Smc(kernel, null, 0.5), new Pt(kernel, 2, 6)));
    }

    @ParameterizedTest
    @MethodSource("temperers")
    void anyKernelGivesLogZ(Sampler sampler) {
        assertLogZ(
                Sampling.of(new Cases.Correlated(3))
                        .sampler(sampler)
                        .start(Start.normal(0, 3))
                        .budget(150_000)
                        .run(),
                Cases.Correlated.LOG_Z + 3);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ais", "smc", "pt", "nested"})
    void temperingWeighsTwoModesWithoutAGradient(String id) {
        Target target = Model.of(
                1, x -> logAddExp(log(0.3) - square(x[0] + 5) / 2, log(0.7) - square(x[0] - 5) / 2) - LOG_2PI / 2);
        Result result = Sampling.of(target)
                .sampler(id)
                .start(Start.normal(0, 5))
                .budget(200_000)
                .run();
        assertLogZ(result, 0);
        assertThat(Moments.of(result.draws()).mean()[0]).isCloseTo(2, within(0.75));
    }

    /** For honest errors the ratio is the root of a χ² with 30 degrees of freedom over 30, whose deviation is 0.13. */
    @ParameterizedTest
    @ValueSource(strings = {"ais", "smc", "pt", "nested"})
    void statedErrorsMatchTheSpreadOverSeeds(String id) {
        double actual = 0;
        double stated = 0;
        for (int seed = 0; seed < 30; seed++) {
            Estimates estimates = Sampling.of(new Cases.Correlated(0))
                    .sampler(id)
                    .start(Start.normal(0, 4))
                    .budget(20_000)
                    .draws(200)
                    .seed(seed)
                    .threads(1)
                    .run()
                    .estimates();
            actual += square(requireNonNull(estimates.logZ()) - Cases.Correlated.LOG_Z);
            stated += square(requireNonNull(estimates.logZError()));
        }
        assertThat(Math.sqrt(actual / stated)).isBetween(0.4, 1.6);
    }

    @Test
    void nutsLearnsUnequalScales() {
        Result result = Sampling.of(new DifferentiablePointTarget() {
                    @Override
                    public int dimension() {
                        return 2;
                    }

                    @Override
                    public double logDensity(double[] x) {
                        return -(square(x[0] * 10) + square(x[1] / 10)) / 2;
                    }

                    @Override
                    public double[] gradient(double[] x) {
                        return new double[] {-x[0] * 100, -x[1] / 100};
                    }
                })
                .sampler("nuts")
                .run();
        assertThat(Moments.of(result.draws()).sd()[1]).isCloseTo(10, withinPercentage(15));
        // With unit masses the step would have to be below 0.2.
        assertThat(result.sample().statistics().get("stepSize")).isGreaterThan(0.4);
        assertThat(result.sample().statistics())
                .containsEntry("iterations", 2000.0)
                .containsEntry("divergences", 0.0);
    }

    /** Nested sampling takes the start as its prior, which must cover the target. */
    private static Start start(String id) {
        return Start.normal(0, id.equals("nested") ? 4 : 1);
    }

    private static void assertLogZ(Result result, double logZ) {
        double error = requireNonNull(result.estimates().logZError());
        assertThat(error).isLessThan(0.1);
        assertThat(result.estimates().logZ()).isCloseTo(logZ, within(5 * error));
    }

    private static void assertMoments(Points draws) {
        Moments moments = Moments.of(draws);
        assertThat(moments.mean()[0]).isCloseTo(1, within(0.16));
        assertThat(moments.mean()[1]).isCloseTo(-2, within(0.32));
        assertThat(moments.sd()[0]).isCloseTo(1, withinPercentage(11));
        assertThat(moments.sd()[1]).isCloseTo(2, withinPercentage(11));
        double covariance = IntStream.range(0, draws.size())
                .mapToDouble(i -> (draws.get(i, 0) - moments.mean()[0]) * (draws.get(i, 1) - moments.mean()[1]))
                .average()
                .orElseThrow();
        assertThat(covariance / moments.sd()[0] / moments.sd()[1]).isCloseTo(0.8, within(0.06));
    }
}
