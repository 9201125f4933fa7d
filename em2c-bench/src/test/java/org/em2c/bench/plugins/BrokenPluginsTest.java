package org.em2c.bench.plugins;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import org.em2c.api.Cost;
import org.em2c.api.ExactDraws;
import org.em2c.api.IndependentBlocks;
import org.em2c.api.Kernel;
import org.em2c.api.KnownLogZ;
import org.em2c.api.Particles;
import org.em2c.api.Plan;
import org.em2c.api.PointKernel;
import org.em2c.api.PointTarget;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.State;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.em2c.bench.internal.metrics.SlicedWasserstein;
import org.em2c.core.Model;
import org.em2c.core.check.Conformance;
import org.em2c.core.check.Finding;
import org.em2c.core.check.Findings;
import org.em2c.families.mixture.GaussianMixture;
import org.em2c.kernels.Ula;
import org.junit.jupiter.api.Test;

/** Each plugin here has one fault, which the named check must find and no other. */
class BrokenPluginsTest {
    private static void assertCaught(Conformance checks, String name, String advice) {
        Findings findings = checks.seed(Long.getLong("seed", 1)).effort(0.05).run();
        assertThat(findings.failures())
                .as("%s", findings)
                .extracting(Finding::check)
                .containsExactly(name);
        assertThatThrownBy(findings::assertPassed)
                .isInstanceOf(AssertionError.class)
                .hasMessageContainingAll(advice, "1 seed in 10,000");
    }

    private record Steps(Cost cost, BiFunction<State, RandomStream, State> rule) implements PointKernel {
        @Override
        public State step(State current, RandomStream random) {
            return rule.apply(current, random);
        }

        @Override
        public boolean isInvariant() {
            return true;
        }
    }

    private static Conformance walk(BiFunction<State, RandomStream, State> rule) {
        return Conformance.kernel(new Steps(new Cost(1, 0), rule));
    }

    private static State metropolis(State current, RandomStream random, IntToDoubleFunction shift) {
        double[] x = current.position();
        for (int j = 0; j < x.length; j++) x[j] += shift.applyAsDouble(j);
        State proposed = current.at(x);
        return Math.log(random.uniform()) < proposed.logDensity() - current.logDensity() ? proposed : current;
    }

    @Test
    void malaWithoutTheProposalRatio() {
        assertCaught(
                Conformance.kernel(new Steps(new Cost(1, 1), (current, random) -> {
                    double[] slope = current.gradient();
                    return metropolis(current, random, j -> 0.05 * slope[j] + Math.sqrt(0.1) * random.normal());
                })),
                "invariance",
                "q(x | y) / q(y | x)");
    }

    @Test
    void randomWalkWithADrift() {
        assertCaught(
                walk((current, random) -> metropolis(current, random, j -> 0.02 + 0.8 * random.normal())),
                "invariance",
                "entered the region");
    }

    private record ProudUla(Ula ula) implements Tunable {
        @Override
        public double move(Particles particles, int steps, RandomStream random) {
            return ula.move(particles, steps, random);
        }

        @Override
        public Cost cost() {
            return ula.cost();
        }

        @Override
        public boolean isInvariant() {
            return true;
        }

        @Override
        public Double stepSize() {
            return ula.stepSize();
        }

        @Override
        public Tunable withStepSize(double stepSize) {
            return new ProudUla(ula.withStepSize(stepSize));
        }

        @Override
        public double targetAcceptance(Traits target) {
            return ula.targetAcceptance(target);
        }

        @Override
        public double firstStepSize(double scale, Traits target) {
            return ula.firstStepSize(scale, target);
        }
    }

    @Test
    void ulaThatClaimsInvariance() {
        Findings findings =
                Conformance.kernel(new ProudUla(new Ula(null, 1))).effort(0.02).run();
        // On a Gaussian, so that the bias is what is caught, and not the crossing of a wall.
        assertThat(findings.toString()).contains("FAILED    invariance      on a correlated Gaussian at step size");
    }

    @Test
    void kernelThatNeverMoves() {
        assertCaught(walk((current, random) -> current), "moves", "no particle moved");
    }

    @Test
    void kernelWithItsOwnRandomness() {
        Findings findings = walk((current, random) -> metropolis(
                        current, random, j -> ThreadLocalRandom.current().nextDouble(-1, 1)))
                .effort(0.01)
                .run();
        assertThat(findings.failures()).extracting(Finding::check).contains("determinism");
        assertThat(findings.toString()).contains("RandomStream");
    }

    @Test
    void kernelThatUnderDeclaresItsCost() {
        assertCaught(
                walk((current, random) -> {
                    State next = metropolis(current, random, j -> random.normal());
                    return random.uniform() < 0.05 ? metropolis(next, random, j -> random.normal()) : next;
                }),
                "cost",
                "declares 1 density");
    }

    @Test
    void kernelThatLeavesStaleValues() {
        assertCaught(
                Conformance.kernel(new Kernel() {
                    @Override
                    public double move(Particles particles, int steps, RandomStream random) {
                        double[] x = particles.points().values();
                        for (int at = 0; at < x.length; at++) x[at] += 0.1 * random.normal();
                        return Double.NaN;
                    }

                    @Override
                    public Cost cost() {
                        return new Cost(0, 0);
                    }

                    @Override
                    public boolean isInvariant() {
                        return false;
                    }
                }),
                "carried values",
                "forget()");
    }

