package org.em2c.baselines;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.OptionalLong;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.Plan;
import org.em2c.api.Preconditioning;
import org.em2c.api.RandomStream;
import org.em2c.api.Sampler;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.api.Traits;
import org.em2c.core.Sampling;
import org.em2c.core.internal.run.TargetTraits;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.result.Result;
import org.em2c.kernels.Hmc;
import org.em2c.kernels.Isir;
import org.em2c.kernels.Mala;
import org.em2c.kernels.NoUTurn;
import org.em2c.kernels.RandomWalk;
import org.em2c.kernels.Slice;
import org.em2c.kernels.Ula;
import org.junit.jupiter.api.Test;

class BudgetTest {
    private static final Traits PLANE = new Traits(2, true, 2);

    @Property(tries = 150, seed = "1")
    void anyBudgetFromTheMinimumUpIsMatched(@ForAll long seed) {
        RandomStream random = Workers.serial(seed).random(0);
        Sampler sampler = anySampler(random);
        Target target = random.uniform() < 0.3 ? new Cases.CutNormal(5) : new Cases.LogExponentials(2);
        Traits traits = TargetTraits.of(target);
        int draws = 1 + random.index(150);
        long minimum = minimum(sampler, traits, draws);
        long budget = random.uniform() < 0.3 ? minimum : minimum + random.index(15_000);
        Plan plan = new Plan(traits, draws, OptionalLong.of(budget));
        Sampler sized = sampler.sized(plan);
        assertThat(sized.sized(plan)).isEqualTo(sized);
        Result result = Sampling.of(target)
                .sampler(sampler)
                .start(Start.normal(0, 1))
                .draws(draws)
                .budget(budget)
                .seed(seed)
                .threads(1)
                .run();
        assertThat((double) result.evaluations().total())
                .as("%s at %d", sized, budget)
                .isBetween(0.9 * (double) budget, (double) budget);
    }

    /** Reads the minimum from the refusal, and checks that one evaluation less is refused too. */
    private static long minimum(Sampler sampler, Traits traits, int draws) {
        try {
            sampler.sized(new Plan(traits, draws, OptionalLong.of(1)));
        } catch (InvalidInputException e) {
            long minimum = Long.parseLong(requireNonNull(e.getMessage())
                    .replaceAll(".*minimum is ([\\d,]+).*", "$1")
                    .replace(",", ""));
            assertThatThrownBy(() -> sampler.sized(new Plan(traits, draws, OptionalLong.of(minimum - 1))))
                    .isInstanceOf(InvalidInputException.class);
            return minimum;
        }
        throw new AssertionError(sampler + " took a budget of 1");
    }

    private static Sampler anySampler(RandomStream random) {
        int steps = 1 + random.index(3);
        Double stepSize = random.uniform() < 0.5 ? null : 0.05;
        Kernel kernel = List.of(
                        new RandomWalk(stepSize, steps),
                        new RandomWalk(stepSize, steps, true),
                        new Ula(0.05, steps),
                        new Mala(stepSize, steps),
                        new Hmc(stepSize, steps, 3),
                        new Isir(stepSize, steps, 2),
                        new Cases.Lazy(),
                        new Slice(stepSize, steps, Preconditioning.AUTO),
                        new NoUTurn(null, steps, 6, 0.8, Preconditioning.AUTO))
                .get(random.index(9));
        Integer count = random.uniform() < 0.5 ? null : 2 + random.index(40);
        Long length = random.uniform() < 0.5 ? null : 100_000L;
        return List.of(
                        new Chain(kernel, count, length, random.uniform() < 0.5 ? null : 7L),
                        new Nuts(steps, random.index(300), 1 + random.index(8), 0.8),
                        new Ais(kernel, count, length, random.index(2)),
                        new Nested(kernel.isInvariant() ? kernel : null, count == null ? null : 8 + count, 1e-3),
                        new Digs(count, length, null, steps, 0.1, 0.9, 1 + random.index(20), 2, stepSize),
                        new Smc(kernel, count, 0.8),
                        new Pt(kernel, steps, count == null ? null : 2 + count / 8))
                .get(random.index(7));
    }

    @Test
    void nominalCostsAreThePapersTable() {
        Plan planar = new Plan(PLANE, 10_000, OptionalLong.empty());
        Plan network = new Plan(new Traits(550, true, 550), 500, OptionalLong.empty());
        assertThat(new Chain(new RandomWalk(0.9, 1), 10_000, 1000L, 0L).nominalCost(planar))
                .isEqualTo(10_000_000);
        assertThat(new Chain(new Mala(1e-4, 1), 8, 630_000L, 0L).nominalCost(network))
                .isEqualTo(2 * 8 * 630_000);
        assertThat(new Nuts(1, 1000, 9, 0.8).nominalCost(planar)).isEqualTo(1024 * 11_000);
        assertThat(new Ais(new RandomWalk(2.0, 100), 10_000, 10L, 1).nominalCost(planar))
                .isEqualTo(10_100_000);
        assertThat(new Digs(50, 200L, 0L, 4, 0.1, 0.9, 50, 2, 0.05).nominalCost(planar))
                .isEqualTo(12_000_000);
        assertThat(new Digs(8, 63L, 0L, 8, 0.1, 0.9, 200, 10, 1e-4).nominalCost(network))
                .isEqualTo(17_600_000);
    }

    @Test
    void settingsThatMatchTheBudgetAreKept() {
        Chain chain = new Chain(new RandomWalk(0.9, 1), 100, 950L, 0L);
        assertThat(chain.sized(new Plan(PLANE, 100, OptionalLong.of(100_000)))).isEqualTo(chain);
        assertThat(chain.sized(new Plan(PLANE, 100, OptionalLong.of(50_000))).iterations())
                .isEqualTo(499);
    }

    @Test
    void threadsChangeNoBit() {
        List<Sampler> samplers = List.of(
                new Chain(new Hmc(null, 1, 2), 300, null, null),
                new Nuts(3, 100, 6, 0.8),
                new Ais(null, 300, null, 2),
                new Digs(200, null, null, 2, 0.1, 0.9, 1, 1, null),
                new Smc(null, null, 0.8),
                new Pt(null, 3, null),
                new Pt(null, 3, null, Pt.Reference.LEARNED),
                new Nested(null, null, 1e-5));
        for (Sampler sampler : samplers) {
            Sampling sampling = Sampling.of(new Cases.Correlated(0))
                    .sampler(sampler)
                    .draws(300)
                    .budget(50_000);
            Result serial = sampling.threads(1).run();
            Result parallel = sampling.threads(7).run();
            assertThat(parallel.digest()).isEqualTo(serial.digest());
            assertThat(parallel.iterations()).isEqualTo(serial.iterations());
            assertThat(parallel.estimates().logZ()).isEqualTo(serial.estimates().logZ());
            assertThat(sampling.seed(2).run().digest()).isNotEqualTo(serial.digest());
        }
    }
}
