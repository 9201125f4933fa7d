package org.em2c.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.em2c.api.Family;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.core.Components;
import org.em2c.core.Model;
import org.em2c.core.Proposals;
import org.em2c.core.Sampling;
import org.em2c.core.internal.plugin.Registry;
import org.em2c.core.internal.run.CheckpointFile;
import org.em2c.core.internal.run.Job;
import org.em2c.core.internal.run.Observer;
import org.em2c.core.internal.run.Runner;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.internal.spec.ProposalFile;
import org.em2c.core.result.Result;
import org.em2c.core.sampler.Auto;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs {@code em2c} and {@code auto} with parts that are plugins. */
class SamplerPartsTest {
    private static double normal(double x, double mean, double sd) {
        return -square((x - mean) / sd) / 2 - Math.log(sd) - LOG_2PI / 2;
    }

    /** Two independent groups: a correlated pair, and a narrow coordinate. */
    private static final Model GROUPS = Model.of(
                    3, x -> normal(x[0], 3, 1) + normal(x[2], x[0], 0.5) + normal(x[1], -2, 0.3))
            .withGradient(x -> new double[] {3 - x[0] + 4 * (x[2] - x[0]), -(x[1] + 2) / 0.09, -4 * (x[2] - x[0])});

    private static Sampling sampling(Target target, String sampler, long budget) {
        return Sampling.of(target)
                .sampler(Components.sampler(sampler))
                .budget(budget)
                .threads(1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "rw",
                "ula",
                "hmc",
                "slice",
                "stretch",
                "independence",
                "mclmc",
                "nuts",
                "{type: cycle, kernels: [mala, stretch]}"
            })
    void autoTakesAnyKernelInBothPlaces(String kernel) {
        Result result = sampling(GROUPS, "{type: auto, kernel: " + kernel + ", localMove: " + kernel + "}", 60_000)
                .run();
        assertThat(result.estimates().logZ()).isCloseTo(0, within(0.03));
        assertThat(result.evaluations().total()).isBetween(54_000L, 60_000L);
        // MCLMC refuses a group of one coordinate.
        assertThat(result.sample().statistics()).containsEntry("groups", kernel.equals("mclmc") ? 1.0 : 2.0);
        if (!kernel.equals("slice"))
            assertThat(result.iterations().get(result.iterations().size() - 2).diagnostics())
                    .containsKeys("acceptance", "localAcceptance");
    }

