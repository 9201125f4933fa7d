package org.em2c.bench.internal.theory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.List;
import org.em2c.api.Numbers;
import org.em2c.api.Target;
import org.em2c.bench.internal.targets.GivenMixture;
import org.em2c.bench.internal.targets.PaperMixtures;
import org.em2c.bench.internal.theory.ExactMaps.Iterate;
import org.em2c.bench.internal.theory.ExactMaps.Mixing;
import org.em2c.core.toolkit.Weights;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExactMapsTest {
    private final ExactMaps bimodal = new ExactMaps(new PaperMixtures.Bimodal().open(), x -> -x * x / 2, -6, 16, 221);

    /** Between unit normals, the mirror map moves the mean a share ε of the way, and KL is half the squared gap. */
    @Test
    void mirrorMapOfNormalsHasItsClosedForm() {
        Target normal = new GivenMixture(List.of(Numbers.of(3)), null, null, null, 1).open();
        ExactMaps maps = new ExactMaps(normal, x -> -x * x / 2, -10, 13, 231);
        List<Iterate> iterates = maps.mirror(0.3, 5);
        for (int t = 0; t <= 5; t++) {
            double gap = 3 * Math.pow(0.7, t);
            assertThat(iterates.get(t).divergence()).isCloseTo(gap * gap / 2, within(1e-9));
            assertThat(iterates.get(t).density()[110])
                    .isCloseTo(Math.exp(-square(maps.nodes()[110] - 3 + gap) / 2 - LOG_2PI / 2), within(1e-9));
        }
    }

    @Test
    void kernelKeepsTheTargetAndMovesAnythingElse() {
        double[] logTarget = Arrays.stream(bimodal.target()).map(Math::log).toArray();
        GridKernel kernel = new GridKernel(logTarget, 30);
        assertThat(kernel.apply(logTarget, 3)).containsExactly(logTarget, within(1e-10));
        double[] moved = kernel.apply(new double[221], 3);
        assertThat(Weights.logSumExp(moved)).isCloseTo(Math.log(221), within(1e-10));
        assertThat(moved[60]).isGreaterThan(0.5);
    }

    @ParameterizedTest
    @CsvSource({"0.1, 0.5, 1", "0.5, 5, 0.5", "0.8, 5, 0.01", "0.8, 0.5, 0.5", "1, 2, 0.5"})
    void divergenceContractsAsPropositionOneSays(double epsilon, double stepSize, double beta) {
        for (List<Iterate> iterates :
                List.of(bimodal.mirror(epsilon, 8), bimodal.em2c(epsilon, Mixing.proof(beta), stepSize, 3, 8))) {
            assertThat(iterates.get(0).divergence()).isCloseTo(25 - Math.log(2), within(1e-4));
            for (int t = 1; t <= 8; t++) {
                assertThat(iterates.get(t).divergence())
                        .isBetween(-1e-12, (1 - epsilon) * iterates.get(t - 1).divergence() + 1e-12);
                assertThat(iterates.get(t).lambda()).isPositive().isLessThanOrEqualTo(1);
                assertThat(Weights.sum(iterates.get(t).density()) * 0.1).isCloseTo(1, within(1e-12));
            }
        }
    }

    /** At ε = 1 the mirror map gives π at once, so any share of the other term breaks the bound. */
    @Test
    void aConstantLambdaNeedNotMeetTheBound() {
        assertThat(bimodal.em2c(1, Mixing.constant(0.5), 5, 3, 1).get(1).divergence())
                .isGreaterThan(0.1);
    }
}
