package org.em2c.families.mixture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Stage;
import org.em2c.core.Components;
import org.em2c.core.internal.numerics.Gaussian;
import org.em2c.core.internal.numerics.Mixture;
import org.em2c.core.internal.numerics.MixtureProduct;
import org.em2c.core.internal.runtime.Workers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class GaussianMixtureTest {
    private final Stage stage = Workers.serial(1);

    record Reference(
            boolean diagonal,
            double[][] points,
            double[][] seeds,
            double[] weights,
            double[][] means,
            double[][] covariances,
            double bound,
            double[] logDensity,
            double[][] centres) {}

    static Reference[] scikitLearn() throws IOException {
        return new ObjectMapper()
                .readValue(GaussianMixtureTest.class.getResourceAsStream("sklearn-em.json"), Reference[].class);
    }

    @ParameterizedTest
    @MethodSource("scikitLearn")
    void emAgreesWithScikitLearnFromTheSameStart(Reference reference) {
        Points points = Points.of(reference.points);
        Tiles data = new Tiles(points, 0, points.dimension(), false, stage);
        Em em = new Em(data, 3, reference.diagonal, 1e-3, stage);
        Em.Fit fit = em.run(em.startAt(reference.seeds), 500, 1e-3);
        assertThat(fit.logLikelihood()).isCloseTo(reference.bound, within(1e-9));
        for (int k = 0; k < 3; k++) {
            assertThat(fit.mixture().weights()[k] / points.size()).isCloseTo(reference.weights[k], within(1e-9));
            assertThat(fit.mixture().components().get(k).mean()).containsExactly(reference.means[k], within(1e-9));
            assertThat(fit.mixture().components().get(k).covariance())
                    .containsExactly(reference.covariances[k], within(1e-9));
        }
        double[] logDensity = new double[5];
        new MixtureProposal(new MixtureProduct(List.of(fit.mixture()))).logDensity(points.slice(0, 5), logDensity);
        assertThat(logDensity).containsExactly(reference.logDensity, within(1e-8));
    }

    @ParameterizedTest
    @MethodSource("scikitLearn")
    void kMeansAgreesWithScikitLearnToSinglePrecision(Reference reference) {
        Points points = Points.of(reference.points);
        Tiles data = new Tiles(points, 0, points.dimension(), true, stage);
        double[][] centres = new KMeans(data, stage).cluster(reference.seeds).centres();
        for (int k = 0; k < 3; k++) assertThat(centres[k]).containsExactly(reference.centres[k], within(1e-6));
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "1e9, 1", "0, 1e-60", "-1e70, 1e60"})
    void aStepInSinglePrecisionAgreesWithOneInDoubleAtAnyOriginAndScale(double origin, double scale) {
        Points points = new Points(19, 500);
        stage.random(0).normals(points.values());
        Arrays.setAll(points.values(), k -> origin + scale * (points.values()[k] + k % 2));
        double ridge = 1e-3 * scale * scale;
        Tiles single = new Tiles(points, 0, 19, true, stage);
        Em exact = new Em(new Tiles(points, 0, 19, false, stage), 7, true, ridge, stage);
        Mixture start = exact.step(exact.startAt(KMeansSeeds.choose(single, 7, stage.random(1))))
                .mixture();
        assertThat(PanelStep.suits(start, single.panels)).isPresent();
        Em.Fit expected = exact.step(start), found = new Em(single, 7, true, ridge, stage).step(start);
        assertThat(found.logLikelihood()).isCloseTo(expected.logLikelihood(), within(1e-4));
        assertThat(found.mixture().weights()).containsExactly(expected.mixture().weights(), within(1e-2));
        for (int k = 0; k < 7; k++) {
            Gaussian a = found.mixture().components().get(k),
                    b = expected.mixture().components().get(k);
            assertThat(a.mean()).containsExactly(b.mean(), within(1e-4 * scale));
            assertThat(a.covariance()).containsExactly(b.covariance(), within(1e-4 * scale * scale));
        }
    }

    @Test
    void theShortConstructorHasTheDeclaredDefaults() {
        assertThat(new GaussianMixture(3, 2))
                .isEqualTo(Components.family("{type: gaussian-mixture, components: 3, blockSize: 2}"));
    }

    @Test
    void farApartClustersKeepTheirVarianceInManyDimensions() {
        Points points = Points.wrap(
                10,
                IntStream.range(0, 1000)
                        .mapToDouble(i -> (i % 4 < 2 ? 0 : 1e9) + (i % 2 == 0 ? 1 : -1))
                        .toArray());
        GaussianMixture family = new GaussianMixture(
                2, null, GaussianMixture.Covariance.DIAGONAL, GaussianMixture.Init.SEEDS, 1, 50, 1e-3, 1e-3);
        assertThat(fit(family, points).components())
                .allSatisfy(component -> assertThat(component.covariance()[9]).isCloseTo(1.001, within(1e-9)));
    }

    @Test
    void farPointsKeepTheirVariance() {
        Points points = Points.wrap(
                1,
                IntStream.range(0, 100)
                        .mapToDouble(i -> 1e9 + (i % 2 == 0 ? 1 : -1))
                        .toArray());
        assertThat(fit(new GaussianMixture(1, null), points).components().get(0).covariance()[0])
                .isCloseTo(1.001, within(1e-9));
    }

    @ParameterizedTest
    @EnumSource(GaussianMixture.Init.class)
    void equalPointsGiveAValidMixture(GaussianMixture.Init init) {
        Points points =
                Points.of(Collections.nCopies(100, new double[] {3, -4, 5}).toArray(double[][]::new));
        Proposal proposal = new GaussianMixture(3, null, GaussianMixture.Covariance.FULL, init, 3, 500, 1e-3, 1e-3)
                .fit(points, null, stage);
        double[] logDensity = new double[100];
        proposal.parameters().orElseThrow().restore().logDensity(points, logDensity);
        assertThat(logDensity[0]).isCloseTo(-1.5 * Math.log(2 * Math.PI * 1e-3), within(1e-9));
    }

    @Test
    void aFitCutIntoGroupsFindsTheClustersAtAnyThreadCount() {
        Points points = new Points(40, 8000);
        stage.random(0).normals(points.values());
        for (int i = 0; i < points.size(); i++) points.set(i, 0, points.get(i, 0) + 200 * (i % 4));
        GaussianMixture family = new GaussianMixture(
                4, null, GaussianMixture.Covariance.DIAGONAL, GaussianMixture.Init.KMEANS, 2, 100, 1e-3, 1e-3);
        assertThat(new Tiles(points, 0, 40, false, stage).groups(4)).isGreaterThan(1);
        try (Workers workers = new Workers(3)) {
            assertThat(family.fit(points, null, workers.stage(1)).parameters())
                    .usingRecursiveComparison()
                    .isEqualTo(family.fit(points, null, stage).parameters());
        }
        assertThat(fit(family, points).weights()).containsExactly(new double[] {2000, 2000, 2000, 2000}, within(1e-6));
    }

    private Mixture fit(GaussianMixture family, Points points) {
        return ((MixtureProposal) family.fit(points, null, stage))
                .product()
                .blocks()
                .get(0);
    }
}
