package org.em2c.bench.internal.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import com.fasterxml.jackson.databind.node.NullNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.em2c.api.Metric;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Sample;
import org.em2c.api.Target;
import org.em2c.bench.internal.rank.Contest;
import org.em2c.bench.internal.rank.Standing;
import org.em2c.bench.internal.run.Scorer;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.targets.PaperMixtures;
import org.em2c.core.Model;
import org.em2c.core.internal.runtime.Workers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KolmogorovSmirnovTest {
    private static final int DRAWS = 2000;
    private static final Metric KS = new KolmogorovSmirnov();

    private static Target gm4(int dimension) {
        return new PaperMixtures.Gm4(dimension).open();
    }

    private static Target unknown(int dimension) {
        return Model.of(dimension, point -> Double.NaN);
    }

    private static RandomStream random(long seed) {
        return Workers.serial(seed).random(0);
    }

    private static Points normals(int dimension, int size, long seed) {
        Points points = new Points(dimension, size);
        random(seed).normals(points.values());
        return points;
    }

    private static Metric.Score measure(Target target, Points draws, Points reference) {
        return KS.measure(Sample.of(draws), new Known(target, Optional.of(reference), Workers.serial(1)));
    }

    /** Multiplies by an orthogonal matrix, a product of random reflections, which spreads each axis over all. */
    private static Points rotated(Points points) {
        Points turned = points.copy();
        int dimension = points.dimension();
        Points mirrors = normals(dimension, 2 * dimension, 99);
        for (int i = 0; i < turned.size(); i++) {
            double[] x = turned.point(i);
            for (int m = 0; m < mirrors.size(); m++) {
                double[] v = mirrors.point(m);
                double along = 2 * LANES.dot(x, 0, v, 0, dimension) / LANES.dot(v, 0, v, 0, dimension);
                for (int j = 0; j < dimension; j++) x[j] -= along * v[j];
            }
            turned.setPoint(i, x);
        }
        return turned;
    }

    @Test
    void theDistanceIsTheLargestGapBetweenDistributionFunctions() {
        RandomStream random = random(1);
        double[] levels = {Double.NEGATIVE_INFINITY, -2, -0.0, 0.0, 1, 1.5, 7};
        for (int trial = 0; trial < 200; trial++) {
            double[] a = DoubleStream.generate(() -> levels[random.index(7)])
                    .limit(1 + random.index(20))
                    .toArray();
            double[] b = DoubleStream.generate(() -> levels[random.index(7)])
                    .limit(1 + random.index(20))
                    .toArray();
            double expected = Arrays.stream(levels)
                    .map(level -> Math.abs(share(a, level) - share(b, level)))
                    .max()
                    .orElseThrow();
            assertThat(KolmogorovSmirnov.distance(a, b)).isCloseTo(expected, within(1e-12));
        }
    }

    private static double share(double[] values, double level) {
        return (double) Arrays.stream(values).filter(value -> value <= level).count() / values.length;
    }

    @ParameterizedTest
    @CsvSource({
        "CENTRES, 0.9, log density",
        "HALF_AS_WIDE, 0.8, log density",
        "WIDER, 0.25, log density",
        "UNCORRELATED, 0.45, log density",
        "WRONG_MASSES, 0.1, x\\d+|location .*",
        "REPEATED, 0.07, .+",
        "TIED, 0.35, 'spread along x[12].* x[34]'",
        "TIED_CROSSWISE, 0.2, .*x[12].*x(9|10)"
    })
    void eachSpoiltSampleIsSeenWithTheDensityAndWithoutIt(Spoilt fault, double least, String view) {
        Points reference = Spoilt.EXACT.draw(10, DRAWS, random(1));
        Points draws = fault.draw(10, DRAWS, random(2));
        Metric.Score score = measure(gm4(10), draws, reference);
        assertThat(score.value()).isBetween(least, 1.0);
        assertThat(score.view()).matches(view);
        assertThat(measure(unknown(10), draws, reference).value()).isGreaterThan(Math.max(0.07, least / 3));
    }

    @ParameterizedTest
    @CsvSource({"10, true", "50, true", "300, false", "1000, false"})
    void tiedModesAreSeenInManyDimensionsAndWhenRotated(int dimension, boolean rotate) {
        int size = dimension > 100 ? 600 : DRAWS;
        UnaryOperator<Points> turn = rotate ? KolmogorovSmirnovTest::rotated : UnaryOperator.identity();
        Target flat = Model.of(dimension, point -> 0);
        Points reference = turn.apply(Spoilt.EXACT.draw(dimension, size, random(1)));
        Spoilt tie = dimension == 300 ? Spoilt.TIED_CROSSWISE : Spoilt.TIED;
        double exact = measure(flat, turn.apply(Spoilt.EXACT.draw(dimension, size, random(2))), reference)
                .value();
        double tied = measure(flat, turn.apply(tie.draw(dimension, size, random(2))), reference)
                .value();
        // By Kolmogorov's limit, the largest of 2,000 views passes this once in a thousand.
        assertThat(exact).isLessThan(2.8 * Math.sqrt(2.0 / size));
        assertThat(tied).isGreaterThan(0.16);
    }

    @Test
    void oneThinDirectionOfARotatedGaussianIsSeen() {
        Points reference = normals(30, DRAWS, 1);
        Points draws = normals(30, DRAWS, 2);
        for (int i = 0; i < DRAWS; i++) {
            reference.set(i, 0, 1e-3 * reference.get(i, 0));
            draws.set(i, 0, 2e-3 * draws.get(i, 0));
        }
        Metric.Score score = measure(Model.of(30, point -> 0), rotated(draws), rotated(reference));
        // The half-normals of scales 1 and 2 are 0.323 apart.
        assertThat(score.value()).isCloseTo(0.323, within(0.06));
        assertThat(score.view()).isEqualTo("spread along an oblique direction");
    }

    @Test
    void dependenceWithoutCorrelationIsNamedByItsPair() {
        Points draws = normals(6, DRAWS, 2);
        for (int i = 0; i < DRAWS; i++) {
            // Swapping the sign only within ±1.538 leaves the coordinate normal, and uncorrelated with x.
            double x = draws.get(i, 1);
            draws.set(i, 4, Math.abs(x) < 1.538 ? -x : x);
        }
        Points reference = normals(6, DRAWS, 1);
        Metric.Score pair = new PairDependence(
                        new TwoSamples(draws, reference, unknown(6).names(), Workers.serial(1)), Workers.serial(1))
                .worstPair();
        // At the medians, P(both below) is P(x < −1.538) = 0.062 where independence gives 0.25.
        assertThat(pair.value()).isCloseTo(0.188, within(0.03));
        assertThat(pair.view()).isEqualTo("dependence of x2 and x5");
    }

    @Test
    void unitsTheOrderOfRowsAndConstantColumnsChangeNothing() {
        Points reference = Spoilt.EXACT.draw(4, 500, random(1));
        Points draws = Spoilt.TIED.draw(4, 400, random(2));
        Metric.Score plain = measure(unknown(4), draws, reference);
        Points reversed = draws.select(IntStream.range(0, 400).map(i -> 399 - i).toArray());
        assertThat(measure(unknown(5), inOtherUnits(reversed, Math.PI), inOtherUnits(reference, 3.14159)))
                .isEqualTo(plain);
        assertThat(measure(unknown(5), inOtherUnits(draws, 1), inOtherUnits(reference, 2)))
                .isEqualTo(new Metric.Score(1, "x5"));
        assertThat(measure(unknown(4), draws, draws).value()).isZero();
    }

    private static Points inOtherUnits(Points points, double constant) {
        Points other = new Points(5, points.size());
        double[] units = {1e-12, 1, 1e100, 7};
        for (int i = 0; i < points.size(); i++) {
            for (int j = 0; j < 4; j++) other.set(i, j, units[j] * (points.get(i, j) + 1000));
            other.set(i, 4, constant);
        }
        return other;
    }

    @Test
    void degenerateSamplesHaveAScoreBetweenZeroAndOne() {
        Points huge = Points.of(new double[] {1e308, -1e308, 0}, new double[] {-1e308, 1e308, 1});
        List<Points> samples = List.of(new Points(3, 1), new Points(3, 50), normals(3, 2, 1), normals(3, 99, 2), huge);
        for (Points draws : samples) {
            for (Points reference : samples)
                assertThat(measure(unknown(3), draws, reference).value()).isBetween(0.0, 1.0);
        }
    }

    @Test
    void drawsWithoutMassCountAndAFileIsNotEvaluatedOutsideTheBounds() {
        Target halfNormal = Model.of(1, x -> {
                    assertThat(x[0]).isPositive();
                    return x[0] > 5 ? Double.NaN : -x[0] * x[0] / 2;
                })
                .withBounds(0, 0, Double.POSITIVE_INFINITY);
        Scorer scorer = new Scorer(halfNormal, Points.wrap(1, new double[] {-1, 0, 1, 2}), 4, Workers.serial(1));
        Scorer.Scores scores = scorer.score(Map.of("ks", KS), Sample.of(Points.wrap(1, new double[] {6, 7, 8, 9})));
        assertThat(scores.values()).containsEntry("ks", 1.0);
        assertThat(scorer.floors(Map.of("ks", KS)).get("ks")).isBetween(0.0, 1.0);
    }

    /** Of 60 tests at 5%, more than 10 reject once in 6,000 times. */
    @Test
    void exactDrawsAreToldApartNoMoreOftenThanTheLevelAllows() {
        Target target = gm4(4);
        int apart = 0;
        int offFloor = 0;
        for (int study = 0; study < 60; study++) {
            List<List<StudyIndex.Row>> rows = List.of(new ArrayList<>(), new ArrayList<>());
            for (int seed = 5 * study; seed < 5 * study + 5; seed++) {
                Scorer scorer = new Scorer(target, null, 300, Workers.serial(seed));
                Map<String, Double> floors = scorer.floors(Map.of("ks", KS));
                for (int arm = 0; arm < 2; arm++) {
                    Sample exact = Sample.of(
                            Spoilt.EXACT.draw(4, 300, Workers.serial(seed).random(arm)));
                    Map<String, Double> scores =
                            scorer.score(Map.of("ks", KS), exact).values();
                    rows.get(arm)
                            .add(new StudyIndex.Row(
                                    seed, "", "ok", 1, 1, 0, "", scores, floors, null, null, List.of()));
                }
            }
            List<StudyIndex.Arm> arms = IntStream.range(0, 2)
                    .mapToObj(arm -> new StudyIndex.Arm(
                            "",
                            "gm4",
                            "exact " + arm,
                            1L,
                            4,
                            NullNode.getInstance(),
                            Map.of("ks", Metric.Goal.LOWER),
                            List.of(),
                            rows.get(arm)))
                    .toList();
            List<Standing> standings =
                    Contest.of(new StudyIndex(1, "", "", arms)).get(0).standings();
            apart += standings.get(1).rank() > 1 ? 1 : 0;
            offFloor += (int)
                    standings.stream().filter(standing -> !standing.atFloor()).count();
        }
        assertThat(apart).isLessThanOrEqualTo(10);
        assertThat(offFloor).isLessThanOrEqualTo(15);
    }
}
