package org.em2c.baselines;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.core.toolkit.PortableMath.square;

import java.util.Arrays;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.core.Model;
import org.em2c.core.Sampling;
import org.em2c.core.result.Result;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Targets that defeat tempering with a unit metric, or with temperatures that are chosen by the weights alone. */
class TemperingTest {
    private static void assertLogZ(Result result, double logZ, double largestError) {
        double error = requireNonNull(result.estimates().logZError());
        assertThat(error).isLessThan(largestError);
        assertThat(result.estimates().logZ()).isCloseTo(logZ, within(4 * error + 0.02));
    }

    @ParameterizedTest
    @ValueSource(strings = {"smc", "pt", "{type: pt, reference: learned}", "ais", "nested"})
    void aThinSlantedRidgeIsLearned(String sampler) {
        Target ridge = Model.of(2, x -> -(square(x[0] + x[1] - 1) + square(1000 * (x[0] - x[1]))) / 2);
        Result result = Sampling.of(ridge)
                .sampler(sampler)
                .start(Start.normal(0, 2))
                .draws(1000)
                .budget(200_000)
                .run();
        assertLogZ(result, Math.log(Math.PI / 1000), 0.4);
        assertThat(result.estimates().sd()[0]).isCloseTo(0.5, within(0.1));
    }

    @Test
    void tailsThatTheStartHidesAreReached() {
        Target slope = Model.of(1, x -> x[0] < 0 ? x[0] / 50 : -x[0]);
        assertLogZ(Sampling.of(slope).sampler("smc").budget(300_000).run(), Math.log(51), 0.2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"smc", "ais"})
    void aDensityThatSpansManyOrdersOfMagnitudeKeepsItsDigits(String sampler) {
        // Beyond 1 it falls off a cliff, where most of the start lies.
        Target cliff = Model.of(1, x -> -square(10 * x[0]) / 2 - Math.pow(x[0], 60));
        Result result = Sampling.of(cliff)
                .sampler(sampler)
                .start(Start.normal(0, 8))
                .budget(400_000)
                .run();
        assertLogZ(result, Math.log(Math.sqrt(2 * Math.PI) / 10), 0.3);
    }

    @ParameterizedTest
    @ValueSource(strings = {"smc", "pt", "ais", "nested", "{type: smc, kernel: {type: pcn, reference: prior}}"})
    void thePathBeginsAtThePriorWhateverTheStart(String sampler) {
        Target posterior =
                Model.of(2, x -> -(square(x[0] - 1) + square(x[1])) / 2).withPrior("others ~ normal(0, 1)");
        Result result = Sampling.of(posterior)
                .sampler(sampler)
                .start(Start.normal(500, 0.01))
                .draws(500)
                .budget(60_000)
                .run();
        assertLogZ(result, Math.log(0.5) - 0.25, 0.1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"smc", "pt", "ais", "nested"})
    void aPopulationThatHardlyMovesIsWarnedOf(String sampler) {
        Target narrow = Model.of(
                4, x -> -50 * Arrays.stream(x).map(value -> square(value - 1)).sum());
        Result result = Sampling.of(narrow)
                .sampler("{type: " + sampler + ", kernel: {type: rw, stepSize: 1e-6}}")
                .draws(500)
                .budget(100_000)
                .run();
        assertThat(result.warnings()).anyMatch(warning -> warning.matches(".*(not mixed|collapsed|budget ran out).*"));
    }

    @Test
    void nestedSamplingFindsASpikeInASlab() {
        Target spike = Model.of(3, x -> {
            double r = square(x[0]) + square(x[1]) + square(x[2]);
            return Math.log(0.9e6 * Math.exp(-r / 2e-4) + 0.1e3 * Math.exp(-r / 2e-2)) - 1.5 * Math.log(2 * Math.PI);
        });
        assertLogZ(Sampling.of(spike).sampler("nested").budget(400_000).run(), 0, 0.3);
    }
}
