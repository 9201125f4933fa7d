package org.em2c.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.em2c.api.Kernel;
import org.em2c.api.Numbers;
import org.em2c.api.Proposal;
import org.em2c.api.SamplingException;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.bench.internal.targets.GivenMixture;
import org.em2c.bench.internal.targets.PaperMixtures;
import org.em2c.core.Components;
import org.em2c.core.Model;
import org.em2c.core.Proposals;
import org.em2c.core.Sampling;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.plugin.Plugin;
import org.em2c.core.internal.plugin.Registry;
import org.em2c.core.result.Result;
import org.em2c.core.sampler.Em2c;
import org.em2c.core.sampler.Em2cBuilder;
import org.em2c.families.mixture.GaussianMixture;
import org.em2c.kernels.Mala;
import org.em2c.kernels.RandomWalk;
import org.em2c.kernels.Ula;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Inputs of the kinds that break other samplers, through the library. */
class HardInputsTest {
    private static final double LOG_ROOT = Math.log(2 * Math.PI) / 2;

    private static Result run(String sampler, Target target) {
        return Sampling.of(target)
                .sampler(sampler)
                .budget(150_000)
                .draws(sampler.equals("pt") ? 2000 : 20_000)
                .run();
    }

    private static Model normal(DoubleBinaryOperator change) {
        return Model.of(1, x -> change.applyAsDouble(x[0], -x[0] * x[0] / 2 - LOG_ROOT));
    }

