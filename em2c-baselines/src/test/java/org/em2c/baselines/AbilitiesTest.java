package org.em2c.baselines;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.em2c.api.Cost;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.Plan;
import org.em2c.api.Preconditioning;
import org.em2c.api.RandomStream;
import org.em2c.api.Sampler;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.api.Traits;
import org.em2c.core.Components;
import org.em2c.core.Model;
import org.em2c.core.Sampling;
import org.em2c.core.result.Result;
import org.em2c.core.toolkit.PortableMath;
import org.em2c.kernels.Slice;
import org.em2c.kernels.Stretch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Kernels of variable cost, ensembles and compositions, inside whole samplers. */
class AbilitiesTest {
    /** Slice sampling that declares a cost of its own. */
    private record Declared(long bound) implements Kernel {
        @Override
        public double move(Particles particles, int steps, RandomStream random) {
            return new Slice(3.0, 1, Preconditioning.UNIT).move(particles, steps, random);
        }

        @Override
        public Cost cost() {
            return new Cost(bound, 0);
        }

        @Override
        public boolean isInvariant() {
            return true;
        }
    }

    static Stream<Function<Kernel, Sampler>> samplers() {
        return Stream.of(
                Chain::new,
                kernel -> new Ais(kernel, null, null, 0),
                kernel -> new Smc(kernel, null, 0.8),
                kernel -> new Pt(kernel, 0, null),
                kernel -> new Nested(kernel, null, 1e-5));
    }

    private static Sampling sampling(Sampler sampler) {
        return Sampling.of(new Cases.Correlated(0))
                .sampler(sampler)
                .start(Start.normal(0, 3))
                .draws(500)
                .budget(60_000);
    }

    @ParameterizedTest
    @MethodSource("samplers")
    void aGenerousBoundChangesNoSize(Function<Kernel, Sampler> sampler) {
        Result modest = sampling(sampler.apply(new Declared(200))).run();
        Result generous = sampling(sampler.apply(new Declared(20_000))).run();
        assertThat(generous.sampler().toString())
                .isEqualTo(modest.sampler().toString().replace("bound=200", "bound=20000"));
        assertThat(generous.evaluations().total()).isBetween(54_000L, 60_000L);
        assertThat(generous.estimates().mean()).containsExactly(new double[] {1, -2}, within(0.6));
    }

    @Test
    void sliceSamplingThatDeclaresTwoHundredWarmsUpAsOneThatDeclaresSeven() {
        Plan plan = new Plan(new Traits(2, false, 2), 500, OptionalLong.of(60_000));
        Chain honest = new Chain(new Declared(200)).sized(plan);
        assertThat(honest.warmup())
                .isGreaterThanOrEqualTo(new Chain(new Declared(7)).sized(plan).warmup())
                .isGreaterThan(400);
    }

    @ParameterizedTest
    @MethodSource("samplers")
    void anEnsembleInAMixtureHasTheSameBitsOnAnyThreads(Function<Kernel, Sampler> sampler) {
        Sampling sampling = sampling(sampler.apply(
                Components.kernel("{type: mixture, kernels: [stretch, {type: cycle, kernels: [mclmc, rw]}]}")));
        Result serial = sampling.threads(1).run();
        assertThat(sampling.threads(5).run().digest()).isEqualTo(serial.digest());
        assertThat(serial.estimates().mean()).containsExactly(new double[] {1, -2}, within(0.6));
    }

    @Test
    void anEnsembleGetsAllItsWalkersAtOnce() {
        Set<Integer> sizes = ConcurrentHashMap.newKeySet();
        Kernel watcher = new Kernel() {
            @Override
            public double move(Particles particles, int steps, RandomStream random) {
                sizes.add(particles.size());
                return new Stretch(2, 0, 1).move(particles, steps, random);
            }

            @Override
            public int fewestWalkers(Traits target) {
                return 2;
            }

            @Override
            public Cost cost() {
                return new Cost(1, 0);
            }

            @Override
            public boolean hasFixedCost() {
                return true;
            }

            @Override
            public boolean isInvariant() {
                return true;
            }
        };
        Sampling.of(Model.of(50, x -> -PortableMath.dot(x, x) / 2))
                .sampler(new Chain(watcher, 128, null, null))
                .draws(128)
                .budget(10_000)
                .run();
        assertThat(sizes).containsExactly(128);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
{type: stretch, chains: 5}                                | at least 6 walkers
{type: smc, kernel: stretch, particles: 5}                | at least 6 walkers
{type: pt, kernel: {type: cycle, kernels: [rw, stretch]}, chains: 2} | at least 6 walkers
{type: pcn, reference: prior}                             | needs the prior
{type: nested, kernel: ula}                               | no Metropolis test
{type: mixture, kernels: [rw, slice], weights: [1]}       | 1 numbers for 2 kernels
{type: cycle, kernels: [rw, mala]}                        | gradient
""")
    void aPairingThatCannotWorkIsRefusedBeforeAnyEvaluation(String sampler, String reason) {
        Target untouchable = Model.of(2, x -> {
            throw new AssertionError("evaluated");
        });
        assertThatThrownBy(() -> Sampling.of(untouchable).sampler(sampler).run())
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(reason);
    }

    @Test
    void pcnRefusesAPriorThatIsNotNormal() {
        assertThatThrownBy(() -> Sampling.of(Model.of(1, x -> 0).withPrior("others ~ cauchy(0, 1)"))
                        .sampler("{type: pcn, reference: prior}")
                        .run())
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("is normal");
    }
}
