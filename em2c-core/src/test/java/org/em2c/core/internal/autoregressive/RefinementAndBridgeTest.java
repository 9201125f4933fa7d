package org.em2c.core.internal.autoregressive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Density;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.Stage;
import org.em2c.core.Model;
import org.em2c.core.Stages;
import org.em2c.core.internal.diagnostics.WeightTally;
import org.em2c.core.internal.groups.ConditionalDensity;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.internal.run.Meter;
import org.em2c.core.internal.sparse.Elimination;
import org.em2c.core.internal.sparse.SparseHessian;
import org.em2c.core.toolkit.Weights;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RefinementAndBridgeTest {
    private static final Stage STAGE = Stages.of(1);
    private static final int D = 30;

    /** The chain x_j ~ N(0.3 + 0.4 x_{j−1}, 0.8²), which is normalised. */
    private static final Model CHAIN = Model.of(
                    D,
                    x -> IntStream.range(0, D)
                            .mapToDouble(j -> -square(step(x, j)) / 2 - Math.log(0.8) - LOG_2PI / 2)
                            .sum())
            .withGradient(x -> IntStream.range(0, D)
                    .mapToDouble(j -> (-step(x, j) + (j + 1 < D ? 0.4 * step(x, j + 1) : 0)) / 0.8)
                    .toArray());

    private static double step(double[] x, int j) {
        return (x[j] - 0.3 - (j == 0 ? 0 : 0.4 * x[j - 1])) / 0.8;
    }

    private static AutoregressiveMixture sphere(double mean, double tail) {
        return AutoregressiveMixture.of(
                new double[] {1},
                List.of(AutoregressiveGaussian.linear(
                        Whitening.diagonal(new Moments(VectorOps.filled(D, mean), VectorOps.filled(D, 1))))),
                tail);
    }

    private static Density density(boolean gradient) {
        return new ConditionalDensity(
                new Meter(CHAIN, Long.MAX_VALUE), IntStream.range(0, D).toArray(), new double[D], gradient);
    }

    private static double varianceOfLogWeights(Proposal proposal) {
        Stage stage = STAGE.stage("judge", 0);
        return square(Moments.of(Points.wrap(
                        1, Population.draw(density(true), proposal, 2000, stage).logRatios(proposal, stage)))
                .sd()[0]);
    }

    /** A fit of these 495 numbers to as many exact draws would leave a variance of 495/200 or 495/4000. */
    @ParameterizedTest
    @CsvSource({"true, 200, 0.1", "false, 4000, 0.05"})
    void paidValuesFitBetterThanExactDrawsWould(boolean gradient, int size, double variance) {
        AutoregressiveMixture mixture = sphere(0.4, 0);
        assertThat(varianceOfLogWeights(mixture)).isGreaterThan(5);
        for (int iteration = 0; iteration < 3; iteration++) {
            Stage stage = STAGE.stage("iteration", iteration);
            Particles draws =
                    Population.draw(density(true), mixture, size, stage).particles();
            double[][] x = Rows.of(draws.points());
            mixture = new MixtureRefinement(
                            new EvaluatedSample(
                                    x,
                                    draws.logDensity(),
                                    mixture.logDensity(x),
                                    gradient ? Rows.of(draws.gradient()) : null,
                                    1),
                            null,
                            0)
                    .refine(mixture, stage);
        }
        assertThat(varianceOfLogWeights(mixture)).isLessThan(variance);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aBridgeReachesATargetThatPlainWeightsCannot(boolean gradient) {
        AutoregressiveMixture poor = sphere(0.2, 0.1).plus(sphere(0.5, 0.1), 0.5);
        Meter meter = new Meter(CHAIN, Long.MAX_VALUE);
        AnnealedBridge bridge = AnnealedBridge.tuned(
                new ConditionalDensity(meter, IntStream.range(0, D).toArray(), new double[D], gradient),
                poor,
                150_000,
                STAGE);
        long pilot = meter.spent();
        AnnealedBridge.Weighted sample = bridge.draw(1500, STAGE.stage("draw", 0));
        assertThat(meter.spent() - pilot).isEqualTo(1500 * bridge.cost());
        WeightTally tally = WeightTally.EMPTY.plus(sample.logWeights(), 1);
        assertThat(tally.ess()).isGreaterThan(gradient ? 200 : 60);
        assertThat(tally.logZ()).isCloseTo(0, within(4 * tally.error()));
        assertThat(Moments.of(sample.points(), Weights.normalised(sample.logWeights(), 1))
                        .mean()[D - 1])
                .isCloseTo(0.5, within(4 / Math.sqrt(tally.ess())));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theSparseLaplaceApproximationOfAGaussianChainIsExact(boolean gradient) {
        double[] mode = new double[D], scales = VectorOps.filled(D, 2);
        for (int j = 0; j < D; j++) mode[j] = 0.3 + (j == 0 ? 0 : 0.4 * mode[j - 1]);
        Elimination elimination = Elimination.of(SparseHessian.at(density(gradient), mode, scales, STAGE));
        assertThat(elimination.graph().edges()).isEqualTo(D - 1);
        assertThat(varianceOfLogWeights(AutoregressiveMixture.ofSparse(mode, scales, elimination, 0)))
                .isLessThan(1e-8);
    }

    /** Its dimension crosses the blocks and the packing of the matrix products. */
    @Test
    void aDenseComponentMapsAsItsCholeskyRootDoes() {
        int d = 110;
        Whitening whitening = Whitening.spanned(new double[d], Rows.normals(3 * d, d, STAGE.random(0)))
                .orElseThrow();
        AutoregressiveGaussian component = AutoregressiveGaussian.linear(whitening);
        double[][] z = Rows.normals(d, 250, STAGE.random(1)),
                x = component.fromLatent(z).rows();
        double[][] pulled = component.pullBack(x, z, z),
                back = component.toLatent(x).rows();
        double[] lower = whitening.root().lower();
        for (int a = 0; a < d; a++) {
            double[] image = new double[250], slope = new double[250];
            for (int b = 0; b < d; b++) {
                VectorOps.add(image, lower[a * d + b], z[b]);
                VectorOps.add(slope, lower[b * d + a], z[b]);
            }
            assertThat(x[a]).containsExactly(image, within(1e-9));
            assertThat(pulled[a]).containsExactly(slope, within(1e-9));
            assertThat(back[a]).containsExactly(z[a], within(1e-9));
        }
    }
}
