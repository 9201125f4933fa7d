package org.em2c.core.sampler;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.em2c.api.Cost;
import org.em2c.api.Kernel;
import org.em2c.api.Numbers;
import org.em2c.api.Plan;
import org.em2c.api.PointKernel;
import org.em2c.api.RandomStream;
import org.em2c.api.Start;
import org.em2c.api.State;
import org.em2c.api.Traits;
import org.em2c.core.Sampling;
import org.em2c.core.result.Result;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares what {@link Em2c} plans with what the meter counts. */
class Em2cCostTest {
    private static final Normal TARGET = new Normal(2, 1);

    /** A random walk that declares one cost, and spends another: more where it is far from the origin, if asked. */
    private record Walk(int declared, int spent, int spentFarOut, int steps) implements PointKernel {
        @Override
        public State step(State current, RandomStream random) {
            double x = current.position()[0];
            for (int wasted = 1; wasted < (Math.abs(x) > 20 ? spentFarOut : spent); wasted++)
                current.at(new double[] {x}).logDensity();
            State next = current.at(new double[] {x + random.normal()});
            return Math.log(random.uniform()) < next.logDensity() - current.logDensity() ? next : current;
        }

        @Override
        public Cost cost() {
            return new Cost(declared, 0);
        }

        @Override
        public boolean isInvariant() {
            return true;
        }
    }

    /** A gradient step, which carries nothing, or both the density and the gradient. */
    private record Drift(boolean carrying, int steps) implements PointKernel {
        @Override
        public State step(State current, RandomStream random) {
            State next = current.at(
                    new double[] {current.position()[0] + 0.1 * current.gradient()[0] + 0.4 * random.normal()});
            if (carrying) next.logDensity();
            return next;
        }

        @Override
        public Cost cost() {
            return new Cost(carrying ? 1 : 0, 1);
        }

        @Override
        public boolean isInvariant() {
            return false;
        }
    }

    private static Em2cBuilder em2c(Kernel kernel) {
        return new Em2cBuilder(new Em2c(
                null,
                null,
                Numbers.of(0.8),
                Numbers.of(0.8),
                Em2c.LambdaRule.GIVEN,
                0.1,
                Em2c.Resampling.SYSTEMATIC,
                Em2c.Output.RESAMPLED,
                kernel,
                null,
                Normal.FAMILY));
    }

    private static Sampling sampling(Em2cBuilder sampler) {
        return Sampling.of(TARGET.model()).sampler(sampler.build()).draws(100).threads(1);
    }

    /** The rates are worked out by hand: a draw's values, the steps, and each value that is not carried. */
    static Stream<Arguments> rates() {
        Kernel walk = new Walk(1, 1, 1, 3);
        return Stream.of(
                Arguments.of(em2c(walk), 1 + 3, 2 + 3),
                Arguments.of(em2c(walk).lambda(1), 1, 2),
                Arguments.of(em2c(new Drift(false, 4)), 1 + 4 + 1, 2 + 4),
                Arguments.of(em2c(new Drift(true, 4)), 2 + 8, 2 + 8),
                Arguments.of(em2c(walk).localMove(new Drift(true, 2)), 1 + 3 + 1 + 4, 2 + 3 + 4),
                Arguments.of(em2c(walk).lambda(1).localMove(new Drift(true, 2)), 2 + 4, 2 + 4));
    }

    @ParameterizedTest
    @MethodSource("rates")
    void theMeterAndTheTableCountWhatTheyShould(Em2cBuilder sampler, int metered, int nominal) {
        Em2c settings = sampler.particles(60).iterations(3).build();
        Result result = sampling(sampler).run();
        assertThat(result.evaluations().total()).isEqualTo(60 * 3 * metered + 100);
        assertThat(result.evaluations().nominal()).isEqualTo(60 * 3 * nominal + 100);
        assertThat(new Em2cCost(settings, new Plan(new Traits(1, true, 1), 100, OptionalLong.empty())).expected(0))
                .isEqualTo(60L * metered);
    }

    @ParameterizedTest
    @ValueSource(longs = {9000, 33_333, 200_001})
    void everyKindOfRunSpendsItsBudgetAndSizesOnlyOnce(long budget) {
        List<Em2cBuilder> samplers =
                new ArrayList<>(rates().map(row -> (Em2cBuilder) row.get()[0]).toList());
        samplers.add(em2c(new Walk(1, 1, 1, 3)).lambda(0.5, 0.5, 1, 1));
        samplers.add(em2c(new Walk(1, 1, 1, 3)).explorer(Em2c.Explorer.MODE_SEARCH));
        Plan plan = new Plan(new Traits(1, true, 1), 100, OptionalLong.of(budget));
        for (Em2cBuilder sampler : samplers) {
            assertThat(sampling(sampler).budget(budget).run().evaluations().total())
                    .isBetween(budget * 9 / 10, budget);
            Em2c sized = sampler.build().sized(plan);
            assertThat(sized.sized(plan)).isEqualTo(sized);
        }
    }

    @Test
    void aGenerousBoundOnTheCostChangesNeitherParticlesNorIterations() {
        Result tight = sampling(em2c(new Walk(7, 5, 5, 4))).budget(200_000).run();
        Result generous = sampling(em2c(new Walk(200, 5, 5, 4))).budget(200_000).run();
        assertThat(((Em2c) generous.sampler()).particles())
                .isEqualTo(((Em2c) tight.sampler()).particles())
                .isGreaterThan(800);
        assertThat(generous.iterations()).hasSameSizeAs(tight.iterations());
        assertThat(generous.evaluations().total())
                .isEqualTo(tight.evaluations().total())
                .isGreaterThan(180_000);
    }

    @ParameterizedTest
    @CsvSource({"2, 30", "30, 1"})
    void aKernelThatCostsMoreOrLessThanOnANormalStillMatchesTheBudget(int planned, int real) {
        Result result = Sampling.of(new Normal(100, 1).model())
                .start(Start.normal(100, 3))
                .sampler(em2c(new Walk(30, planned, real, 20)).build())
                .draws(100)
                .budget(400_000)
                .threads(1)
                .run();
        assertThat(result.evaluations().total()).isBetween(360_000L, 400_000L);
        assertThat(result.iterations().size()).isGreaterThanOrEqualTo(10);
    }
}
