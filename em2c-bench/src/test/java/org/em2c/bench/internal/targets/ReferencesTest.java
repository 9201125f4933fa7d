package org.em2c.bench.internal.targets;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.Stream;
import org.em2c.api.Differentiable;
import org.em2c.api.ExactDraws;
import org.em2c.api.IndependentBlocks;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownPrior;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.Target;
import org.em2c.core.Components;
import org.em2c.core.Sampling;
import org.em2c.core.Stages;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.run.Meter;
import org.em2c.core.result.Estimates;
import org.em2c.core.toolkit.Weights;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks the draws and log Z of the coupled targets and the models, each by a method that did not make them. */
class ReferencesTest {
    private static Target open(String spec) {
        return Components.target(spec).open();
    }

    private static Points draws(Target target, int count) {
        return Stages.of(1).draw((ExactDraws) target, count);
    }

    static Stream<Target> all() {
        return Stream.concat(
                Stream.of(
                                "ill-conditioned",
                                "many-gaussians",
                                "many-students",
                                "phi4",
                                "{type: volatility, dimension: 60}",
                                "label-switching",
                                "spike-in-slab",
                                "linear-regression",
                                "logistic-regression",
                                "hierarchical-normal")
                        .map(ReferencesTest::open),
                Stream.of(Rotation.of(open("rosenbrock"), 1), Rotation.of(open("gm4"), 2)));
    }

    @ParameterizedTest
    @MethodSource("all")
    void theGradientIsTheSlopeTowardsAnotherDraw(Target target) {
        Points points = draws(target, 6);
        Points gradients = new Points(target.dimension(), points.size());
        ((Differentiable) target).gradient(points, gradients);
        for (int i = 1; i < points.size(); i++) {
            double[] x = points.point(i);
            double[] direction = VectorOps.along(points.point(i - 1), -1, x);
            double[] ends = new double[2];
            target.logDensity(
                    Points.of(VectorOps.along(x, -1e-7, direction), VectorOps.along(x, 1e-7, direction)), ends);
            double slope = VectorOps.dot(gradients.point(i), direction);
            assertThat((ends[1] - ends[0]) / 2e-7).isCloseTo(slope, within(1e-3 * (1 + Math.abs(slope))));
        }
    }

    /** By parts, E[f ∂log π + ∂f] = 0 for any bounded f. Each mean is held to five standard errors. */
    @ParameterizedTest
    @MethodSource("all")
    void theDrawsSatisfySteinsIdentity(Target target) {
        int count = 5000;
        Points points = draws(target, count);
        Points gradients = new Points(target.dimension(), count);
        ((Differentiable) target).gradient(points, gradients);
        for (int j = 0; j < target.dimension(); j++) {
            double[] x = points.coordinate(j);
            double[] slopes = gradients.coordinate(j);
            // A wave on the scale of a mode sees its width and its place.
            double frequency = Moments.of(Points.wrap(1, slopes)).sd()[0];
            double[] terms = new double[count];
            Arrays.setAll(
                    terms,
                    i -> Math.sin(frequency * (x[i] - x[0])) * slopes[i]
                            + frequency * Math.cos(frequency * (x[i] - x[0])));
            Moments moments = Moments.of(Points.wrap(1, terms));
            assertThat(moments.mean()[0]).isCloseTo(0, within(5 * moments.sd()[0] / Math.sqrt(count)));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "phi4, 3, 1e-6",
        "volatility, 8, 1e-6",
        "label-switching, 6, 0.01",
        "logistic-regression, 5, 0.01",
        "many-gaussians, 50, 1e-6",
        "spike-in-slab, 1, 1e-6"
    })
    void inThePlaneLogZAndTheMomentsAreThoseOfAGrid(String id, double reach, double tolerance) {
        Target target = open("{type: " + id + ", dimension: 2}");
        int n = 400;
        double step = 2 * reach / n;
        Points grid = new Points(2, n * n);
        for (int i = 0; i < n * n; i++) {
            int row = i / n;
            grid.setPoint(i, new double[] {(row + 0.5) * step - reach, (i % n + 0.5) * step - reach});
        }
        double[] logs = new double[n * n];
        target.logDensity(grid, logs);
        assertThat(Weights.logSumExp(logs) + 2 * Math.log(step))
                .isCloseTo(((KnownLogZ) target).logZ(), within(tolerance));
        Moments exact = Moments.of(grid, Weights.normalised(logs, 1));
        Moments drawn = Moments.of(draws(target, 10_000));
        for (int j = 0; j < 2; j++) {
            assertThat(drawn.mean()[j]).isCloseTo(exact.mean()[j], within(0.05 * exact.sd()[j]));
            assertThat(drawn.sd()[j]).isCloseTo(exact.sd()[j], within(0.1 * exact.sd()[j]));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "linear-regression",
                "logistic-regression",
                "{type: volatility, dimension: 12}",
                "{type: phi4, dimension: 8, beta: 5}",
                "{type: label-switching, dimension: 3}"
            })
    void aSamplerFindsTheSameLogZAndMeans(String spec) {
        Target target = open(spec);
        Estimates found = Sampling.of(target).budget(40_000).run().estimates();
        assertThat(requireNonNull(found.logZ())).isCloseTo(((KnownLogZ) target).logZ(), within(0.05));
        Moments drawn = Moments.of(draws(target, 5000));
        for (int j = 0; j < target.dimension(); j++)
            assertThat(found.mean()[j]).isCloseTo(drawn.mean()[j], within(0.1 * drawn.sd()[j]));
    }

    /** Its data are weak, so the mean likelihood under the prior is a good estimate, funnel and all. */
    @Test
    void theHierarchicalModelAgreesWithWeightedDrawsOfItsPrior() {
        Target target = open("hierarchical-normal");
        Proposal prior = ((KnownPrior) target).prior();
        Points points = Stages.of(1).draw(prior, 200_000);
        double[] logs = Population.of(new Meter(target, Long.MAX_VALUE), points).logRatios(prior, Stages.of(2));
        assertThat(Weights.logSumExp(logs) - Math.log(logs.length))
                .isCloseTo(((KnownLogZ) target).logZ(), within(0.03));
        Moments weighted = Moments.of(points, Weights.normalised(logs, 1));
        Moments drawn = Moments.of(draws(target, 10_000));
        for (int j = 0; j < target.dimension(); j++) {
            assertThat(drawn.mean()[j]).isCloseTo(weighted.mean()[j], within(0.07 * weighted.sd()[j]));
            assertThat(drawn.sd()[j]).isCloseTo(weighted.sd()[j], within(0.07 * weighted.sd()[j]));
        }
    }

    @Test
    void aRotationKeepsLengthsAndLogZButNotBlocksAndRefusesBounds() {
        Target base = open("many-well");
        Target turned = Rotation.of(base, 3);
        double[] before = draws(base, 1).values();
        double[] after = draws(turned, 1).values();
        assertThat(after)
                .isNotEqualTo(before)
                .isNotEqualTo(draws(Rotation.of(base, 4), 1).values());
        assertThat(VectorOps.dot(after, after)).isCloseTo(VectorOps.dot(before, before), within(1e-9));
        assertThat(((KnownLogZ) turned).logZ()).isEqualTo(((KnownLogZ) base).logZ());
        assertThat(turned).isNotInstanceOf(IndependentBlocks.class);
        assertThatThrownBy(() -> Rotation.of(open("eggbox"), 1)).hasMessageContaining("without bounds");
    }
}
