package org.em2c.bench.internal.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HistogramTest {
    private static final int SIZE = 100_000;

    private static double highest(Histogram histogram) {
        double[] edges = histogram.edges();
        return IntStream.range(0, edges.length - 1)
                .mapToDouble(b -> histogram.masses()[b] / (edges[b + 1] - edges[b]))
                .max()
                .orElseThrow();
    }

    @Test
    void narrowPeaksReachTheirTrueHeightsByTheWeights() {
        Random random = new Random(1);
        double[] values = IntStream.range(0, SIZE)
                .mapToDouble(i -> i % 2 + 1e-4 * random.nextGaussian())
                .toArray();
        double[] weights = IntStream.range(0, SIZE)
                .mapToDouble(i -> (i % 2 == 0 ? 1.6 : 0.4) / SIZE)
                .toArray();
        Histogram histogram = Histogram.of(values, weights);
        double peak = 1 / (1e-4 * Math.sqrt(2 * Math.PI));
        assertThat(highest(histogram) / peak).isCloseTo(0.8, within(0.08));
        assertThat(histogram.peaks()).hasSize(2);
        assertThat(highest(histogram.peaks().get(1)) / peak).isCloseTo(0.2, within(0.02));
    }

    @Test
    void aNormalNeedsNoCloseUpAndAConstantHasNoBins() {
        Random random = new Random(1);
        double[] weights = IntStream.range(0, SIZE).mapToDouble(i -> 1.0 / SIZE).toArray();
        assertThat(Histogram.of(
                                IntStream.range(0, SIZE)
                                        .mapToDouble(i -> random.nextGaussian())
                                        .toArray(),
                                weights)
                        .peaks())
                .isEmpty();
        assertThat(Histogram.of(new double[SIZE], weights).edges()).isEmpty();
    }
}
