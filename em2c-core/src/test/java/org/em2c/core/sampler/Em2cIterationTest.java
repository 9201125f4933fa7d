package org.em2c.core.sampler;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Stage;
import org.em2c.core.Model;
import org.em2c.core.Stages;
import org.em2c.core.internal.diagnostics.LogZEstimate;
import org.em2c.core.internal.modes.NoiseLevel;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.run.Meter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares one iteration with the exact maps of the paper, which are found by quadrature. */
class Em2cIterationTest {
    private static final int PARTICLES = 100_000;
    private static final Stage STAGE = Stages.of(1);
    private static final Normal TARGET = new Normal(2, 1);
    private static final Normal PROPOSAL = new Normal(0, 2);

    /** Returns the explorer for which μK is μ shifted. */
    private static Em2cIteration.Explorer shift(double by) {
        return (x, stage) -> {
            Points y = Points.wrap(1, VectorOps.scaled(x.particles().points().values(), -by, 1));
            return new Pool(x, Draws.of(Population.of(x.target(), y), x.proposal(), stage));
        };
    }

    private static Weighting given(double epsilon, double essFloor, double lambda) {
        return new Weighting(epsilon, essFloor, false, lambda, Em2c.LambdaRule.GIVEN);
    }

    private static Optional<Em2cIteration.Outcome> iterate(
            Model target, Em2cIteration.Explorer explorer, Weighting weighting, Em2cIteration.LocalMove move) {
        return new Em2cIteration(
                        new Meter(target, Long.MAX_VALUE),
                        Set.of(),
                        () -> PARTICLES,
                        explorer,
                        weighting,
                        Em2c.Resampling.SYSTEMATIC,
                        move,
                        (previous, weighted, moved, stage) ->
                                Normal.of(Moments.of(moved.orElseThrow().points())))
                .run(PROPOSAL, STAGE);
    }

    private static Em2cIteration.Outcome iterate(Normal target, Em2cIteration.Explorer explorer, Weighting weighting) {
        return iterate(target.model(), explorer, weighting, Em2cIteration.LocalMove.NONE)
                .orElseThrow();
    }

    /** Returns ∫ x^power (π/μ)^ε dν. */
    private static double integral(Normal target, Normal nu, double epsilon, int power) {
        double total = 0;
        for (int node = -4000; node <= 4000; node++) {
            double x = node / 100.0;
            total += Math.pow(x, power)
                    * Math.exp(epsilon * (target.logDensity(x) - PROPOSAL.logDensity(x)) + nu.logDensity(x));
        }
        return total / 100;
    }

    @Test
    void withoutAnExplorerItIsTheGeometricMeanOfProposalAndTarget() {
        Normal next = (Normal)
                iterate(TARGET, Em2cIteration.Explorer.NONE, given(0.5, 0, 1)).next();
        double precision = 0.5 / 1 + 0.5 / 4;
        assertThat(next.mean()).isCloseTo(0.5 * 2 / precision, within(0.03));
        assertThat(next.sd()).isCloseTo(1 / Math.sqrt(precision), within(0.03));
    }

    @Test
    void itMixesTheTwoMapsByLambda() {
        Normal moved = new Normal(5, 2);
        double stay = integral(TARGET, PROPOSAL, 0.8, 1) / integral(TARGET, PROPOSAL, 0.8, 0);
        double go = integral(TARGET, moved, 0.8, 1) / integral(TARGET, moved, 0.8, 0);
        assertThat(go - stay).isGreaterThan(1);
        assertThat(((Normal) iterate(TARGET, shift(5), given(0.8, 0, 0.7)).next()).mean())
                .isCloseTo(0.7 * stay + 0.3 * go, within(0.03));
    }

