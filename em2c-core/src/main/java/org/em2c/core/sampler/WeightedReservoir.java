package org.em2c.core.sampler;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Sample;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * Holds an importance sample that may be too large for memory. Beyond its capacity it keeps the points of highest
 * weight over a uniform number, and raises their weights to the threshold: the priority sampling of Duffield, Lund and
 * Thorup (2007). Every weighted sum stays unbiased, and the largest weights stay as they are.
 */
final class WeightedReservoir {
    private final int capacity;
    private final List<Batch> batches = new ArrayList<>();
    private double threshold = Double.NEGATIVE_INFINITY;
    private int size;

    private record Batch(Points points, double[] logWeights, double[] priorities) {
        Batch above(double threshold) {
            int[] kept = IntStream.range(0, priorities.length)
                    .filter(i -> priorities[i] > threshold)
                    .toArray();
            return new Batch(
                    points.select(kept), VectorOps.select(logWeights, kept), VectorOps.select(priorities, kept));
        }
    }

    /** Makes a reservoir that keeps at least so many points, and holds at most twice as many and one batch. */
    WeightedReservoir(int capacity) {
        this.capacity = capacity;
    }

    void add(Points points, double[] logWeights, RandomStream random) {
        double[] priorities = new double[logWeights.length];
        Arrays.setAll(priorities, i -> logWeights[i] - log(random.uniform()));
        Batch batch = new Batch(points, logWeights, priorities);
        batches.add(threshold == Double.NEGATIVE_INFINITY ? batch : batch.above(threshold));
        size += batches.get(batches.size() - 1).logWeights.length;
        if (size <= 2L * capacity) return;
        threshold = Math.max(
                -Double.MAX_VALUE,
                batches.stream()
                        .flatMapToDouble(held -> Arrays.stream(held.priorities))
                        .sorted()
                        .toArray()[size - capacity - 1]);
        batches.replaceAll(held -> held.above(threshold));
        size = batches.stream().mapToInt(held -> held.logWeights.length).sum();
    }

    /** Returns the points, with weights whose mean is the sum of all that were added over a given count. */
    Sample.Weighted sample(double count) {
        double[] logWeights = batches.stream()
                .flatMapToDouble(held -> Arrays.stream(held.logWeights))
                .map(value -> Math.max(value, threshold) + log(size / count))
                .toArray();
        return new Sample.Weighted(
                Points.concat(batches.stream().map(Batch::points).toList()), logWeights);
    }
}