    @Test
    void kernelThatThrows() {
        assertCaught(
                walk((current, random) -> current.at(new double[] {current.position()[9]})),
                "runs",
                "BrokenPluginsTest.java:");
    }

    @Test
    void gradientWithOneWrongSign() {
        Model model = Model.of(3, x -> -(x[0] * x[0] + x[1] * x[1] + x[2] * x[2]) / 2)
                .withGradient(x -> new double[] {-x[0], x[1], -x[2]});
        assertCaught(Conformance.target(model), "gradient", "coordinate 2");
    }

    /** Two unit normals 12 apart, with weights 0.3 and 0.7, whose draws may say otherwise. */
    private record Pair(double drawnWeight, double drawnSd, double logZ) implements PointTarget, ExactDraws, KnownLogZ {
        @Override
        public int dimension() {
            return 1;
        }

        @Override
        public double logDensity(double[] x) {
            return logAddExp(log(0.3) - square(x[0] + 6) / 2, log(0.7) - square(x[0] - 6) / 2) - LOG_2PI / 2;
        }

        @Override
        public void draw(RandomStream random, Points into) {
            for (int i = 0; i < into.size(); i++)
                into.set(i, 0, (random.uniform() < drawnWeight ? -6 : 6) + drawnSd * random.normal());
        }
    }

    @Test
    void targetWhoseDrawsOrConstantAreWrong() {
        Conformance.target(new Pair(0.3, 1, 0)).run().assertPassed();
        assertCaught(Conformance.target(new Pair(0.3, 1, 0.05)), "log Z", "constants");
        for (Pair wrong : List.of(new Pair(0.35, 1, 0), new Pair(0.3, 1.1, 0))) {
            assertThat(Conformance.target(wrong).run().failures())
                    .extracting(Finding::check)
                    .contains("draws");
        }
    }

    /** A normal with a cross term, which claims two blocks and has no exact draws. */
    private record Coupled(double cross, double logZ) implements PointTarget, IndependentBlocks, KnownLogZ {
        @Override
        public int dimension() {
            return 2;
        }

        @Override
        public int blockSize() {
            return 1;
        }

        @Override
        public double logDensity(double[] x) {
            return cross * x[0] * x[1] - (x[0] * x[0] + x[1] * x[1]) / 2;
        }

        @Override
        public void blockLogDensities(Points points, Points into) {
            for (int i = 0; i < points.size(); i++) {
                into.set(i, 1, -square(points.get(i, 1)) / 2);
                into.set(i, 0, logDensity(points.point(i)) - into.get(i, 1));
            }
        }
    }

    @Test
    void targetWithoutDrawsWhoseBlocksOrConstantAreWrong() {
        assertCaught(Conformance.target(new Coupled(0.1, LOG_2PI - log(0.99) / 2)), "blocks", "block 1");
        assertCaught(Conformance.target(new Coupled(0, 0)), "log Z", "importance sampling gives 1.8");
    }

    private record Shifted(Proposal proposal, double constant) implements Proposal {
        @Override
        public int dimension() {
            return proposal.dimension();
        }

        @Override
        public void draw(RandomStream random, Points into) {
            proposal.draw(random, into);
        }

        @Override
        public void logDensity(Points points, double[] into) {
            proposal.logDensity(points, into);
            for (int i = 0; i < points.size(); i++) into[i] += constant;
        }
    }

    @Test
    void familyOffByAConstant() {
        assertCaught(
                Conformance.family((sample, previous, stage) ->
                        new Shifted(new GaussianMixture(2, null).fit(sample, previous, stage), 0.1)),
                "normalisation",
                "constants");
    }

    /** Returns the start's draws, after spending a share of the budget on them. */
    private record Idle(double share) implements Sampler {
        @Override
        public Sample sample(Run run) {
            int count = (int) (share * (double) run.remaining());
            run.target().logDensity(run.stage("spend", 0).draw(run.start(), count), new double[count]);
            return Sample.of(run.stage("draws", 0).draw(run.start(), run.draws()));
        }

        @Override
        public long nominalCost(Plan plan) {
            return plan.budget().orElse(0);
        }
    }

    @Test
    void samplerThatMissesItsBudgetOrItsTarget() {
        assertCaught(Conformance.sampler(new Idle(0.5)), "budget", "90 to 100%");
        assertCaught(Conformance.sampler(new Idle(1.1)), "budget", "more than its budget");
        assertCaught(Conformance.sampler(new Idle(1)), "known Gaussian", "the mean of x1");
    }

    @Test
    void metricThatRanksBackwardsOrSortsItsSample() {
        assertCaught(
                Conformance.metric((sample, truth) -> -new SlicedWasserstein(10).score(sample, truth)),
                "ranking",
                "goal");
        assertCaught(
                Conformance.metric((sample, truth) -> {
                    Arrays.sort(sample.draws().values());
                    return 0;
                }),
                "arguments",
                "copy");
    }
}