    @Test
    void autoExploresWithTheKernelThatItIsGiven() {
        Model two = Model.of(1, x -> logAddExp(normal(x[0], 0, 1), normal(x[0], 40, 1)));
        assertThat(sampling(two, "{type: auto, kernel: {type: rw, stepSize: 30}}", 30_000)
                        .run()
                        .estimates()
                        .logZ())
                .isCloseTo(Math.log(2), within(0.03));
        assertThat(sampling(two, "{type: auto, kernel: {type: rw, stepSize: 0.1}}", 30_000)
                        .run()
                        .estimates()
                        .logZ())
                .isCloseTo(0, within(0.03));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{type: gaussian-mixture, components: 2}|2",
                "{type: gaussian-mixture, components: 2, blockSize: 3}|1",
                "{type: spline-flow, hiddenUnits: 8, epochs: 2}|2",
                "bent-mixture|2"
            })
    void autoTakesAnyFamilyAndSavesItsProposal(String family, double groups, @TempDir Path folder) {
        Result result =
                sampling(GROUPS, "{type: auto, family: " + family + "}", 20_000).run();
        assertThat(result.estimates().logZ()).isCloseTo(0, within(0.04));
        assertThat(result.sample().statistics()).containsEntry("groups", groups);
        Proposals.save(result, folder.resolve("proposal.json"));
        assertThat(Proposals.draw(Proposals.load(folder.resolve("proposal.json")), 50, 1)
                        .values())
                .isEqualTo(
                        Proposals.draw(result.proposal().orElseThrow(), 50, 1).values());
    }

    @Test
    void autoResamplesForAFamilyThatTakesNoWeights() {
        Family weighted = Components.family("{type: gaussian-mixture, components: 1}");
        Family plain = (sample, previous, stage) -> weighted.fit(sample.copy(), previous, stage);
        Result result = Sampling.of(GROUPS)
                .sampler(new Auto(true, null, null, plain, null))
                .budget(20_000)
                .run();
        assertThat(result.estimates().logZ()).isCloseTo(0, within(0.03));
    }

    @ParameterizedTest
    @ValueSource(strings = {"{type: gaussian-mixture, components: 4}", "bent-mixture"})
    void em2cFindsDistantModesByTheSearchOfAuto(String family) {
        try (Target target = Components.target("{type: gm4, dimension: 2}").open()) {
            Result result = sampling(target, "{type: em2c, explorer: mode-search, family: " + family + "}", 60_000)
                    .run();
            assertThat(result.estimates().logZ()).isCloseTo(0, within(0.05));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"kernel: {type: ula, steps: 1}|acceptance", "localMove: ula|localAcceptance"})
    void ulaAdaptsInMovesOfOneStep(String setting, String rate) {
        Result result = sampling(
                        GROUPS,
                        "{type: em2c, particles: 300, iterations: 20, family: {type: gaussian-mixture, components: 1}, "
                                + setting + "}",
                        80_000)
                .run();
        // It starts at a rate of about 1, and aims for 1 − 0.007 √3.
        assertThat(result.iterations()
                        .get(result.iterations().size() - 1)
                        .diagnostics()
                        .get(rate))
                .isBetween(0.95, 0.998);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{type: auto, gradient: false, localMove: mala}|100000|gradient",
                "{type: auto, kernel: {type: pcn, reference: prior}}|100000|prior",
                "{type: auto, kernel: {type: rw, steps: 1000}}|100000|minimum",
                "{type: auto, family: {type: gaussian-mixture, blockSize: 2}}|100000|divide",
                "{type: em2c, particles: 3, kernel: stretch}|100000|walkers",
                "{type: em2c, explorer: mode-search, lambdaRule: contraction}|100000|lambdaRule"
            })
    void aPairingThatCannotWorkIsRefusedBeforeAnyEvaluation(String sampler, long budget, String reason) {
        Model untouchable = Model.of(3, x -> {
                    throw new AssertionError("evaluated");
                })
                .withGradient(x -> x);
        assertThatThrownBy(() -> sampling(untouchable, sampler, budget).run())
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(reason);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{type: auto, kernel: slice, localMove: {type: hmc, metric: dense}, family: {type: gaussian-mixture, components: 2}}",
                "{type: em2c, kernel: {type: mixture, kernels: [slice, stretch], steps: 1}, localMove: {type: mala, metric: dense}}",
                "{type: em2c, explorer: mode-search, family: bent-mixture}"
            })
    void whatTheKernelsHaveLearnedSurvivesACheckpoint(String sampler, @TempDir Path folder) {
        Job job = Job.of(
                GROUPS,
                Job.start(Start.standard(), GROUPS, Proposals::load),
                Components.sampler(sampler),
                40_000L,
                null,
                1,
                false);
        CheckpointFile file =
                new CheckpointFile(folder.resolve("checkpoint"), "key", new ProposalFile(Registry.ofClassPath()), 0);
        List<Integer> seen = new ArrayList<>();
        Observer killer = (iteration, left, before, spent, draws) -> {
            seen.add(iteration);
            if (seen.size() == 5) throw new IllegalStateException("killed");
            return Map.of();
        };
        try (Workers one = new Workers(1);
                Workers three = new Workers(3)) {
            assertThatThrownBy(() -> new Runner(job).run(one, killer, file)).hasMessage("killed");
            Result resumed = new Runner(job).run(three, killer, file);
            assertThat(seen).startsWith(1, 2, 3, 4, 5, 5, 6);
            assertThat(resumed.digest())
                    .isEqualTo(new Runner(job).run(one, Observer.NONE, null).digest());
        }
    }
}
