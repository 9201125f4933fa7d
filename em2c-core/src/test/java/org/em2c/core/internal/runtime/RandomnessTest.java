package org.em2c.core.internal.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.rng.core.source64.XoShiRo256PlusPlus;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.Elementary;
import org.em2c.core.toolkit.Weights;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each statistical check here has a false-alarm rate of about one in a million. */
class RandomnessTest {
    private static void assertFits(long[] counts, double[] probabilities) {
        long total = LongStream.of(counts).sum();
        double statistic = IntStream.range(0, counts.length)
                .mapToDouble(k -> Math.pow(counts[k] - total * probabilities[k], 2) / (total * probabilities[k]))
                .sum();
        assertThat(ChiSquaredDistribution.of(counts.length - 1).survivalProbability(statistic))
                .isGreaterThan(1e-6);
    }

    @Test
    void theGeneratorIsThatOfCommonsRng() {
        long[] state = LongStream.rangeClosed(1, 4)
                .map(i -> Xoshiro.mix(7 + i * Xoshiro.GOLDEN))
                .toArray();
        XoShiRo256PlusPlus expected = new XoShiRo256PlusPlus(state);
        Xoshiro generator = new Xoshiro(7);
        for (int i = 0; i < 100; i++) assertThat(generator.next()).isEqualTo(expected.next());
    }

    @Test
    void aBatchOfNormalsHasTheDrawsOfSingleOnes() {
        RandomStream batched = new Xoshiro(7), single = new Xoshiro(7);
        for (int size = 0; size < 400; size++) {
            double[] draws = new double[size];
            batched.normals(draws);
            assertThat(draws)
                    .isEqualTo(DoubleStream.generate(single::normal).limit(size).toArray());
        }
    }

    @Test
    void normalsFitTheirDistributionOutToTheTails() {
        long[] counts = new long[86];
        RandomStream random = Workers.serial(1).random(0);
        for (int i = 0; i < 10_000_000; i++)
            counts[(int) Elementary.clamp(Math.floor(10 * random.normal()) + 43, 0, 85)]++;
        NormalDistribution normal = NormalDistribution.of(0, 1);
        assertFits(
                counts,
                IntStream.range(0, 86)
                        .mapToDouble(
                                k -> normal.probability(k == 0 ? -40 : (k - 43) / 10.0, k == 85 ? 40 : (k - 42) / 10.0))
                        .toArray());
    }

    @Test
    void streamsDifferInSeedStageIterationAndChunk() {
        Set<Double> firsts = new HashSet<>();
        for (int code = 0; code < 4 * 4 * 4 * 4; code++) {
            firsts.add(Workers.serial(code % 4)
                    .stage(List.of("", "a", "b", "ab").get(code / 4 % 4), code / 16 % 4)
                    .random(code / 64)
                    .uniform());
        }
        assertThat(firsts).hasSize(256);
    }

    @Test
    void resamplingFollowsTheWeights() {
        double[] weights = {0, 0.1, 0.6, 0, 0.3, 0};
        RandomStream random = Workers.serial(1).random(0);
        long[] counts = new long[6];
        for (int round = 0; round < 2000; round++) {
            for (int index : Weights.multinomial(weights, 7, random)) counts[index]++;
        }
        assertThat(counts[0] + counts[3] + counts[5]).isZero();
        assertFits(new long[] {counts[1], counts[2], counts[4]}, new double[] {0.1, 0.6, 0.3});
        assertThat(Weights.systematic(weights, 10, random)).containsExactly(1, 2, 2, 2, 2, 2, 2, 4, 4, 4);
    }

    @ParameterizedTest
    @ValueSource(doubles = {10, 1e4, 1e30})
    void theExponentHoldsTheEffectiveSizeAtItsFloor(double spread) {
        RandomStream random = Workers.serial(1).random(0);
        double[] logs = DoubleStream.generate(() -> spread * random.normal())
                .limit(1000)
                .toArray();
        assertThat(Weights.effectiveSampleSize(Weights.normalised(logs, Weights.largestExponent(logs, 0.8, 0.1))))
                .isBetween(99.999, 100.01);
        assertThat(Weights.largestExponent(logs, 0.8, 0)).isEqualTo(0.8);
    }

    @Test
    void nestedTasksAllRunAndTheLowestFailureIsThrown() {
        try (Workers workers = new Workers(3)) {
            Stage stage = workers.stage(0);
            assertThat(stage.map(
                            20,
                            i -> stage.map(30, j -> i * j).stream()
                                    .mapToInt(k -> k)
                                    .sum()))
                    .isEqualTo(IntStream.range(0, 20).mapToObj(i -> i * 435).toList());
            assertThatThrownBy(() -> stage.forEach(100, i -> {
                        if (i >= 40) throw new IllegalStateException("task " + i);
                    }))
                    .hasMessage("task 40");
        }
    }
}
