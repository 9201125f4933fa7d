package org.em2c.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.bench.Densities.TURN;
import static org.em2c.bench.Densities.normal;
import static org.em2c.bench.Densities.vonMises;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.em2c.api.InvalidInputException;
import org.em2c.api.KnownPrior;
import org.em2c.api.Plan;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.Start;
import org.em2c.core.Model;
import org.em2c.core.Proposals;
import org.em2c.core.Sampling;
import org.em2c.core.check.Conformance;
import org.em2c.core.internal.plugin.Registry;
import org.em2c.core.internal.run.CheckpointFile;
import org.em2c.core.internal.run.Job;
import org.em2c.core.internal.run.Observer;
import org.em2c.core.internal.run.Runner;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.internal.spec.ProposalFile;
import org.em2c.core.result.Estimates;
import org.em2c.core.result.Mode;
import org.em2c.core.result.Result;
import org.em2c.core.sampler.Auto;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Periodic, ordered, simplex, fixed and derived parameters, and priors, through the library. */
class KindsTest {
    private static Model kinds(Model model) {
        return model.withNames("phase", "m1", "m2", "p1", "p2", "p3", "g")
                .withBounds(0, 0, TURN)
                .withBounds(6, 9.81, 9.81)
                .withPeriodic("phase")
                .withOrdered("m1", "m2")
                .withSimplex("p1", "p2", "p3")
                .withDerived("gap", x -> x[2] - x[1]);
    }

    /** A von Mises across the seam, two sorted standard normals, and Dirichlet(2, 3, 5). Its integral is g. */
    private static final Model ALL = kinds(Model.of(
                    7,
                    x -> vonMises(x[0], 0.05, 10)
                            + Math.log(2)
                            + normal(x[1], 0, 1)
                            + normal(x[2], 0, 1)
                            + Math.log(7560 * x[3] * x[4] * x[4] * Math.pow(x[5], 4))
                            + Math.log(x[6]))
            .withGradient(x ->
                    new double[] {-10 * Math.sin(x[0] - 0.05), -x[1], -x[2], 1 / x[3], 2 / x[4], 4 / x[5], Double.NaN
                    }));

    /** The likelihood of a first count of a multinomial, and of the phase. Its evidence is E[p1] = 0.2. */
    private static final Model POSTERIOR = kinds(Model.of(7, x -> Math.log(x[3] * (1 + Math.cos(x[0]) / 2)))
            .withGradient(x -> new double[] {-Math.sin(x[0]) / (2 + Math.cos(x[0])), 0, 0, 1 / x[3], 0, 0, 0})
            .withPrior("phase ~ uniform(0, " + TURN + ")", "p3, p1, p2 ~ dirichlet(5, 2, 3)", "others ~ normal(0, 1)"));

