package org.em2c.families.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;

import java.util.Arrays;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.toolkit.Weights;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SplineFlowTest {
    private static final SplineFlow SMALL = new SplineFlow(3, 2, 16, 8, 8, 128, 0.01);

    private final Stage stage = Workers.serial(1);
    private final RandomStream random = stage.random(0);

    /** A flow far from the identity, with a standardisation that is not the standard one. */
    private Flow arbitrary(int dimension) {
        Shape shape = new Shape(dimension, 3, 2, 9, 4);
        double[][][] weights = Couplings.identity(shape, random).copyOfWeights();
        for (double[][] network : weights) Arrays.setAll(network[2], k -> 0.25 * random.normal());
        double[] centre = new double[dimension];
        double[] scale = new double[dimension];
        Arrays.fill(centre, 0.3);
        Arrays.fill(scale, 0.8);
        return new Flow(new Standardisation(centre, scale), new Couplings(shape, weights));
    }

    private static double[] logDensity(Proposal proposal, Points points) {
        double[] values = new double[points.size()];
        proposal.logDensity(points, values);
        return values;
    }

    private Points normals(int dimension, int size) {
        Points points = new Points(dimension, size);
        random.normals(points.values());
        return points;
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 5})
    void gradientsMatchFiniteDifferences(int dimension) {
        Flow flow = arbitrary(dimension);
        Points points = normals(dimension, 5);
        points.set(0, 0, 6);
        Shape shape = flow.couplings().shape();
        TrainedNetwork[] networks = new TrainedNetwork[3];
        Arrays.setAll(
                networks,
                t -> new TrainedNetwork(
                        shape.widths(t), flow.couplings().network(t).weights()));
        TrainedNetwork.Batch[] tapes = new TrainedNetwork.Batch[3];
        Arrays.setAll(tapes, t -> networks[t].new Batch(5, t > 0));
        Couplings.Pass pass = flow.couplings().new Pass(5, tapes);
        for (int i = 0; i < 5; i++) flow.standardisation().standardise(points, i, pass.points, i);
        pass.differentiate(5);
        for (int t = 0; t < 3; t++) {
            double[][] byWeights = networks[t].unpadded(tapes[t].gradient);
            for (int layer = 0; layer < 3; layer++) {
                double[] weights = flow.couplings().network(t).weights()[layer];
                for (int k = 0; k < weights.length; k++) {
                    double expected = difference(flow, points, weights, k);
                    // Training works in single precision.
                    assertThat(byWeights[layer][k]).isCloseTo(expected, within(1e-4 * (1 + Math.abs(expected))));
                }
            }
        }
        Points byPoints = new Points(dimension, 5);
        flow.gradient(points, byPoints);
        for (int k = 0; k < 5 * dimension; k++)
            assertThat(byPoints.values()[k]).isCloseTo(difference(flow, points, points.values(), k), within(1e-5));
    }

    private static double difference(Flow flow, Points points, double[] values, int k) {
        double kept = values[k];
        values[k] = kept + 1e-7;
        double above = Weights.sum(logDensity(flow, points));
        values[k] = kept - 1e-7;
        double below = Weights.sum(logDensity(flow, points));
        values[k] = kept;
        return (above - below) / 2e-7;
    }

    @Test
    void inverseRoundTripsAndLeavesABatchOutsideAlone() {
        Couplings.Pass pass = arbitrary(5).couplings().new Pass(50, false);
        Points start = normals(5, 50);
        for (int j = 0; j < 5; j++) pass.points[j] = start.coordinate(j);
        pass.forward(50, null);
        assertThat(pass.points[0]).isNotEqualTo(start.coordinate(0));
        pass.inverse(50);
        for (int j = 0; j < 5; j++) assertThat(pass.points[j]).containsExactly(start.coordinate(j), within(1e-9));
        for (double[] row : pass.points) Arrays.fill(row, -8);
        pass.inverse(50);
        for (double[] row : pass.points) assertThat(row).containsOnly(-8);
    }

    @Test
    void densityIntegratesToOneAndDrawsFollowIt() {
        Flow flow = arbitrary(2);
        int n = 250;
        Points grid = new Points(2, n * n);
        for (int i = 0; i < n * n; i++) {
            int column = i / n;
            grid.setPoint(i, new double[] {-5 + 0.04 * column, -5 + 0.04 * (i % n)});
        }
        double[] logs = logDensity(flow, grid);
        assertThat(Math.exp(Weights.logSumExp(logs)) * 0.04 * 0.04).isCloseTo(1, within(2e-3));
        Moments exact = Moments.of(grid, Weights.normalised(logs, 1));
        Moments drawn = Moments.of(stage.draw(flow, 20_000));
        assertThat(drawn.mean()).containsExactly(exact.mean(), within(0.04));
        assertThat(drawn.sd()).containsExactly(exact.sd(), within(0.04));
    }

    /** Each case is x ~ N(0, 1), y ~ N(x², 0.3²), shifted and scaled. A normal would fall 1.57 short of its entropy. */
    @ParameterizedTest
    @CsvSource({"0, 1", "1e9, 1", "0, 1e-8", "-3e8, 1e8"})
    void learnsACurvedDensityAtAnyPlaceAndScale(double shift, double scale) {
        Points sample = normals(2, 3000);
        for (int i = 0; i < sample.size(); i++) {
            double x = sample.get(i, 0);
            sample.setPoint(i, new double[] {shift + scale * x, shift + scale * (x * x + 0.3 * sample.get(i, 1))});
        }
        Proposal flow = SMALL.fit(sample.slice(0, 2000), arbitrary(2), stage);
        double entropy = LOG_2PI + 1 + Math.log(0.3 * scale * scale);
        assertThat(-Weights.sum(logDensity(flow, sample.slice(2000, 1000))) / 1000)
                .isCloseTo(entropy, within(0.3));
    }

    @Test
    void learnsTwoModesOnTheLine() {
        Points sample = normals(1, 2000);
        for (int i = 0; i < 2000; i++) sample.values()[i] += i < 600 ? -5 : 5;
        double[] draws =
                stage.draw(SMALL.fit(sample, arbitrary(1), stage), 5000).values();
        assertThat(Arrays.stream(draws).filter(x -> x < 0).count() / 5000.0).isCloseTo(0.3, within(0.07));
        assertThat(Arrays.stream(draws).filter(x -> Math.abs(x) < 2).count()).isLessThan(200);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 100})
    void equalPointsGiveAValidFlow(int size) {
        Points sample = new Points(3, size);
        Arrays.fill(sample.values(), 0.1);
        Proposal flow = SMALL.fit(sample, arbitrary(3), stage);
        Points draws = stage.draw(flow, 200);
        assertThat(Arrays.stream(logDensity(flow, draws))).allMatch(Double::isFinite);
        assertThat(Arrays.stream(Moments.of(draws).sd())).allMatch(sd -> sd > 0 && sd < 3);
    }

    @Test
    void refitsFromASavedFlowWithTheSameBitsOnAnyThreadsAndChangesNoArgument() {
        Points sample = normals(3, 300);
        Points kept = sample.copy();
        Proposal first = SMALL.fit(sample, arbitrary(3), stage);
        double[] before = logDensity(first, sample);
        Proposal restored = first.parameters().orElseThrow().restore();
        double[] second = logDensity(SMALL.fit(sample, first, stage), sample);
        try (Workers workers = new Workers(3)) {
            assertThat(logDensity(SMALL.fit(sample, restored, workers.stage(1)), sample))
                    .containsExactly(second);
        }
        assertThat(Weights.sum(second)).isGreaterThan(Weights.sum(before));
        assertThat(logDensity(first, sample)).containsExactly(before);
        assertThat(sample.values()).containsExactly(kept.values());
    }

    @Test
    void refusesWhatCannotWork() {
        SplineFlow.Saved saved = (SplineFlow.Saved) arbitrary(2).parameters().orElseThrow();
        assertThatThrownBy(new SplineFlow.Saved(saved.centre(), saved.scale(), 2, 9, 5, saved.weights())::restore)
                .isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(new SplineFlow.Saved(saved.centre(), new double[2], 2, 9, 4, saved.weights())::restore)
                .hasMessageContaining("positive scale");
        assertThatThrownBy(() -> SMALL.check(new Traits(100_000, false, 1), 1000))
                .isInstanceOf(InvalidInputException.class);
    }
}
