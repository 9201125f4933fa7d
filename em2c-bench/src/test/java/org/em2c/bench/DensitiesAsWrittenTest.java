package org.em2c.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.bench.Densities.NONE;
import static org.em2c.bench.Densities.normal;

import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.em2c.api.Points;
import org.em2c.api.SamplingException;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.core.Components;
import org.em2c.core.Model;
import org.em2c.core.Sampling;
import org.em2c.core.internal.space.Box;
import org.em2c.core.result.Result;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Densities as people write them: each gives the right answer, or a message that names the cause. */
class DensitiesAsWrittenTest {
    private static Result run(String sampler, Target target) {
        return Sampling.of(target).sampler(sampler).budget(40_000).threads(1).run();
    }

    /** A cause is named first, and no warning then asks for a budget that cannot help. */
    private static void names(Result result, String... parts) {
        assertThat(result.warnings()).isNotEmpty().noneMatch(warning -> warning.contains("larger budget"));
        assertThat(result.warnings().get(0)).contains(parts);
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "em2c", "rw", "smc", "ais", "pt"})
    void massTooNearABoundIsNamedAndNoneIsInvented(String sampler) {
        Result gamma = run(sampler, Densities.gamma(0.001, 0.001, 0, 1));
        names(gamma, "too near a bound", "tau", "lower bound 0.0");
        // P(x < 1e-300) is 0.498.
        if (gamma.estimates().logZ() != null)
            assertThat(gamma.estimates().logZ()).isLessThan(0);
        if (sampler.equals("auto")) assertThat(gamma.estimates().logZ()).isCloseTo(Math.log(0.502), within(0.02));
        names(run(sampler, Densities.beta(10.05, 0.05, 0, 1)), "too near a bound", "p goes to its upper bound 1.0");
    }

    @Test
    void aSpikeAtABoundThatDoublesCanHoldIsRight() {
        for (Model model : List.of(Densities.beta(0.02, 10, 0, 1), Densities.dirichlet(0.01, 0.01, 6, 3, 4))) {
            Result result = run("auto", model);
            assertThat(result.estimates().logZ()).isCloseTo(0, within(0.03));
            assertThat(result.warnings()).noneMatch(warning -> warning.matches(".*(near a bound|improper).*"));
        }
    }

    /** Bounds, scales and shapes are spread over many orders of magnitude. */
    @Property(seed = "1", tries = 60, edgeCases = EdgeCasesMode.NONE)
    void noGammaOrBetaIsWrongInSilence(@ForAll long seed) {
        Random random = new Random(seed);
        double bound = random.nextInt(3) == 0 ? 0 : (random.nextBoolean() ? 1 : -1) * power(random, -6, 10);
        double scale = bound == 0 ? power(random, -30, 30) : Math.abs(bound) * power(random, -14, 6);
        Model model = random.nextBoolean()
                ? Densities.gamma(power(random, -3, 3), 1 / scale, bound, random.nextBoolean() ? 1 : -1)
                : Densities.beta(power(random, -3, 3), power(random, -3, 3), bound, bound + scale);
        Result result = Sampling.of(model).budget(10_000).seed(seed).threads(1).run();
        double error = Math.abs(result.estimates().logZ());
        if (error > 0.05 && error > 3 * result.estimates().logZError())
            assertThat(result.warnings()).isNotEmpty();
        assertThat(result.warnings()).noneMatch(warning -> warning.contains("improper"));
        if (error < 0.002 && result.estimates().logZError() < 0.002)
            assertThat(result.warnings()).noneMatch(warning -> warning.contains("near a bound"));
    }

    private static double power(Random random, double from, double to) {
        return Math.pow(10, random.nextDouble(from, to));
    }

    @Test
    void aHugeNegativeConstantIsZeroDensity() {
        Result plain =
                Sampling.of(Densities.increasing(8, -NONE)).budget(100_000).run();
        Result floored =
                Sampling.of(Densities.increasing(8, -1e100)).budget(100_000).run();
        assertThat(floored.digest()).isEqualTo(plain.digest());
        assertThat(floored.estimates().logZ()).isCloseTo(0, within(0.05));
    }

    @ParameterizedTest
    @ValueSource(doubles = {-1e30, -Double.MAX_VALUE, -Float.MAX_VALUE, -1e10, -9_999_999})
    void aFloorIsKnownByAnyValueAndIsAnErrorIfItIsNeverLeft(double floor) {
        assertThat(run("rw", Densities.increasing(3, floor)).digest())
                .isEqualTo(run("rw", Densities.increasing(3, -NONE)).digest());
        assertThatThrownBy(() -> run("auto", Densities.increasing(20, floor)))
                .isInstanceOf(SamplingException.class)
                .hasMessageContainingAll("floor", "impossible", "every point tried");
    }

    @Test
    void aFloorUnderAPriorIsNamed() {
        names(run("auto", Model.of(1, x -> normal(x[0], 0, 1) - 1e10)), "-1e10", "impossible");
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "rw"})
    void anImproperDensityIsCalledImproper(String sampler) {
        names(run(sampler, Densities.twoObservations()), "improper", "sigma goes to infinity");
        names(run(sampler, Densities.schools(tau -> -Math.log(tau))), "improper", "tau goes to its lower bound 0.0");
        names(run(sampler, Model.of(2, x -> normal(x[0], 1, 0.5))), "improper", "x2");
        names(run(sampler, Model.of(3, x -> normal(x[0], 0, 1) + normal(x[1] + x[2], 1, 0.5))), "improper", "x2");
    }

    @Test
    void aHeavyTailOrAFunnelIsNotCalledImproper() {
        for (Model model : List.of(
                Densities.schools(tau -> -Math.log1p(tau * tau / 25)),
                Model.of(2, x -> -Math.log1p(x[0] * x[0]) + normal(x[1], x[0], 1)),
                Model.of(1, x -> Math.abs(x[0]) < 3 ? 0 : -NONE),
                Model.of(1, x -> -Math.log(x[0])).withBounds(0, 1e-10, 1e10))) {
            assertThat(run("auto", model).warnings())
                    .noneMatch(warning -> warning.matches(".*(near a bound|improper).*"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "smc"})
    void noiseAndSinglePrecisionAreNamed(String sampler) {
        names(run(sampler, Densities.noisy(0.01)), "the same point gave two values");
        names(run(sampler, Densities.noisy(1)), "the same point gave two values");
        names(run(sampler, Densities.spoilt(value -> (float) (value - 1e6))), "single precision");
    }

    @Test
    void noiseThatRepeatsIsNamedWhereTheRunIsInTrouble() {
        Model rough = Densities.spoilt(value -> value + 3 * new Random(Double.hashCode(value) * 7919L).nextGaussian());
        names(run("auto", rough), "noisy", "solver");
    }

    @Test
    void aLargeOffsetWithATinyWidthIsRightOrNamed() {
        Model tight = Model.of(
                        4,
                        x -> normal(x[0], 73.2518, 2e-11)
                                + normal(x[1], 1187008882.4, 1e-4)
                                + normal(x[2], 3e-15, 1e-16)
                                + normal(x[3], 2e-21, 1e-22))
                .withBounds(0, 73.2518 - 1e-9, 73.2518 + 2e-9)
                .withBounds(1, 1187008882.3, 1187008882.5)
                .withBounds(2, 0, 1e-14)
                .withBounds(3, 0, 1e-20);
        assertThat(run("auto", tight).estimates().logZ()).isCloseTo(0, within(0.05));
        Model unresolved = Model.of(1, x -> normal(x[0], 1187008882.4, 1e-7)).withNames("time");
        names(
                Sampling.of(unresolved)
                        .start(Start.normal(1187008882.4, 1e-6))
                        .sampler("rw")
                        .budget(20_000)
                        .run(),
                "time varies too little");
    }

    @Test
    void aTargetThatThrowsIsToldThePoint() {
        Model model = Model.of(2, x -> {
            if (x[0] > 2) throw new ArithmeticException("no solution");
            return normal(x[0], 0, 1) + normal(x[1], 0, 1);
        });
        assertThatThrownBy(() -> run("smc", model)).hasMessageMatching("the target failed at \\([2-9]\\..*no solution");
    }

    @Test
    void aPlainRunPaysSixteenEvaluationsOffTheMeter() {
        AtomicLong calls = new AtomicLong();
        Result result = run("auto", Model.of(3, x -> {
            calls.incrementAndGet();
            return normal(x[0], 1, 2) + normal(x[1], x[0], 1) + normal(x[2], 0, 0.1);
        }));
        assertThat(calls.get() - result.evaluations().total()).isEqualTo(16);
    }

    /** Each is wrapped in a plain model, which hides that it is known to be proper. */
    @ParameterizedTest
    @ValueSource(
            strings = {"{type: gm4, dimension: 4}", "funnel", "two-rings", "eggbox", "{type: rosenbrock, dimension: 2}"
            })
    void theBenchmarksAreGivenNoCause(String id) {
        try (Target target = Components.target(id).open()) {
            Model model = Model.of(target.dimension(), x -> {
                double[] value = new double[1];
                target.logDensity(Points.of(x), value);
                return value[0];
            });
            Box box = Box.of(target);
            for (int j = 0; j < box.dimension(); j++) model = model.withBounds(j, box.lower()[j], box.upper()[j]);
            assertThat(Sampling.of(model)
                            .start(target.start())
                            .budget(20_000)
                            .run()
                            .warnings())
                    .noneMatch(warning -> warning.matches(".*(a bound|improper|nois|precision|impossible|offset).*"));
        }
    }
}
