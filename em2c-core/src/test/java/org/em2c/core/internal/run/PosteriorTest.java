package org.em2c.core.internal.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.core.Model;
import org.em2c.core.internal.space.Space;
import org.em2c.core.internal.summary.Quantiles;
import org.em2c.core.result.Estimates;
import org.junit.jupiter.api.Test;

class PosteriorTest {
    /** Weights at the quantiles of a Pareto distribution. */
    private static Posterior pareto(int size, double shape) {
        Points points = new Points(1, size);
        double[] logWeights = IntStream.range(0, size)
                .mapToDouble(i -> -shape * Math.log((i + 0.5) / size))
                .toArray();
        return new Posterior(Sample.of(points).withWeights(points, logWeights));
    }

    @Test
    void theLimitOfKHatFallsWithTheSizeOfTheSample() {
        Posterior few = pareto(100, 0.6);
        Posterior many = pareto(10_000, 0.6);
        assertThat(few.estimates().paretoK()).isBetween(0.52, 0.65);
        assertThat(many.estimates().paretoK()).isBetween(0.52, 0.65);
        assertThat(few.warnings())
                .anyMatch(warning -> warning.contains("heavy tail") && warning.contains("above 0.5)"));
        assertThat(many.warnings()).isEmpty();
    }

    @Test
    void weightsThatAreNearlyEvenHaveNoTail() {
        Points points = new Points(1, 10_000);
        double[] logWeights = IntStream.range(0, 10_000)
                .mapToDouble(i -> Math.log1p(0.2 / (i + 0.5)))
                .toArray();
        Posterior posterior = new Posterior(Sample.of(points).withWeights(points, logWeights));
        assertThat(posterior.estimates().paretoK()).isGreaterThan(0.9);
        assertThat(posterior.warnings()).isEmpty();
    }

    @Test
    void aTailCountsOnceItsLargestWeightDoes() {
        Points points = new Points(1, 30_000);
        for (double excess : new double[] {5, 500}) {
            double[] logWeights = IntStream.range(0, points.size())
                    .mapToDouble(i -> Math.log1p(excess / (i + 0.5)))
                    .toArray();
            assertThat(new Posterior(Sample.of(points).withWeights(points, logWeights))
                            .warnings().stream().anyMatch(warning -> warning.contains("heavy tail")))
                    .isEqualTo(excess > 5);
        }
    }

    @Test
    void quantilesAreThoseOfASort() {
        Random random = new Random(1);
        for (int size : new int[] {1, 2, 7, 500}) {
            double[] values = random.ints(size, 0, 60).asDoubleStream().toArray();
            double[] weights = random.doubles(size).toArray();
            Quantiles quantiles = new Quantiles(values, weights);
            double below = 0;
            for (int i : IntStream.range(0, size)
                    .boxed()
                    .sorted(Comparator.comparingDouble(k -> values[k]))
                    .toList()) {
                assertThat(quantiles.at((below + weights[i] / 2)
                                / Arrays.stream(weights).sum()))
                        .isEqualTo(values[i]);
                below += weights[i];
            }
        }
    }

    @Test
    void anAngleIsSummarisedAroundItsCircle() {
        Space space = Space.of(Model.of(1, x -> 0).withBounds(0, 0, 360).withPeriodic("x1"));
        // Even from 340 round to 40 degrees.
        Points points = Points.wrap(
                1,
                IntStream.range(0, 600)
                        .mapToDouble(i -> (340.05 + i / 10.0) % 360)
                        .toArray());
        Estimates estimates = new Posterior(Sample.of(points), space, Optional.empty()).estimates();
        assertThat(new double[] {
                    estimates.mean()[0],
                    estimates.sd()[0],
                    estimates.median()[0],
                    estimates.q5()[0],
                    estimates.q95()[0]
                })
                .containsExactly(new double[] {10, 60 / Math.sqrt(12), 10, 343, 37}, within(0.1));
    }
}
