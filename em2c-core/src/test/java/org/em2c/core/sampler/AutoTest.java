package org.em2c.core.sampler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Proposal;
import org.em2c.api.SamplingException;
import org.em2c.api.Start;
import org.em2c.api.Target;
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
import org.em2c.core.result.Estimates;
import org.em2c.core.result.Result;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tolerances are at least five times the errors that these runs report. */
class AutoTest {
    private static double normal(double x, double sd) {
        return -square(x / sd) / 2 - Math.log(sd) - LOG_2PI / 2;
    }

    private static double twoModes(double x) {
        return logAddExp(Math.log(0.3) + normal(x + 5, 1), Math.log(0.7) + normal(x - 5, 1));
    }

    /** A funnel, and two modes that are independent of it. */
    private static final Model MIXED = Model.of(
            4,
            x -> normal(x[0], Math.exp(x[3])) + twoModes(x[1]) + normal(x[2] - x[0], Math.exp(x[3])) + normal(x[3], 1));

    private static Sampling sampling(Target target, long budget) {
        return Sampling.of(target).sampler(new Auto()).budget(budget).threads(1);
    }

    @Test
    void weighsTwoModesInOneDimension() {
        Estimates estimates =
                sampling(Model.of(1, x -> twoModes(x[0])), 20_000).run().estimates();
        assertThat(estimates.logZ()).isCloseTo(0, within(0.02));
        assertThat(estimates.mean()[0]).isCloseTo(2, within(0.35));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1})
    void findsScalesSixteenOrdersApart(double coupling) {
        Estimates estimates = sampling(
                        Model.of(2, x -> -(square(x[0] * 1e8 - coupling * x[1] * 1e-8) + square(x[1] * 1e-8)) / 2),
                        20_000)
                .run()
                .estimates();
        assertThat(estimates.logZ()).isCloseTo(LOG_2PI, within(0.02));
        assertThat(estimates.sd()[0]).isCloseTo(1e-8 * Math.sqrt(1 + coupling), withinPercentage(6));
        assertThat(estimates.sd()[1]).isCloseTo(1e8, withinPercentage(6));
    }

    @Test
    void countsNanAsZeroDensity() {
        Result result = sampling(Model.of(1, x -> x[0] > 1 ? Double.NaN : normal(x[0], 1)), 40_000)
                .run();
        assertThat(result.estimates().logZ()).isCloseTo(-0.172754, within(0.02));
        assertThat(result.estimates().mean()[0]).isCloseTo(-0.2876, within(0.05));
        assertThat(result.warnings()).anyMatch(warning -> warning.contains("NaN"));
    }

    @Test
    void isNotMovedByAHugeOffset() {
        Estimates estimates =
                sampling(Model.of(1, x -> normal(x[0], 1) - 1e9), 20_000).run().estimates();
        assertThat(estimates.logZ()).isCloseTo(-1e9, within(0.02));
        assertThat(estimates.mean()[0]).isCloseTo(0, within(0.08));
        assertThat(estimates.sd()[0]).isCloseTo(1, within(0.06));
    }

    @Test
    void failsInPlainWordsWithNoMassOrInfiniteDensity() {
        assertThatThrownBy(() -> sampling(Model.of(2, x -> Double.NEGATIVE_INFINITY), 5000)
                        .run())
                .isInstanceOf(SamplingException.class)
                .hasMessageContaining("`start`");
        assertThatThrownBy(() -> sampling(Model.of(1, x -> x[0] > 2 ? Double.POSITIVE_INFINITY : normal(x[0], 1)), 5000)
                        .run())
                .isInstanceOf(SamplingException.class)
                .hasMessageContaining("+Infinity at");
    }

    @Test
    void reachesASupportThatTheStartMisses() {
        Model box = Model.of(2, x -> Math.abs(x[0] - 8) < 1 && Math.abs(x[1]) < 2 ? 0 : Double.NEGATIVE_INFINITY);
        assertThat(sampling(box, 40_000).run().estimates().logZ()).isCloseTo(Math.log(8), within(0.05));
    }

    @Test
    void findsANarrowModeInsideBounds() {
        Model spike = Model.of(
                        2,
                        x -> logAddExp(
                                normal(x[0] - 20, 3) + normal(x[1], 1),
                                normal(x[0] - 70, 0.01) + normal(x[1] - 2, 0.1)))
                .withBounds(0, 0, 100);
        Result result = sampling(spike, 150_000).run();
        assertThat(result.estimates().logZ()).isCloseTo(Math.log(2), within(0.02));
        assertThat(result.estimates().mean()[0]).isCloseTo(45, within(1.0));
    }

    @ParameterizedTest
    @ValueSource(longs = {2200, 2201, 3000, 7919, 30_000})
    void spendsItsBudget(long budget) {
        assertThat(sampling(MIXED, budget).run().evaluations().total()).isBetween(budget * 9 / 10, budget);
    }

    @Test
    void refusesWhatItCannotDo() {
        assertThatThrownBy(() -> sampling(MIXED, 2199).run())
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("2200");
        assertThatThrownBy(() -> sampling(Model.of(10_001, x -> 0), 1_000_000).run())
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("10000 dimensions");
    }

    @Test
    void leavesTheGradientAloneIfTold() {
        Model model = Model.of(1, x -> normal(x[0], 1)).withGradient(x -> new double[] {-x[0]});
        assertThat(sampling(model, 3000).run().evaluations().gradient()).isPositive();
        assertThat(sampling(model, 3000)
                        .sampler(new Auto(false))
                        .run()
                        .evaluations()
                        .gradient())
                .isZero();
    }

    @Test
    void givesTheSameBitsOnAnyThreadsAndOthersForAnotherSeed() {
        String digest = sampling(MIXED, 20_000).run().digest();
        assertThat(sampling(MIXED, 20_000).threads(8).run().digest()).isEqualTo(digest);
        assertThat(sampling(MIXED, 20_000).seed(2).run().digest()).isNotEqualTo(digest);
    }

    @Test
    void savesAProposalThatStartsAnotherRun(@TempDir Path folder) {
        Result first = sampling(MIXED, 40_000).run();
        assertThat(first.sample().statistics()).containsEntry("groups", 2.0);
        Proposals.save(first, folder.resolve("proposal.json"));
        Proposal loaded = Proposals.load(folder.resolve("proposal.json"));
        assertThat(Proposals.draw(loaded, 100, 1).values())
                .isEqualTo(
                        Proposals.draw(first.proposal().orElseThrow(), 100, 1).values());
        assertThat(sampling(MIXED, 6000).start(loaded).run().estimates().logZ()).isCloseTo(0, within(0.1));
    }

    @Test
    void resumesToTheSameBits(@TempDir Path folder) {
        Job job =
                Job.of(MIXED, Job.start(Start.standard(), MIXED, Proposals::load), new Auto(), 20_000L, null, 1, false);
        CheckpointFile file =
                new CheckpointFile(folder.resolve("checkpoint"), "key", new ProposalFile(Registry.ofClassPath()), 0);
        List<Integer> seen = new ArrayList<>();
        Observer killer = (iteration, left, before, spent, draws) -> {
            seen.add(iteration);
            if (seen.size() == 6) throw new IllegalStateException("killed");
            return Map.of();
        };
        try (Workers one = new Workers(1);
                Workers three = new Workers(3)) {
            assertThatThrownBy(() -> new Runner(job).run(one, killer, file)).hasMessage("killed");
            Result resumed = new Runner(job).run(three, killer, file);
            Result unbroken = new Runner(job).run(one, Observer.NONE, null);
            assertThat(seen).startsWith(1, 2, 3, 4, 5, 6, 6, 7);
            assertThat(resumed.digest()).isEqualTo(unbroken.digest());
            assertThat(resumed.evaluations()).isEqualTo(unbroken.evaluations());
        }
    }
}
