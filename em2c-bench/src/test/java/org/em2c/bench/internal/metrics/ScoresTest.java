package org.em2c.bench.internal.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.em2c.api.Metric;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Sample;
import org.em2c.api.Target;
import org.em2c.api.Truth;
import org.em2c.bench.internal.csv.CsvFile;
import org.em2c.bench.internal.csv.Table;
import org.em2c.bench.internal.targets.Bnn;
import org.em2c.bench.internal.targets.Funnel;
import org.em2c.bench.internal.targets.TwoRings;
import org.em2c.core.Model;
import org.em2c.core.internal.runtime.Workers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScoresTest {

    private static Truth truth(Target target) {
        return new Known(target, Optional.empty(), Workers.serial(1));
    }

    /**
     * The last three columns are rhat(x), ess_bulk(x) and ess_tail(x) of R's posterior 1.4.0, for:
     *
     * <pre>{@code
     * s <- 1; x <- matrix(0, n, m)
     * for (i in 1:n) for (c in 1:m) {
     *   s <- (s * 16807) %% 2147483647
     *   x[i, c] <- (if (i > 1) rho * x[i - 1, c] else 0) + s / 2147483647 - 0.5 + shift * c
     * }
     * x <- floor(x * levels)
     * }</pre>
     */
    @ParameterizedTest
    @CsvSource({
        "500, 4, 0.9, 0, 1000000, 1.039200304, 125.4242821, 211.4054736",
        "101, 3, 0.5, 0.1, 1000000, 1.077688273, 40.41540316, 157.274561",
        "400, 1, -0.6, 0, 1000000, 0.9986031825, 1040.823997, 429.5346235",
        "200, 4, 0.7, 0, 5, 1.013115324, 155.9011791, 254.3491094",
        "8, 20, 0.3, 0, 1000000, 1.100483048, 80, 80",
        "60, 2, 0.99, 0.05, 1000000, 1.837119388, 3.264817653, 21.0288845"
    })
    void diagnosticsAgreeWithR(
            int n, int m, double rho, double shift, double levels, double rHat, double bulk, double tail) {
        // The m − 1 draws at the end make no whole round, and must be left out.
        double[] x = new double[n * m + m - 1];
        long s = 1;
        for (int i = 0; i < x.length; i++) {
            s = s * 16807 % 2147483647;
            x[i] = (i >= m ? rho * x[i - m] : 0) + (double) s / 2147483647 - 0.5 + shift * (i % m + 1);
        }
        Sample sample = Sample.of(Points.wrap(
                        1,
                        Arrays.stream(x)
                                .map(value -> Math.floor(value * levels))
                                .toArray()))
                .withChains(m);
        Truth truth = truth(new TwoRings());
        assertThat(new RHat().score(sample, truth)).isCloseTo(rHat, withinPercentage(1e-6));
        assertThat(new EffectiveSampleSize.Bulk(true).score(sample, truth)).isCloseTo(bulk, withinPercentage(1e-6));
        assertThat(new EffectiveSampleSize.Tail(true).score(sample, truth)).isCloseTo(tail, withinPercentage(1e-6));
    }

    /** An AR(1) chain's mean has the variance of n (1 − ρ)/(1 + ρ) independent draws. */
    @ParameterizedTest
    @CsvSource({"1, 0.9", "4, 0.98", "200, 0.5"})
    void theEffectiveSampleSizeIsThatOfTheChainsBeforeThinning(int chains, double rho) {
        int size = 400_000;
        double[] x = new double[size];
        Workers.serial(1).random(0).normals(x);
        for (int i = chains; i < size; i++) x[i] = rho * x[i - chains] + Math.sqrt(1 - rho * rho) * x[i];
        Points states = Points.wrap(1, x);
        Points draws = states.select(IntStream.range(0, 2000)
                .map(i -> i / chains * 200 * chains + i % chains)
                .toArray());
        Sample sample = Sample.of(draws).withChains(chains).withUnthinned(states);
        Truth truth = truth(new TwoRings());
        assertThat(new EffectiveSampleSize.Bulk(true).score(sample, truth))
                .isCloseTo(size * (1 - rho) / (1 + rho), withinPercentage(20));
        assertThat(new EffectiveSampleSize.Bulk(false).score(sample, truth)).isLessThan(3000);
        // Without batches, the estimate is the one that is compared with R above.
        assertThat(new EffectiveSampleSize.Tail(true).score(sample, truth))
                .isCloseTo(
                        new EffectiveSampleSize.Tail(false)
                                .score(Sample.of(states).withChains(chains), truth),
                        withinPercentage(20));
    }

    @Test
    void aFixedCoordinateIsLeftOutOfTheDiagnostics() {
        Points draws = new Points(2, 400);
        RandomStream random = Workers.serial(1).random(0);
        for (int i = 0; i < 400; i++) draws.set(i, 1, random.normal());
        Target fixed = Model.of(2, point -> 0).withBounds(0, 0, 0);
        assertThat(new RHat().score(Sample.of(draws).withChains(2), truth(fixed)))
                .isCloseTo(1, within(0.05));
    }

    @Test
    void theMomentErrorIsInUnitsOfTheVariance() {
        // The first coordinate is constant. The second has mean 10 and variance 5; its squared offsets, 5 and 16.
        Points reference = Points.wrap(2, new double[] {4, 4, 4, 4, 7, 9, 11, 13});
        Truth truth = new Known(new TwoRings(), Optional.of(reference), Workers.serial(1));
        Sample shifted = Sample.of(Points.wrap(2, new double[] {4, 4, 11, 13}));
        Sample narrow = Sample.of(Points.wrap(2, new double[] {4, 4, 9, 11}));
        assertThat(new MomentError(true).measure(shifted, truth)).isEqualTo(new Metric.Score(0.8, "mean of x2"));
        assertThat(new MomentError(true).measure(narrow, truth)).isEqualTo(new Metric.Score(1, "second moment of x2"));
        assertThat(new MomentError(false).score(narrow, truth)).isCloseTo(16.0 / 2016, within(1e-12));
    }

    @Test
    void diagnosticsTakeTheWorstCoordinateAndNeedChains() {
        Points draws = new Points(2, 400);
        Workers.serial(1).random(0).normals(draws.values());
        for (int i = 0; i < 400; i++) draws.set(i, 1, draws.get(i, 1) + 10 * (i % 2));
        Truth truth = truth(new TwoRings());
        assertThat(new RHat().score(Sample.of(draws).withChains(2), truth)).isGreaterThan(1.5);
        assertThat(new EffectiveSampleSize.Bulk(true).score(Sample.of(draws).withChains(2), truth))
                .isLessThan(10);
        for (Metric metric :
                List.of(new RHat(), new EffectiveSampleSize.Bulk(true), new EffectiveSampleSize.Tail(true))) {
            assertThat(metric.score(Sample.of(draws), truth)).isNaN();
            assertThat(metric.score(Sample.of(draws).withChains(100), truth)).isNaN();
        }
        Points frozen = new Points(2, 400);
        for (int i = 0; i < 400; i++) frozen.set(i, 0, i % 2);
        assertThat(new RHat().warning(new RHat().score(Sample.of(frozen).withChains(2), truth)))
                .isPresent();
    }

    @ParameterizedTest
    @CsvSource({"1, 1, 5", "3, 2100, 1100", "2, 7, 1025"})
    void energyIsTheSumOverAllPairs(int dimension, int size, int otherSize) {
        Points a = new Points(dimension, size);
        Points b = new Points(dimension, otherSize);
        RandomStream random = Workers.serial(1).random(0);
        random.normals(a.values());
        Arrays.setAll(b.values(), k -> random.uniform());
        try (Workers workers = new Workers(3)) {
            assertThat(new EnergyDistance()
                            .score(Sample.of(a), new Known(new TwoRings(), Optional.of(b), workers.stage(1))))
                    .isCloseTo(2 * meanDistance(a, b) - meanDistance(a, a) - meanDistance(b, b), within(1e-10));
        }
    }

    private static double meanDistance(Points a, Points b) {
        double total = 0;
        for (int i = 0; i < a.size(); i++) {
            for (int k = 0; k < b.size(); k++) {
                double squares = 0;
                for (int j = 0; j < a.dimension(); j++) squares += square(a.get(i, j) - b.get(k, j));
                total += Math.sqrt(squares);
            }
        }
        return total / a.size() / b.size();
    }

    @Test
    void errorsAreMeasuredFromWhatTheTargetKnows() {
        Truth rings = truth(new TwoRings());
        Sample sample = Sample.of(Points.wrap(2, new double[] {1, 0, -1, 4, 0, 1, 0, 0}));
        assertThat(new ModeError().score(sample, rings)).isEqualTo(0.25);
        assertThat(new LogZError().score(sample, rings)).isNaN();
        assertThat(new LogZError().score(sample.withEvidence(1, 0.1), rings)).isCloseTo(0.14738, within(1e-5));
        assertThat(new Averages.LogDensity().score(sample, rings)).isCloseTo(-Math.log(4) / 4, within(1e-12));
        assertThat(new ModeError().obstacle(new Funnel(2), true)).isPresent();
        assertThat(new Averages.TestLoss(20).obstacle(new Funnel(2), true)).isPresent();
    }

    @Test
    void lossOfANetworkThatPredictsZeroIsThatOfNoiseAlone() {
        double[] y =
                Table.of(CsvFile.resource(Bnn.class, "bnn-test.csv")).points().coordinate(20);
        double expected =
                Arrays.stream(y).map(value -> 50 * value * value).sum() / 500 + Math.log(0.1 * Math.sqrt(2 * Math.PI));
        assertThat(new Averages.TestLoss(20)
                        .score(Sample.of(new Points(550, 70)), truth(new Bnn(null, null, 25, 0.1).open())))
                .isCloseTo(expected, within(1e-9));
    }
}