    @Test
    void theLocalMoveComesBetweenResamplingAndProjection() {
        Em2cIteration.LocalMove mirror = (z, weighted, stage) -> new Em2cIteration.Moved(
                Points.wrap(1, VectorOps.scaled(z.points().values(), 0, -1)), z.size());
        Normal next = (Normal) iterate(TARGET.model(), Em2cIteration.Explorer.NONE, given(1, 0, 1), mirror)
                .orElseThrow()
                .next();
        assertThat(next.mean()).isCloseTo(-2, within(0.03));
    }

    @Test
    void theFloorLowersTheExponentOfEachPopulationOnItsOwn() {
        Normal far = new Normal(6, 1);
        WeightedPool weighted = iterate(far, shift(11), given(1, 0.5, 0.8)).weighted();
        for (Normal nu : List.of(PROPOSAL, new Normal(11, 2))) {
            double exponent = (nu.equals(PROPOSAL) ? weighted.x() : requireNonNull(weighted.y())).exponent();
            assertThat(square(integral(far, nu, exponent, 0)) / integral(far, nu, 2 * exponent, 0))
                    .isCloseTo(0.5, within(0.02));
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.7})
    void theRuleForLambdaTakesTheExponentsThatWereUsed(double essFloor) {
        Normal target = new Normal(3, 1);
        WeightedPool weighted = iterate(
                        target, shift(4), new Weighting(0.8, essFloor, false, 0.1, Em2c.LambdaRule.CONTRACTION))
                .weighted();
        assertThat(weighted.x().exponent()).matches(exponent -> essFloor == 0 ? exponent == 0.8 : exponent < 0.2);
        double a = Math.log(integral(target, PROPOSAL, weighted.x().exponent(), 0));
        double b = Math.log(
                integral(target, new Normal(4, 2), requireNonNull(weighted.y()).exponent(), 0));
        assertThat(weighted.lambda()).isCloseTo(b / (b - a), within(0.03));
    }

    @Test
    void theRuleFallsBackWhereTheKernelFindsNothing() {
        Weighting rule = new Weighting(0.8, 0, false, 0.3, Em2c.LambdaRule.CONTRACTION);
        assertThat(iterate(TARGET, shift(-3), rule).weighted().lambda()).isEqualTo(0.3);
    }

    @Test
    void aPopulationWithNoMassLeavesAllToTheOther() {
        Model far = Model.of(1, x -> x[0] > 50 ? -square(x[0] - 100) / 2 : Double.NEGATIVE_INFINITY);
        Em2cIteration.Outcome outcome = iterate(far, shift(100), given(0.8, 0.1, 0.8), Em2cIteration.LocalMove.NONE)
                .orElseThrow();
        assertThat(outcome.weighted().lambda()).isZero();
        assertThat(((Normal) outcome.next()).mean()).isGreaterThan(90);
        assertThat(iterate(far, shift(1), given(0.8, 0.1, 0.8), Em2cIteration.LocalMove.NONE))
                .isEmpty();
    }

    @Test
    void drawsAtAMissedModeAreWeighedAgainstTheMixtureOfBothSources() {
        Normal distant = new Normal(30, 0.5);
        Model two = Model.of(
                1, x -> logAddExp(Math.log(0.25) + TARGET.logDensity(x[0]), Math.log(0.75) + distant.logDensity(x[0])));
        ModeExplorer search = new ModeExplorer(
                NoiseLevel.NONE,
                STAGE.draw(new Normal(0, 20), 100),
                new double[1],
                List.of(),
                new ModeExplorer.Budget(2000, 3000, 0, PARTICLES / 4));
        Em2cIteration.Outcome outcome = iterate(two, search, given(1, 0, 1), Em2cIteration.LocalMove.NONE)
                .orElseThrow();
        assertThat(((Normal) outcome.next()).mean()).isCloseTo(0.25 * 2 + 0.75 * 30, within(0.2));
        assertThat(LogZEstimate.of(outcome.weighted().pool().x().logRatios()).logZ())
                .isCloseTo(0, within(0.01));
        assertThat(search.newMass()).isCloseTo(0.75, within(0.01));
        assertThat(search.spent()).isBetween(2000L, 3000L);
    }
}
