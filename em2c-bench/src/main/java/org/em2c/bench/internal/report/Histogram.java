package org.em2c.bench.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.toolkit.Weights;

/**
 * The marginal of a whole weighted sample, in bins that are finer where the mass is dense.
 *
 * @param edges one more than there are bins; none if the values are all the same
 * @param masses the share of the weight in each bin
 * @param peaks close-ups of peaks that are too narrow to be seen at the scale of the whole
 */
record Histogram(double[] edges, float[] masses, List<Histogram> peaks) {
    /** The edges are placed by a resample of this size. */
    private static final int GUIDE = 2000;

    /** So many of its values are left off each end. */
    private static final int TRIMMED = 2;

    /** A bin with more than this many times an even share of the mass is halved. A normal's fullest has 2.5. */
    private static final double FULLEST = 3;

    /** Bins this many times as dense as the mean make a narrow peak. */
    private static final double PEAK = 6;

    private static final double LEAST_PEAK_MASS = 0.02;
    private static final int MOST_PEAKS = 4;

    /** Bins values with weights that sum to 1. Those that are not finite are left out. */
    static Histogram of(double[] values, double[] weights) {
        double[] guide = Arrays.stream(
                        Weights.multinomial(weights, GUIDE, Workers.serial(0).random(0)))
                .mapToDouble(i -> values[i])
                .filter(Double::isFinite)
                .sorted()
                .toArray();
        if (guide.length < GUIDE / 10 || guide[TRIMMED] == guide[guide.length - 1 - TRIMMED])
            return new Histogram(new double[0], new float[0], List.of());
        int bins = (int) Math.max(12, Math.min(60, Math.sqrt(Weights.effectiveSampleSize(weights))));
        double[] even = evenEdges(guide[TRIMMED], guide[guide.length - 1 - TRIMMED], bins);
        DoubleStream.Builder edges = DoubleStream.builder().add(even[0]);
        for (int b = 1; b < even.length; b++) halve(even[b - 1], even[b], guide, FULLEST * guide.length / bins, edges);
        Histogram whole = binned(edges.build().toArray(), values, weights);
        List<Histogram> peaks = whole.narrowPeaks(guide).stream()
                .map(span -> binned(evenEdges(span[0], span[1], 2 * bins / 3), values, weights))
                .filter(peak -> peak.mass() >= LEAST_PEAK_MASS)
                .sorted(Comparator.comparingDouble(peak -> -peak.mass()))
                .limit(MOST_PEAKS)
                .sorted(Comparator.comparingDouble(peak -> peak.edges[0]))
                .toList();
        return new Histogram(whole.edges, whole.masses, peaks);
    }

    private static double[] evenEdges(double low, double high, int bins) {
        return IntStream.rangeClosed(0, bins)
                .mapToDouble(b -> b == bins ? high : low + (high - low) * b / bins)
                .distinct()
                .toArray();
    }

    /** Adds the upper edges of a bin's parts. One value that is repeated is not chased down to no width. */
    private static void halve(double low, double high, double[] guide, double most, DoubleStream.Builder edges) {
        int from = firstAbove(guide, low);
        int to = firstAbove(guide, high);
        boolean full =
                to - from > most && Arrays.stream(guide, from, to).distinct().count() > most / 4;
        double middle = low + (high - low) / 2;
        if (full
                && high - low > 1e-6 * (guide[guide.length - 1 - TRIMMED] - guide[TRIMMED])
                && low < middle
                && middle < high) {
            halve(low, middle, guide, most, edges);
            halve(middle, high, guide, most, edges);
        } else {
            edges.add(high);
        }
    }

    private static int firstAbove(double[] sorted, double value) {
        int low = 0;
        for (int high = sorted.length; low < high; ) {
            int middle = (low + high) >>> 1;
            if (sorted[middle] <= value) low = middle + 1;
            else high = middle;
        }
        return low;
    }

    private static Histogram binned(double[] edges, double[] values, double[] weights) {
        double[] sums = new double[edges.length - 1];
        for (int i = 0; i < values.length; i++) {
            if (values[i] >= edges[0] && values[i] <= edges[sums.length])
                sums[Math.min(sums.length, firstAbove(edges, values[i])) - 1] += weights[i];
        }
        float[] masses = new float[sums.length];
        for (int b = 0; b < sums.length; b++) masses[b] = (float) sums[b];
        return new Histogram(edges, masses, List.of());
    }

    /** Returns a span for each run of dense bins: twice the central 90% of the guide's values in it. */
    private List<double[]> narrowPeaks(double[] guide) {
        double range = edges[masses.length] - edges[0];
        List<double[]> spans = new ArrayList<>();
        for (int b = 0; b < masses.length; b++) {
            int first = b;
            while (b < masses.length && masses[b] * range > PEAK * (edges[b + 1] - edges[b])) b++;
            int from = firstAbove(guide, edges[first]);
            int count = firstAbove(guide, edges[b]) - from;
            if (count == 0) continue;
            double low = guide[from + count / 20];
            double high = guide[from + count - 1 - count / 20];
            double[] span = {low - (high - low) / 2, high + (high - low) / 2};
            if (!spans.isEmpty() && spans.get(spans.size() - 1)[1] > span[0]) spans.get(spans.size() - 1)[1] = span[1];
            else spans.add(span);
        }
        spans.removeIf(span -> span[1] == span[0] || span[1] - span[0] > range / PEAK);
        return spans;
    }

    private double mass() {
        return IntStream.range(0, masses.length).mapToDouble(b -> masses[b]).sum();
    }
}
