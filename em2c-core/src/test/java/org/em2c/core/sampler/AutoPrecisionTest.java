package org.em2c.core.sampler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;
import static org.em2c.core.internal.numerics.Elementary.square;

import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Sample;
import org.em2c.core.Model;
import org.em2c.core.Sampling;
import org.em2c.core.Stages;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.result.Result;
import org.em2c.core.toolkit.Weights;
import org.junit.jupiter.api.Test;

class AutoPrecisionTest {
    /** Two modes of a banana, with log Z = 0. */
    private static final Model TARGET = Model.of(
            2,
            x -> logAddExp(-square(x[0] - 4) / 2, -square(x[0] + 4) / 2)
                    - square(x[1] - square(x[0]) / 8) / 2
                    - LOG_2PI
                    - Math.log(2));

    private static Sampling sampling(double precision) {
        return Sampling.of(TARGET).sampler(new Auto().withPrecision(precision)).threads(1);
    }

    @Test
    void stopsAtThePrecisionFarBelowItsCapWithoutAWarning() {
        Result result = sampling(0.01).run();
        assertThat(result.estimates().logZError()).isLessThanOrEqualTo(0.01);
        assertThat(result.estimates().logZ()).isCloseTo(0, within(0.04));
        assertThat(result.evaluations().total()).isLessThan(30_000);
        assertThat(result.warnings()).isEmpty();
    }

    @Test
    void goesOnFromItsProposalToAFinerPrecisionWithFewIterations() {
        Result rough = sampling(0.01).run();
        Result fine =
                sampling(0.002).start(rough.proposal().orElseThrow()).seed(2).run();
        assertThat(fine.estimates().logZError()).isLessThanOrEqualTo(0.002);
        assertThat(fine.estimates().logZ()).isCloseTo(0, within(0.008));
        assertThat(fine.iterations().size()).isLessThan(rough.iterations().size());
    }

    @Test
    void saysSoIfTheBudgetRunsOutFirst() {
        Result result = sampling(1e-5).budget(6000).run();
        assertThat(result.evaluations().total()).isEqualTo(6000);
        assertThat(result.warnings()).anyMatch(warning -> warning.contains("`precision`"));
    }

    @Test
    void refusesAPrecisionThatIsNotPositive() {
        assertThatThrownBy(() -> sampling(0).run())
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("precision");
    }

    /** The standardised errors of honest runs have a mean of 0 and a variance of 1 at most. */
    @Test
    void earlierDrawsJoinTheLastSampleAndLeaveItsErrorHonest() {
        int runs = 24;
        double sum = 0, squares = 0;
        for (int seed = 1; seed <= runs; seed++) {
            Result result =
                    Sampling.of(TARGET).budget(8000).seed(seed).threads(1).run();
            long learning =
                    result.iterations().get(result.iterations().size() - 1).evaluations();
            if (seed == 1)
                assertThat((long) result.sample()
                                .weighted()
                                .orElseThrow()
                                .points()
                                .size())
                        .isGreaterThan(8000 - learning);
            double score = result.estimates().logZ() / result.estimates().logZError();
            sum += score;
            squares += score * score;
        }
        assertThat(sum / Math.sqrt(runs)).isBetween(-3.5, 3.5);
        assertThat(squares / runs).isBetween(0.25, 2.3);
    }

    @Test
    void aReservoirKeepsWeightedSumsBeyondItsCapacity() {
        RandomStream random = Stages.of(1).random(0);
        WeightedReservoir reservoir = new WeightedReservoir(4000);
        for (int batch = 0; batch < 50; batch++) {
            double[] x = Rows.normals(1, 2000, random)[0];
            // These weights make the standard normal stand for N(1, 1), with Z = 1.
            reservoir.add(Points.wrap(1, x), VectorOps.scaled(x, 0.5, 1), random);
        }
        Sample.Weighted kept = reservoir.sample(100_000);
        assertThat(kept.points().size()).isBetween(4000, 8000);
        assertThat(Weights.logSumExp(kept.logWeights()) - Math.log(kept.points().size()))
                .isCloseTo(0, within(0.06));
        assertThat(VectorOps.dot(
                        Weights.normalised(kept.logWeights(), 1), kept.points().values()))
                .isCloseTo(1, within(0.06));
    }
}
