package org.em2c.bench.internal.rank;

import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.toolkit.Weights;

/**
 * Friedman's test that samplers rank alike across targets, with Nemenyi's critical difference. Both come from shuffling
 * the samplers within each target, so they hold for few targets, for ties, and for ranks that are means over budgets.
 *
 * @param p the chance that samplers which are all alike would have mean ranks so far apart
 * @param criticalDifference the gap between two mean ranks that such samplers exceed, anywhere, at {@link Holm#LEVEL}
 */
public record Friedman(double p, double criticalDifference) {
    /** More would resolve smaller p-values, at a cost in proportion. */
    private static final int SHUFFLES = 9999;

    /** Sums of ranks that differ by less are equal. */
    private static final double ROUNDING = 1e-9;

    /** @param ranks a row for each target, with the rank of each sampler */
    static Friedman of(double[][] ranks) {
        RandomStream random = Workers.serial(0).random(0);
        int[] order = IntStream.range(0, ranks[0].length).toArray();
        double observed = squares(meanRanks(ranks, () -> order));
        double[] ranges = new double[SHUFFLES];
        int asFar = 0;
        for (int shuffle = 0; shuffle < SHUFFLES; shuffle++) {
            double[] means = meanRanks(ranks, () -> Weights.shuffled(order, random));
            if (squares(means) >= observed - ROUNDING) asFar++;
            ranges[shuffle] = Weights.max(means) - Arrays.stream(means).min().orElseThrow();
        }
        Arrays.sort(ranges);
        return new Friedman((asFar + 1.0) / (SHUFFLES + 1), ranges[(int) ((1 - Holm.LEVEL) * SHUFFLES)]);
    }

    /** Returns whether two mean ranks differ beyond chance. */
    public boolean separates(double first, double second) {
        return p <= Holm.LEVEL && Math.abs(first - second) > criticalDifference + ROUNDING;
    }

    private static double[] meanRanks(double[][] ranks, Supplier<int[]> orders) {
        double[] means = new double[ranks[0].length];
        for (double[] row : ranks) {
            int[] order = orders.get();
            for (int s = 0; s < means.length; s++) means[s] += row[order[s]] / ranks.length;
        }
        return means;
    }

    private static double squares(double[] means) {
        return Arrays.stream(means).map(mean -> mean * mean).sum();
    }
}