    @ParameterizedTest
    @ValueSource(strings = {"auto", "em2c", "rw", "mala", "hmc", "nuts", "ais", "smc", "pt", "digs"})
    void everyKindWorksUnderEverySampler(String sampler) {
        Result result = Sampling.of(ALL)
                .start(Start.normal(0.5, 1.5))
                .sampler(sampler)
                .budget(150_000)
                .run();
        Estimates estimates = result.estimates();
        double m = 1 / Math.sqrt(Math.PI);
        assertThat(Math.IEEEremainder(estimates.mean()[0], TURN)).isCloseTo(0.05, within(0.1));
        assertThat(estimates.sd()[0]).isCloseTo(0.325, within(0.08));
        assertThat(estimates.q5()[0]).isGreaterThan(5);
        assertThat(estimates.q95()[0]).isLessThan(1);
        assertThat(Arrays.copyOfRange(estimates.mean(), 1, 3)).containsExactly(new double[] {-m, m}, within(0.25));
        assertThat(Arrays.copyOfRange(estimates.mean(), 3, 6))
                .containsExactly(new double[] {0.2, 0.3, 0.5}, within(0.05));
        assertThat(result.draws().coordinate(6)).containsOnly(9.81);
        assertThat(result.derivedDraws().orElseThrow().get(7, 0))
                .isEqualTo(result.draws().get(7, 2) - result.draws().get(7, 1));
        assertThat(estimates.derived().get(0).mean()).isCloseTo(2 * m, within(0.25));
        assertThat(estimates.modes()).isNull();
        assertThat(result.evaluations().total()).isBetween(135_000L, 150_000L);
        if (estimates.logZ() != null)
            assertThat(estimates.logZ()).isCloseTo(Math.log(9.81), within(0.02 + 5 * estimates.logZError()));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.05, 1.6, Math.PI, 5})
    void sevenAnglesAreOneModeWhereverTheyLie(double first) {
        Result result =
                Sampling.of(Densities.angles(7, first, 40)).budget(200_000).run();
        assertThat(result.estimates().logZ()).isCloseTo(0, within(0.01));
        assertThat(result.estimates().ess())
                .isGreaterThan(0.5 * result.weightedPoints().size());
        assertThat(result.estimates().modes()).isNull();
    }

    @Test
    void chainsUnwindRoundTheCircle() {
        Result result = Sampling.of(Densities.smoothAngles(7, 0.05, 40))
                .sampler("mala")
                .budget(200_000)
                .run();
        // Each step has the variance 1/40 + 1/3200.
        assertThat(result.estimates().sd()[6]).isCloseTo(Math.sqrt(7 * 0.0253), within(0.07));
    }

    @Test
    void twoModesOfAnAngleAreWeighedAndOneMayLieOnTheSeam() {
        Model model = Model.of(
                        2,
                        x -> normal(x[1], 0, 1)
                                + Math.log(0.7 * Math.exp(vonMises(x[0], 0, 50))
                                        + 0.3 * Math.exp(vonMises(x[0], Math.PI, 50))))
                .withBounds(0, 0, TURN)
                .withPeriodic("x1");
        List<Mode> modes = Sampling.of(model).budget(50_000).run().estimates().modes();
        assertThat(modes).hasSize(2);
        assertThat(modes.get(0).mass()).isCloseTo(0.7, within(0.02));
        assertThat(Math.IEEEremainder(modes.get(0).median()[0], TURN)).isCloseTo(0, within(0.02));
        assertThat(modes.get(1).q95()[0]).isCloseTo(Math.PI + 1.645 / Math.sqrt(50), within(0.03));
    }

    @Test
    void aSavedProposalKeepsItsKindsAndThreadsChangeNoBit(@TempDir Path folder) {
        Result result = Sampling.of(ALL).budget(30_000).threads(1).run();
        assertThat(Sampling.of(ALL).budget(30_000).threads(3).run().digest()).isEqualTo(result.digest());
        Proposals.save(result, folder.resolve("proposal.json"));
        Proposal loaded = Proposals.load(folder.resolve("proposal.json"));
        double[] point = {6.2, -0.5, 0.5, 0.2, 0.3, 0.5, 9.81};
        assertThat(Proposals.logDensity(loaded, point))
                .isEqualTo(Proposals.logDensity(result.proposal().orElseThrow(), point))
                .isCloseTo(ALL.logDensity(point) - Math.log(9.81), within(0.6));
        assertThat(Proposals.logDensity(loaded, 6.2, 0.5, -0.5, 0.2, 0.3, 0.5, 9.81))
                .isInfinite();
        Estimates again = Sampling.of(ALL)
                .start(loaded)
                .sampler("ais")
                .budget(30_000)
                .run()
                .estimates();
        assertThat(again.logZ()).isCloseTo(Math.log(9.81), within(0.1));
        Model other = Model.of(7, x -> 0).withBounds(0, 0, TURN).withBounds(6, 9.81, 9.81);
        assertThatThrownBy(() -> Sampling.of(other).start(loaded).run()).hasMessageContaining("kinds of parameter");
    }

    /** Weighs draws of the prior by the likelihood, as nested sampling and tempering must be able to. */
    private record FromPrior() implements Sampler {
        @Override
        public Sample sample(Run run) {
            Proposal prior = run.prior().orElseThrow();
            assertThat(run.target().traits().hasPrior()).isTrue();
            Points points = run.stage("draw", 0).draw(prior, run.draws());
            double[] logWeights = new double[points.size()];
            double[] logPrior = new double[points.size()];
            double[] logStart = new double[points.size()];
            run.target().logDensity(points, logWeights);
            prior.logDensity(points, logPrior);
            run.start().logDensity(points, logStart);
            assertThat(logStart).isEqualTo(logPrior);
            Arrays.setAll(logWeights, i -> logWeights[i] - logPrior[i]);
            return Sample.of(points)
                    .withWeights(points, logWeights)
                    .withStatistic(
                            "normalMean",
                            prior.normalMean().map(mean -> mean[0]).orElse(Double.NaN));
        }

        @Override
        public long nominalCost(Plan plan) {
            return plan.draws();
        }
    }

    @Test
    void aPriorReachesSamplersOnTheirScaleAndIsTheStart() {
        for (Sampling sampling : List.of(
                Sampling.of(POSTERIOR).sampler(new FromPrior()).draws(20_000),
                Sampling.of(POSTERIOR).sampler("ais").budget(100_000),
                Sampling.of(POSTERIOR).budget(30_000))) {
            Estimates estimates = sampling.run().estimates();
            assertThat(estimates.logZ()).isCloseTo(Math.log(0.2), within(0.02 + 4 * estimates.logZError()));
            assertThat(estimates.mean()[3]).isCloseTo(3 / 11.0, within(0.03));
        }
        Proposal prior = ((KnownPrior) Model.of(1, x -> 0).withPrior("x1 ~ normal(3, 2)")).prior();
        Result result = Sampling.of(Model.of(prior, x -> normal(1, x[0], 1)))
                .sampler(new FromPrior())
                .draws(20_000)
                .run();
        assertThat(result.sample().statistics()).containsEntry("normalMean", 3.0);
        assertThat(result.estimates().logZ()).isCloseTo(normal(1, 3, Math.sqrt(5)), within(0.05));
        assertThatThrownBy(() -> Sampling.of(Model.of(prior, x -> 0).withBounds(0, 2, 9)))
                .hasMessageContainingAll("prior", "'x1'");
    }

    @Test
    void checkKnowsTheKinds() {
        Conformance.target(POSTERIOR).run().assertPassed();
        assertThat(Conformance.target(ALL.withBounds(0, 0, 5)).run().failures())
                .singleElement()
                .asString()
                .contains("phase", "one period apart");
        Model wrong = POSTERIOR.withGradient(x ->
                new double[] {-Math.sin(x[0]) / (2 + Math.cos(x[0])), 0, 0, 1 / x[3], 0, 1, 0});
        assertThat(Conformance.target(wrong).run().failures())
                .singleElement()
                .asString()
                .contains("(p1), less that in p3");
    }

    @Test
    void anInterruptedRunGoesOnToTheSameBits(@TempDir Path folder) {
        Job job = Job.of(ALL, Job.start(Start.standard(), ALL, Proposals::load), new Auto(), 30_000L, null, 1, false);
        CheckpointFile file =
                new CheckpointFile(folder.resolve("checkpoint"), "key", new ProposalFile(Registry.ofClassPath()), 0);
        List<Integer> seen = new ArrayList<>();
        Observer breaksOnce = (iteration, left, before, spent, draws) -> {
            seen.add(iteration);
            if (seen.size() == 3) throw new IllegalStateException("interrupted");
            return Map.of();
        };
        try (Workers workers = new Workers(1)) {
            Result whole = new Runner(job).run(workers, Observer.NONE, null);
            assertThatThrownBy(() -> new Runner(job).run(workers, breaksOnce, file))
                    .hasMessage("interrupted");
            Result resumed = new Runner(job).run(workers, breaksOnce, file);
            assertThat(seen).startsWith(1, 2, 3, 3);
            assertThat(resumed.digest()).isEqualTo(whole.digest());
            assertThat(resumed.evaluations()).isEqualTo(whole.evaluations());
        }
    }

    private static void refuses(UnaryOperator<Model> change, Start start, String... parts) {
        Model model = Model.of(3, x -> {
                    throw new AssertionError("nothing may be evaluated");
                })
                .withNames("a", "b", "c");
        assertThatThrownBy(() -> Sampling.of(change.apply(model)).start(start).run())
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContainingAll(parts);
    }

    @Test
    void badInputNamesTheCoordinate() {
        Start any = Start.standard();
        refuses(model -> model.withOrdered("a", "b").withSimplex("b", "c"), any, "'b'", "already in `ordered`");
        refuses(model -> model.withOrdered("a", "bb"), any, "unknown coordinate 'bb'");
        refuses(model -> model.withPeriodic("c").withBounds(2, 0, Densities.NONE), any, "'c'", "upper bound");
        refuses(model -> model.withSimplex("c"), any, "only 'c'");
        refuses(model -> model.withSimplex("a", "c").withBounds(0, 0.2, 1), any, "'a'", "tighter");
        refuses(model -> model.withOrdered("a", "b").withBounds(0, 1, 1), any, "'a'", "fixed");
        refuses(
                model -> model.withOrdered("a", "b").withBounds(0, 1, 2).withBounds(1, 0, 1),
                any,
                "'b'",
                "must exceed 1.0");
        refuses(model -> model.withDerived("b", x -> 0), any, "derived", "'b'");
        refuses(model -> Densities.boxed(model, 1, 1), any, "every coordinate");
        Start start = Start.normal(new double[] {0.7, 0.6, 9}, new double[] {0.1, 0.1, 0.1});
        refuses(model -> model.withOrdered("a", "b"), start, "start.mean", "'b'");
        refuses(model -> model.withSimplex("a", "b"), start, "start.mean", "'a', 'b'", "sum to 1");
        refuses(model -> model.withPeriodic("c").withBounds(2, 0, TURN), start, "start.mean", "'c'");
        refuses(model -> model.withBounds(2, 1, 1), start, "start.mean", "'c'");
    }
}