    @ParameterizedTest
    @ValueSource(strings = {"em2c", "auto"})
    void nanIsZeroDensityWithAWarning(String sampler) {
        Result result = run(sampler, normal((x, value) -> x > 1 ? Double.NaN : value));
        assertThat(result.estimates().logZ()).isCloseTo(-0.172754, within(0.02));
        assertThat(result.estimates().mean()[0]).isCloseTo(-0.2876, within(0.04));
        assertThat(result.warnings())
                .anyMatch(warning -> warning.matches("The log density was NaN at [\\d,]+ points, such as \\(1\\..*"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"em2c", "auto", "rw", "smc", "ais", "pt"})
    void infinitiesAreErrorsThatSayWhatToDo(String sampler) {
        assertThatThrownBy(() -> run(sampler, normal((x, value) -> x > 2 ? Double.POSITIVE_INFINITY : value)))
                .isInstanceOf(SamplingException.class)
                .hasMessageMatching(".*\\+Infinity at \\(\\d.*");
        assertThatThrownBy(() -> run(sampler, normal((x, value) -> Double.NEGATIVE_INFINITY)))
                .isInstanceOf(SamplingException.class)
                .hasMessageContainingAll("every point tried", "`start`");
    }

    @ParameterizedTest
    @ValueSource(strings = {"em2c", "auto"})
    void aHugeOffsetOnlyShiftsLogZ(String sampler) {
        Result result = run(sampler, normal((x, value) -> value - 1e9));
        assertThat(result.estimates().logZ()).isCloseTo(-1e9, within(0.02));
        assertThat(result.expectation(x -> x[0] * x[0]).value()).isCloseTo(1, within(0.06));
        assertThat(result.estimates().mean()[0])
                .isCloseTo(0, within(5 * result.estimates().meanError()[0]));
    }

    static Stream<String> families() {
        return new Registry(HardInputsTest.class.getClassLoader())
                .all(Kind.FAMILY).stream().map(Plugin::id);
    }

    @ParameterizedTest
    @MethodSource("families")
    void everyFamilyFindsTwoModesInOneDimension(String family) {
        Target target =
                new GivenMixture(List.of(Numbers.of(-5), Numbers.of(5)), List.of(0.3, 0.7), null, null, 1).open();
        Result result = Sampling.of(target)
                .sampler(Em2c.builder()
                        .iterations(8)
                        .family(Components.family(family))
                        .build())
                .draws(20_000)
                .run();
        assertThat(result.estimates().logZ()).isCloseTo(0, within(0.04));
        assertThat(result.estimates().mean()[0]).isCloseTo(2, within(0.25));
    }

    @Test
    void aWrongGradientIsNamedByItsCoordinate() {
        Model model = Model.of(2, x -> -x[0] * x[0] - x[1] * x[1]).withNames("a", "b");
        assertThatThrownBy(() -> run("mala", model.withGradient(x -> new double[] {-2 * x[0], 2 * x[1]})))
                .hasMessageContaining("disagrees with the density in coordinate 2 (b)");
        assertThatThrownBy(() -> run("ula", model.withGradient(x -> new double[] {Double.NaN, -2 * x[1]})))
                .hasMessageContaining("is NaN in coordinate 1 (a)");
    }

    @Test
    void aTargetMayOverwriteItsArgument() {
        Model careless = Model.of(1, x -> {
            double value = -x[0] * x[0] / 2 - LOG_ROOT;
            x[0] = 99;
            return value;
        });
        assertThat(run("em2c", careless).digest())
                .isEqualTo(run("em2c", normal((x, value) -> value)).digest());
    }

    /**
     * x² (1 − x) on (0, 1), y e^−y above 0 and e^z below 3 have the integrals 1/12, 1 and e³, and the means 0.6, 2 and
     * 2.
     */
    @Test
    void boundsBringTheirJacobianAndSurviveSaving(@TempDir Path folder) {
        Model model = Model.of(3, x -> 2 * Math.log(x[0]) + Math.log(1 - x[0]) + Math.log(x[1]) - x[1] + x[2])
                .withGradient(x -> new double[] {2 / x[0] - 1 / (1 - x[0]), 1 / x[1] - 1, 1})
                .withBounds(0, 0, 1)
                .withBounds(1, 0, Double.POSITIVE_INFINITY)
                .withBounds(2, Double.NEGATIVE_INFINITY, 3);
        Result result = Sampling.of(model)
                .start(Start.normal(0, 2))
                .sampler(Em2c.builder().iterations(5).kernel(new Mala(null, 5)).build())
                .draws(20_000)
                .run();
        assertThat(result.estimates().logZ()).isCloseTo(3 - Math.log(12), within(0.03));
        assertThat(result.estimates().mean()).containsExactly(new double[] {0.6, 2, 2}, within(0.08));
        Proposals.save(result, folder.resolve("proposal.json"));
        Proposal loaded = Proposals.load(folder.resolve("proposal.json"));
        assertThat(Proposals.logDensity(loaded, 0.6, 2, 2))
                .isEqualTo(Proposals.logDensity(result.proposal().orElseThrow(), 0.6, 2, 2))
                .isCloseTo(model.logDensity(new double[] {0.6, 2, 2}) - 3 + Math.log(12), within(0.6));
        assertThat(Proposals.logDensity(loaded, 1.5, 2, 2)).isNegative().isInfinite();
        // Annealing divides by the start's density, so it finds log Z only if a start cut off at the bounds is
        // normalised.
        assertThat(Sampling.of(model)
                        .start(Start.normal(0, 2))
                        .sampler("ais")
                        .budget(400_000)
                        .run()
                        .estimates()
                        .logZ())
                .isCloseTo(3 - Math.log(12), within(0.15));
    }

    @Property(seed = "1", tries = 40)
    void em2cSpendsAnyBudgetWithAnyKernels(
            @ForAll @IntRange(min = 12_000, max = 40_000) int budget,
            @ForAll("kernels") Kernel kernel,
            @ForAll("kernels") Kernel local,
            @ForAll boolean explores,
            @ForAll boolean pinned) {
        Em2cBuilder builder = Em2c.builder()
                .kernel(kernel)
                .localMove(local)
                .lambda(explores ? 0.8 : 1)
                .family(new GaussianMixture(1, 2));
        Result result = Sampling.of(new PaperMixtures.Gm2(4).open())
                .sampler(
                        (pinned ? builder.iterations(3) : builder.particles(300).iterations(4)).build())
                .budget(budget)
                .threads(1)
                .run();
        assertThat(result.evaluations().total()).isBetween((long) Math.ceil(0.9 * budget), (long) budget);
    }

    @Provide
    Arbitrary<Kernel> kernels() {
        return Arbitraries.of(
                new RandomWalk(1.0, 1),
                new RandomWalk(null, 3, true),
                new Ula(0.1, 1),
                new Ula(null, 4),
                new Mala(null, 2));
    }
}
