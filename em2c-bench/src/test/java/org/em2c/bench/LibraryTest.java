package org.em2c.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.em2c.api.Differentiable;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.SamplingException;
import org.em2c.api.Start;
import org.em2c.baselines.Chain;
import org.em2c.core.Components;
import org.em2c.core.Model;
import org.em2c.core.Proposals;
import org.em2c.core.Sampling;
import org.em2c.core.Stages;
import org.em2c.core.result.Result;
import org.em2c.core.sampler.Em2c;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a Java program meets at the library's front door. */
class LibraryTest {
    private static final Model NORMAL = Model.of(1, x -> -x[0] * x[0] / 2).withGradient(x -> new double[] {-x[0]});

    /** A standard normal that sums into its outputs, as a model over data would. */
    private record Summing() implements Differentiable {
        @Override
        public int dimension() {
            return 1;
        }

        @Override
        public void logDensity(Points points, double[] into) {
            for (int i = 0; i < points.size(); i++) into[i] -= square(points.get(i, 0)) / 2;
        }

        @Override
        public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
            logDensity(points, logDensity);
            for (int i = 0; i < points.size(); i++) gradient.values()[i] -= points.get(i, 0);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"ula", "hmc"})
    void aTargetMayAddToItsOutputs(String sampler) {
        assertThat(Sampling.of(new Summing())
                        .sampler(sampler)
                        .budget(20_000)
                        .draws(100)
                        .run()
                        .digest())
                .isEqualTo(Sampling.of(NORMAL)
                        .sampler(sampler)
                        .budget(20_000)
                        .draws(100)
                        .run()
                        .digest());
    }

    @Test
    void theSmoothedWeightsBelongToTheWeightedPoints() {
        Result result = Sampling.of(NORMAL).budget(5000).run();
        double[] weights = result.smoothedWeights();
        assertThat(IntStream.range(0, weights.length)
                        .mapToDouble(i -> weights[i] * result.weightedPoints().get(i, 0))
                        .sum())
                .isCloseTo(result.estimates().mean()[0], within(1e-12));
    }

    @Test
    void theResultShowsTheSamplerThatRan() {
        Result result = Sampling.of(NORMAL)
                .sampler(Em2c.builder().particles(100).iterations(500).build())
                .budget(20_000)
                .run();
        assertThat(((Em2c) result.sampler()).iterations())
                .isEqualTo(result.iterations().size())
                .isLessThan(500);
    }

    @Test
    void settingsMadeInJavaAreCheckedAsThoseOfASpec() {
        assertThatThrownBy(() -> Sampling.of(NORMAL).sampler(new Chain(null)).run())
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("kernel: cannot be null");
        assertThatThrownBy(() -> Sampling.of(NORMAL)
                        .start(Start.normal(Double.POSITIVE_INFINITY, 1))
                        .run())
                .hasMessageContaining("start.mean: must be a finite number");
        assertThatThrownBy(() -> Components.kernel("{type: rw, stepsize: 1}"))
                .hasMessageContaining("Did you mean 'stepSize'");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void anInterruptStopsARun(int threads) {
        Thread caller = Thread.currentThread();
        AtomicBoolean first = new AtomicBoolean(true);
        Model interrupting = Model.of(1, x -> {
            if (first.getAndSet(false)) caller.interrupt();
            return -x[0] * x[0];
        });
        assertThatThrownBy(() -> Sampling.of(interrupting)
                        .sampler("rw")
                        .budget(100_000_000)
                        .threads(threads)
                        .run())
                .isInstanceOf(SamplingException.class)
                .hasMessageContaining("interrupted");
        assertThat(Thread.interrupted()).isTrue();
    }

    @Test
    void aFamilyCanBeCalledOutsideARun() {
        Points sample = Points.of(new double[] {1}, new double[] {3});
        Proposal start = Sampling.of(NORMAL).budget(5000).run().proposal().orElseThrow();
        Proposal fitted = Components.family("{type: gaussian-mixture, components: 1, ridge: 1e-12}")
                .fit(sample, start, Stages.of(1));
        assertThat(Proposals.logDensity(fitted, 2)).isCloseTo(-LOG_2PI / 2, within(1e-9));
    }
}
