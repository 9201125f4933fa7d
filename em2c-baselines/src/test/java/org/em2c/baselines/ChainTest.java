package org.em2c.baselines;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.em2c.api.Cost;
import org.em2c.api.InvalidInputException;
import org.em2c.api.PointKernel;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Sampler;
import org.em2c.api.SamplingException;
import org.em2c.api.Start;
import org.em2c.api.State;
import org.em2c.api.Target;
import org.em2c.core.Model;
import org.em2c.core.Sampling;
import org.em2c.core.result.Result;
import org.em2c.core.toolkit.Weights;
import org.em2c.kernels.Hmc;
import org.em2c.kernels.Mala;
import org.em2c.kernels.RandomWalk;
import org.em2c.kernels.Ula;
import org.junit.jupiter.api.Test;

class ChainTest {
    private static final Target NORMAL = new Cases.CutNormal(Double.POSITIVE_INFINITY);

    /** Adds one at each step, so that a draw tells its time. */
    private record Clock() implements PointKernel {
        @Override
        public State step(State current, RandomStream random) {
            return current.at(new double[] {current.position()[0] + 1});
        }

        @Override
        public Cost cost() {
            return new Cost(1, 0);
        }

        @Override
        public boolean isInvariant() {
            return false;
        }
    }

    @Test
    void drawsAreEvenlySpacedInterleavedAndEndAtTheFinalState() {
        Result result = Sampling.of(NORMAL)
                .sampler(new Chain(new Clock(), 3, 1000L, 200L))
                .start(Start.normal(0, 1e-3))
                .draws(11)
                .run();
        double[] draws = result.draws().values();
        assertThat(draws)
                .containsExactly(new double[] {400, 400, 600, 600, 600, 800, 800, 800, 1000, 1000, 1000}, within(0.01));
        for (int i = 3; i < draws.length; i++)
            assertThat(draws[i] - draws[i - 3]).isCloseTo(200, within(1e-9));
        assertThat(result.sample().chains()).isEqualTo(3);
    }

    @Test
    void aTraceThatRunsOnIsThinnedEvenly() {
        Trace trace = new Trace(new Points(1, 1), 10, 10);
        for (int time = 1; time <= 12_345; time++) trace.advance(1, Points.of(new double[] {time}));
        double[] draws = Trace.draws(List.of(trace), 10).values();
        assertThat(draws[9]).isEqualTo(12_345);
        for (int i = 0; i < 10; i++) assertThat(draws[i]).isCloseTo(1234.5 * (i + 1), within(1234.5 / 2));
    }

    @Test
    void aDivergingStepIsNamed() {
        assertThatThrownBy(() ->
                        Sampling.of(NORMAL).sampler(new Chain(new Ula(3.5, 1))).run())
                .isInstanceOf(SamplingException.class)
                .hasMessageContaining("step size 3.5");
    }

    @Test
    void aStuckChainIsNamed() {
        assertThat(Sampling.of(NORMAL)
                        .sampler(new Chain(new RandomWalk(5000.0, 1)))
                        .budget(20_000)
                        .run()
                        .warnings())
                .anyMatch(warning -> warning.contains("step size 5000"));
    }

    @Test
    void deadStartsAreDrawnAgain() {
        Result result = Sampling.of(new Cases.CutNormal(-2))
                .sampler(new Chain(new Mala(null, 1), 2, null, null))
                .draws(100)
                .budget(20_000)
                .run();
        assertThat(Weights.max(result.draws().values())).isLessThanOrEqualTo(-2);
        assertThat(result.evaluations().total()).isBetween(18_000L, 20_000L);
    }

    @Test
    void noMassAnywherePointsToTheStart() {
        for (String id : Cases.IDS) {
            assertThatThrownBy(() ->
                            Sampling.of(new Cases.CutNormal(-50)).sampler(id).run())
                    .isInstanceOf(SamplingException.class)
                    .hasMessageContaining("`start`");
        }
    }

    @Test
    void impossibleSettingsAreRefused() {
        Target plain = Model.of(3, x -> -x[0] * x[0]);
        for (Sampler sampler : List.of(
                new Nuts(1, 10, 5, 0.8), new Chain(new Hmc(null, 1, 2)), new Smc(new Mala(null, 1), null, 0.5))) {
            assertThatThrownBy(() -> Sampling.of(plain).sampler(sampler).run())
                    .isInstanceOf(InvalidInputException.class)
                    .hasMessageContaining("gradient");
        }
        assertThatThrownBy(() -> Sampling.of(new Cases.LogExponentials(3))
                        .sampler(new Pt(new RandomWalk(null, 1, true), 1, null))
                        .run())
                .hasMessageContaining("kernel.blockwise");
        assertThatThrownBy(() -> Sampling.of(NORMAL)
                        .sampler(new Chain(new Mala(null, 1), 4, 10L, null))
                        .run())
                .hasMessageContaining("iterations: must be at least 520");
        assertThatThrownBy(() -> Sampling.of(NORMAL)
                        .sampler(new Chain(new Mala(null, 1), 4, null, 0L))
                        .run())
                .hasMessageContaining("warmup");
    }
}
