package org.em2c.core.internal.autoregressive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;
import static org.em2c.core.internal.numerics.Elementary.sigmoid;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.em2c.api.Density;
import org.em2c.api.Population;
import org.em2c.api.Stage;
import org.em2c.core.Model;
import org.em2c.core.internal.groups.ConditionalDensity;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.RowProducts;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.internal.run.Meter;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.toolkit.Weights;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AutoregressiveMixtureTest {
    private static final Stage STAGE = Workers.serial(1);

    /** Returns draws of x₂ ~ N(0, 1) and x₁ ~ N(x₂², e^x₂ / 4): a banana and a funnel, with the cause last. */
    private static WeightedSample curved(int size, long seed) {
        double[][] x = Rows.normals(2, size, Workers.serial(seed).random(0));
        for (int i = 0; i < size; i++) x[0][i] = square(x[1][i]) + x[0][i] * Math.exp(x[1][i] / 2) / 2;
        return WeightedSample.of(x);
    }

    /** A component with every kind of term. */
    private static AutoregressiveGaussian twisted() {
        ConditionalGaussian.Term constant = new ConditionalGaussian.Term(-0.4, new int[0]);
        ConditionalGaussian.Term linear = new ConditionalGaussian.Term(0.3, new int[] {0});
        return new AutoregressiveGaussian(
                Standardisation.of(
                        Whitening.of(new double[] {1, -1}, new double[] {2, 0.5, 0.5, 1})
                                .orElseThrow(),
                        new double[][] {{0.8, 0.6}, {-0.6, 0.8}}),
                List.of(
                        ConditionalGaussian.linear(1, null, new double[0], -0.4)
                                .withRange(-2, 2)
                                .withShape(new ResidualMap(0.4, 0)),
                        ConditionalGaussian.linear(0, null, new double[1], 0)
                                .withMean(
                                        new double[] {0.3},
                                        List.of(new ConditionalGaussian.Term(0.5, new int[] {0, 0})),
                                        List.of(constant, linear))
                                .withScale(List.of(constant, linear), 0.7)
                                .withShape(new ResidualMap(-0.3, 0.05))));
    }

    private static AutoregressiveMixture mixture() {
        return AutoregressiveMixture.of(
                new double[] {3, 1},
                List.of(twisted(), AutoregressiveGaussian.linear(twisted().whitening())),
                0.3);
    }

    @Test
    void integratesToOneAndDrawsFromItsDensity() {
        int side = 600;
        double[][] grid = new double[2][side * side];
        double[] areas = new double[side * side];
        for (int i = 0; i < areas.length; i++) {
            double a = (i % side + 0.5) / side * 12 - 6, b = (Math.floorDiv(i, side) + 0.5) / side * 12 - 6;
            grid[0][i] = Math.sinh(a);
            grid[1][i] = Math.sinh(b);
            areas[i] = Math.cosh(a) * Math.cosh(b) * square(12.0 / side);
        }
        double[] masses = VectorOps.product(VectorOps.exponentials(mixture().logDensity(grid), 1), areas);
        assertThat(Weights.sum(masses)).isCloseTo(1, within(1e-3));

        double[][] draws = Rows.of(STAGE.draw(mixture(), 100_000));
        for (double edge : new double[] {-1, 0.5, 3}) {
            for (int j = 0; j < 2; j++) {
                double[] axis = grid[j];
                double exact = IntStream.range(0, masses.length)
                        .mapToDouble(i -> masses[i] * sigmoid(4 * (axis[i] - edge)))
                        .sum();
                assertThat(Arrays.stream(draws[j])
                                .map(x -> sigmoid(4 * (x - edge)))
                                .average()
                                .orElseThrow())
                        .isCloseTo(exact, within(5 * Math.sqrt(exact / 100_000)));
            }
        }
    }

    @Test
    void pullsGradientsBackAsFiniteDifferencesDo() {
        double[][] z = Rows.normals(2, 50, STAGE.random(0));
        double[][] x = twisted().fromLatent(z).rows();
        double[][] pulled =
                twisted().pullBack(x, z, new double[][] {VectorOps.scaled(x[0], 0, -1), VectorOps.scaled(x[1], 0, -1)});
        for (int j = 0; j < 2; j++) {
            double[] difference = new double[50];
            for (int sign = -1; sign <= 1; sign += 2) {
                double[][] moved = z.clone();
                moved[j] = VectorOps.scaled(z[j], -sign * 1e-6, 1);
                AutoregressiveGaussian.Image image = twisted().fromLatent(moved);
                VectorOps.add(difference, sign / 2e-6, image.logVolume());
                VectorOps.add(difference, -sign / 4e-6, Rows.squaredNorms(image.rows()));
            }
            assertThat(pulled[j]).containsExactly(difference, within(1e-5));
            assertThat(twisted().toLatent(x).rows()[j]).containsExactly(z[j], within(1e-10));
        }
    }

    @Test
    void fitsABananaInAFunnelUpToItsEntropy() {
        WeightedSample fresh = curved(20_000, 3);
        double entropy = LOG_2PI + 1 + Math.log(0.5);
        assertThat(-fresh.mean(SplitMergeEm.fit(curved(4000, 2), 0, STAGE).logDensity(fresh.x())))
                .isCloseTo(entropy, within(0.05));
    }

    @Test
    void fitsBananasThatLieAlongNoAxis() {
        double[][] turn = {
            {1, 2, 0, 1, -1, 1},
            {-2, 1, 1, 0, 1, 1},
            {0, 1, -2, 1, 1, 0},
            {1, 0, 1, -2, 1, 1},
            {1, 1, 1, 1, 2, -1},
            {0, -1, 0, 1, 1, 2}
        };
        double logDeterminant =
                Whitening.spanned(new double[6], turn).orElseThrow().logVolume();
        IntFunction<WeightedSample> draws = size -> {
            double[][] x = Rows.normals(6, size, STAGE.random(size));
            for (int j = 1; j < 6; j += 2) x[j] = VectorOps.along(VectorOps.product(x[j - 1], x[j - 1]), 0.5, x[j]);
            return WeightedSample.of(RowProducts.times(turn, x));
        };
        WeightedSample fresh = draws.apply(20_000);
        double entropy = 3 * (LOG_2PI + 1 + Math.log(0.5)) + logDeterminant;
        // The best plain Gaussian is 3.3 above the entropy.
        assertThat(-fresh.mean(SplitMergeEm.fitOne(draws.apply(2500), STAGE).logDensity(fresh.x())))
                .isCloseTo(entropy, within(0.3));
    }

    @Test
    void findsTheNumberOfSeparateModesAndTheirWeights() {
        double[][] x = Rows.normals(3, 3000, STAGE.random(1));
        for (int i = 0; i < 3000; i++) x[1][i] += i < 500 ? -15 : i < 1500 ? 0 : 15;
        assertThat(Arrays.stream(
                                SplitMergeEm.fit(WeightedSample.of(x), 0, STAGE).weights())
                        .sorted()
                        .toArray())
                .containsExactly(new double[] {1 / 6.0, 1 / 3.0, 1 / 2.0}, within(0.01));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theLocalMoveLeavesItsTargetInvariant(boolean gradient) {
        Model normal =
                Model.of(2, x -> -(x[0] * x[0] + x[1] * x[1]) / 2).withGradient(x -> new double[] {-x[0], -x[1]});
        Density target =
                new ConditionalDensity(new Meter(normal, Long.MAX_VALUE), new int[] {0, 1}, new double[2], gradient);
        Population exact = Population.of(target, Rows.points(Rows.normals(2, 20_000, STAGE.random(2))));
        LatentMove.Result moved = LatentMove.run(exact, mixture(), 0.5, STAGE);
        Moments moments = Moments.of(moved.points());
        assertThat(moments.mean()).containsExactly(new double[2], within(0.03));
        assertThat(moments.sd()).containsExactly(new double[] {1, 1}, within(0.03));
        assertThat(moved.renewed()).isGreaterThan(2000);
    }

    @Test
    void refusesSavedNumbersThatAreNoDistribution() {
        SavedMixtures.Group group = SavedMixtures.Group.of(new int[] {0, 1}, mixture());
        SavedMixtures.Component part = group.components().get(0);
        SavedMixtures.Component reversed = new SavedMixtures.Component(
                part.mean(),
                part.covariance(),
                List.of(part.conditionals().get(1), part.conditionals().get(0)),
                null,
                null);
        for (SavedMixtures.Group bad : List.of(
                new SavedMixtures.Group(new int[] {0, 2}, 0, group.weights(), group.components()),
                new SavedMixtures.Group(group.coordinates(), 1, group.weights(), group.components()),
                new SavedMixtures.Group(group.coordinates(), 0, new double[] {1, 1}, group.components()),
                new SavedMixtures.Group(group.coordinates(), 0, new double[] {1}, List.of(reversed)))) {
            assertThatThrownBy(() -> new SavedMixtures(List.of(bad)).restore())
                    .isInstanceOf(IllegalArgumentException.class);
        }
    }

    /** The components lie at all distances from each other, and have skews, tails and scales that vary. */
    @Test
    void leavingOutFarComponentsChangesNoDensity() {
        int d = 30;
        List<AutoregressiveGaussian> components = new ArrayList<>();
        for (double centre : new double[] {0, 0.5, 3, 10, 40, 200}) {
            AutoregressiveGaussian plain = AutoregressiveGaussian.linear(
                    Whitening.diagonal(new Moments(VectorOps.filled(d, centre), VectorOps.filled(d, 1))));
            List<ConditionalGaussian> laws = new ArrayList<>(plain.conditionals());
            laws.set(0, laws.get(0).withRange(-3, 3).withShape(new ResidualMap(0.5, 0.4)));
            for (int p = 10; p < d && centre == 10; p++)
                laws.set(p, laws.get(p).withScale(List.of(new ConditionalGaussian.Term(2, new int[] {0})), 0));
            components.add(new AutoregressiveGaussian(plain.frame(), laws));
        }
        for (double tail : new double[] {0, 0.2}) {
            AutoregressiveMixture all = AutoregressiveMixture.of(VectorOps.filled(6, 1), components, tail);
            assertThat(NearComponents.isWorthwhile(all)).isTrue();
            double[][] x = Rows.of(STAGE.draw(all.withTail(0.5), 600));
            double[] expected = VectorOps.filled(600, Double.NEGATIVE_INFINITY);
            for (int k = 0; k < 6; k++) {
                for (double[] term : all.logTerms(k, x)) Arrays.setAll(expected, i -> logAddExp(expected[i], term[i]));
            }
            assertThat(all.logDensity(x)).containsExactly(expected, within(1e-9));
        }
    }
}
