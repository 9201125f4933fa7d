package org.em2c.core.internal.prior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.CauchyDistribution;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.ExponentialDistribution;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.apache.commons.statistics.distribution.LaplaceDistribution;
import org.apache.commons.statistics.distribution.LogNormalDistribution;
import org.apache.commons.statistics.distribution.LogUniformDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TDistribution;
import org.apache.commons.statistics.distribution.UniformContinuousDistribution;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.core.Proposals;
import org.em2c.core.internal.space.Box;
import org.em2c.core.internal.space.Kinds;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class StatedPriorTest {
    private static final double NONE = Double.POSITIVE_INFINITY;

    private static StatedPrior one(String distribution, double lower, double upper) {
        return StatedPrior.of(
                List.of("x ~ " + distribution),
                List.of("x"),
                new Box(new double[] {lower}, new double[] {upper}),
                Kinds.NONE);
    }

    static Stream<Arguments> families() {
        return Stream.of(
                arguments("normal(1, 2)", NormalDistribution.of(1, 2)),
                arguments("uniform(-1, 3)", UniformContinuousDistribution.of(-1, 3)),
                arguments("loguniform(0.01, 50)", LogUniformDistribution.of(0.01, 50)),
                arguments("lognormal(0.5, 2)", LogNormalDistribution.of(0.5, 2)),
                arguments("exponential(4)", ExponentialDistribution.of(0.25)),
                arguments("gamma(0.3, 2)", GammaDistribution.of(0.3, 0.5)),
                arguments("beta(0.5, 3)", BetaDistribution.of(0.5, 3)),
                arguments("cauchy(1, 2.5)", CauchyDistribution.of(1, 2.5)),
                arguments("student_t(3, 0, 1)", TDistribution.of(3)),
                arguments("laplace(1, 2)", LaplaceDistribution.of(1, 2)));
    }

    @ParameterizedTest
    @MethodSource("families")
    void agreesWithApacheCommonsWholeAndCutOff(String text, ContinuousDistribution known) {
        agrees(one(text, -NONE, NONE), known, 0, 1);
        agrees(
                one(text, known.inverseCumulativeProbability(0.3), known.inverseCumulativeProbability(0.9)),
                known,
                0.3,
                0.9);
    }

    private static void agrees(StatedPrior prior, ContinuousDistribution known, double from, double to) {
        double[] draws = Proposals.draw(prior, 4000, 1).values();
        Arrays.sort(draws);
        for (int i = 200; i < draws.length; i += 400) {
            double x = draws[i];
            assertThat((known.cumulativeProbability(x) - from) / (to - from)).isCloseTo(i / 4000.0, within(0.035));
            assertThat(Proposals.logDensity(prior, x))
                    .isCloseTo(known.logDensity(x) - Math.log(to - from), within(1e-8));
            Points slope = new Points(1, 1);
            prior.gradient(Points.of(new double[] {x}), slope);
            double h = 1e-6 * Math.abs(x);
            assertThat(slope.get(0, 0) * h)
                    .isCloseTo((known.logDensity(x + h) - known.logDensity(x - h)) / 2, within(1e-11));
        }
    }

    @Test
    void anInverseGammaIsTheReciprocalOfAGamma() {
        StatedPrior prior = one("inv_gamma(3, 2)", -NONE, 1);
        GammaDistribution known = GammaDistribution.of(3, 0.5);
        assertThat(Proposals.logDensity(prior, 0.5))
                .isCloseTo(Math.log(known.density(2) * 4 / known.survivalProbability(1)), within(1e-8));
        assertThat(Arrays.stream(Proposals.draw(prior, 4000, 1).values())
                                .filter(x -> x < 0.5)
                                .count()
                        / 4000.0)
                .isCloseTo(known.survivalProbability(2) / known.survivalProbability(1), within(0.035));
        assertThat(prior.box().lower()).containsExactly(0);
    }

    @Test
    void onlyAnUncutNormalGivesItsMean() {
        assertThat(one("normal(3, 2)", -NONE, NONE).normalMean().orElseThrow()).containsExactly(3);
        assertThat(one("normal(3, 2)", 0, NONE).normalMean()).isEmpty();
        assertThat(one("cauchy(3, 2)", -NONE, NONE).normalMean()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "a ~ normal(0, 1) | 'm[1,2]' has none",
                "a, m[1,2] ~ normal(0, 1) & a ~ beta(1, 1) | 'a' has a prior already",
                "others ~ gauss(0, 1) | unknown distribution 'gauss'",
                "b ~ normal(0, 1) | unknown coordinate 'b'",
                "others ~ normal(0, -1) | the sd of normal(mean, sd) must be positive",
                "others ~ normal(0) | must have the form normal(mean, sd)",
                "others ~ normal(a, 1) | a finite number in place of 'a'",
                "others ~ uniform(2, 1) | needs low below high",
                "others ~ dirichlet(1) | must be in a group of `simplex`",
                "a ~ normal(0 | needs quotes",
            })
    void saysWhatIsWrong(String lines, String message) {
        assertThatThrownBy(() ->
                        StatedPrior.of(List.of(lines.split("&")), List.of("a", "m[1,2]"), Box.open(2), Kinds.NONE))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageStartingWith("prior")
                .hasMessageContaining(message);
    }
}
