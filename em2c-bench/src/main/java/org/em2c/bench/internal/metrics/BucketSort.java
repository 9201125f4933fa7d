package org.em2c.bench.internal.metrics;

import java.util.Arrays;

/**
 * Sorts numbers by first spreading them over equal buckets. On samples of a density this beats a comparison sort
 * severalfold.
 */
final class BucketSort {
    private static final int CROWDED = 32;

    /** Most values are then alone in their bucket, even where they lie in a few clumps. */
    private static final int BUCKETS_PER_VALUE = 4;

    private BucketSort() {}

    /** Returns a sorted copy. */
    static double[] sorted(double[] values) {
        double[] sorted = values.clone();
        sort(sorted, new double[sorted.length], counts(sorted.length));
        return sorted;
    }

    /** Returns room for the counts of so many values. */
    static int[] counts(int size) {
        return new int[Math.max(size, BUCKETS_PER_VALUE * Math.min(size, 1 << 14)) + 1];
    }

    /** Sorts in place, given room for as many values and for their {@link #counts}. */
    static void sort(double[] values, double[] scratch, int[] counts) {
        int buckets = counts.length - 1;
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        for (double value : values) {
            if (value < low) low = value;
            if (value > high) high = value;
        }
        double scale = (buckets - 1) / (high - low);
        if (!(scale > 0 && Double.isFinite(scale))) {
            Arrays.sort(values);
            return;
        }
        spread(values, low, scale, scratch, counts);
        for (int bucket = 0, from = 0; bucket < buckets; from = counts[bucket++]) {
            if (counts[bucket] - from > CROWDED) Arrays.sort(scratch, from, counts[bucket]);
        }
        insert(scratch, values);
    }

    /** Leaves the end of each bucket in its count. */
    private static void spread(double[] values, double low, double scale, double[] into, int[] counts) {
        Arrays.fill(counts, 0);
        for (double value : values) counts[(int) ((value - low) * scale) + 1]++;
        for (int bucket = 1; bucket < counts.length; bucket++) counts[bucket] += counts[bucket - 1];
        for (double value : values) into[counts[(int) ((value - low) * scale)]++] = value;
    }

    private static void insert(double[] nearlySorted, double[] into) {
        for (int i = 0; i < into.length; i++) {
            double value = nearlySorted[i];
            int at = i;
            for (; at > 0 && into[at - 1] > value; at--) into[at] = into[at - 1];
            into[at] = value;
        }
    }
}
