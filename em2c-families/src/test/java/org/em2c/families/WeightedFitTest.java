package org.em2c.families;

import static org.assertj.core.api.Assertions.assertThat;
import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.api.WeightedFamily;
import org.em2c.core.Components;
import org.em2c.core.Stages;
import org.em2c.core.internal.numerics.Gaussian;
import org.em2c.core.internal.numerics.Mixture;
import org.em2c.core.internal.numerics.MixtureDensity;
import org.em2c.core.internal.numerics.MixtureProduct;
import org.em2c.core.toolkit.Weights;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WeightedFitTest {
    private static final Stage STAGE = Stages.of(1);

    private static double normal(double x, double mean, double sd) {
        return -square((x - mean) / sd) / 2 - Math.log(sd) - LOG_2PI / 2;
    }

    /** Two separate modes, with masses 1/4 and 3/4. */
    private static double target(double[] x) {
        return logAddExp(Math.log(0.25) + normal(x[0], -3, 0.7), Math.log(0.75) + normal(x[0], 3, 0.7))
                + normal(x[1], 1, 1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{type: gaussian-mixture, components: 2}",
                "{type: gaussian-mixture, components: 2, blockSize: 1, covariance: diagonal, init: kmeans}",
                "{type: spline-flow, hiddenUnits: 16, epochs: 6, learningRate: 0.005}",
                "bent-mixture"
            })
    void importanceWeightsTurnAWideSampleIntoTheTarget(String spec) {
        WeightedFamily family = (WeightedFamily) Components.family(spec);
        MixtureProduct product = new MixtureProduct(List.of(new Mixture(
                new double[] {1},
                List.of(Gaussian.of(new double[2], new double[] {16, 16}).orElseThrow()))));
        MixtureDensity wide = () -> product;
        Points sample = STAGE.stage("sample", 0).draw(wide, 6000);
        double[] logWeights = new double[sample.size()];
        wide.logDensity(sample, logWeights);
        Arrays.setAll(
                logWeights,
                i -> sample.get(i, 1) < -6 ? Double.NEGATIVE_INFINITY : target(sample.point(i)) - logWeights[i]);
        Proposal fitted = family.fit(sample, Weights.normalised(logWeights, 1), wide, STAGE.stage("fit", 0));

        RandomStream random = STAGE.random(0);
        Points exact = new Points(2, 4000);
        for (int i = 0; i < exact.size(); i++)
            exact.setPoint(i, new double[] {(i % 4 == 0 ? -3 : 3) + 0.7 * random.normal(), 1 + random.normal()});
        double[] logFitted = new double[exact.size()];
        fitted.logDensity(exact, logFitted);
        double divergence = IntStream.range(0, exact.size())
                .mapToDouble(i -> target(exact.point(i)) - logFitted[i])
                .average()
                .orElseThrow();
        // Equal masses alone would give 0.13, and no weights about 1.7.
        assertThat(divergence).isBetween(-0.01, 0.08);
    }
}
