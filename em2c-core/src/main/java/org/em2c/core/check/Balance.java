package org.em2c.core.check;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.log1p;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.core.internal.text.Digits;

/**
 * The exact test that the two points of independent pairs have one distribution, as an exact draw has before and after
 * an invariant move. It counts the pairs that go from each of the {@link Bins} to each.
 *
 * <p>Any function of the bin with values in [0, 1] then changes by some D with mean 0, so for each stake λ in (−1, 1)
 * the product of 1 + λD over the pairs is a martingale with mean 1. By Ville's inequality it ever reaches 1/α with a
 * chance of at most α. That holds at every sample size, and however often one looks before adding more pairs.
 */
final class Balance {
    private static final int BINS = Bins.COUNT;

    /** The stakes that are averaged over. Each suits a bias of another size. */
    private static final double[] STAKES = {0.95, 0.7, 0.45, 0.28, 0.17, 0.1, 0.06, 0.035, 0.02, 0.01, 0.005};

    /** The region below every so many edges is watched. */
    private static final int EDGE_SPACING = 3;

    /**
     * The normal score, up to 2 either way, shows a shift; its size a change of spread; and each region a local fault.
     */
    private static final List<Statistic> STATISTICS = Stream.concat(
                    Stream.of(
                            Statistic.of(20, bin -> Math.max(0, Math.min(20, bin - 6))),
                            Statistic.of(12, bin -> Math.min(12, Math.abs(2 * bin - BINS + 1) / 2))),
                    IntStream.iterate(1, edge -> edge < BINS, edge -> edge + EDGE_SPACING)
                            .mapToObj(edge -> Statistic.of(1, bin -> bin < edge ? 1 : 0)))
            .toList();

    private final Bins bins;
    private final int[][] counts;

    /** A whole number from 0 to a range for each bin. */
    private record Statistic(int range, int[] values) {
        static Statistic of(int range, IntUnaryOperator value) {
            return new Statistic(range, IntStream.range(0, BINS).map(value).toArray());
        }
    }

    /**
     * What the counts say against balance.
     *
     * @param feature the feature that is least in balance
     * @param z its largest change, in standard errors
     * @param logWealth the log of the largest martingale, less that of their number
     */
    record Evidence(int feature, double z, double logWealth) {
        boolean rejects(double level) {
            return logWealth > -log(level);
        }
    }

    Balance(Bins bins) {
        this.bins = bins;
        counts = new int[bins.features()][BINS * BINS];
    }

    /** Counts pairs, by the bins of their first and second points. The order of calls does not matter. */
    synchronized void add(byte[][] first, byte[][] second) {
        for (int f = 0; f < counts.length; f++) {
            for (int i = 0; i < first[f].length; i++) counts[f][BINS * first[f][i] + second[f][i]]++;
        }
    }

    Evidence evidence() {
        int worst = 0;
        double largest = 0;
        double logWealth = 0;
        for (int f = 0; f < counts.length; f++) {
            for (Statistic statistic : STATISTICS) {
                long[] changes = changes(f, statistic);
                double sum = 0;
                double squares = 0;
                for (int k = 0; k < changes.length; k++) {
                    double change = k - statistic.range;
                    sum += change * (double) changes[k];
                    squares += change * change * (double) changes[k];
                }
                double z = Math.abs(sum) / Math.sqrt(Math.max(1, squares));
                if (z > largest) {
                    largest = z;
                    worst = f;
                }
                // Below three standard errors no stake has won enough to matter.
                if (z > 3) logWealth = Math.max(logWealth, logWealth(changes, statistic.range, Math.signum(sum)));
            }
        }
        return new Evidence(worst, largest, logWealth - log(martingales()));
    }

    /** Returns about the z at which a test at a level rejects. */
    double limit(double level) {
        return Math.sqrt(2 * log(martingales() * STAKES.length / 2 / level));
    }

    /**
     * Returns about the least error in the mass on one side of a typical feature's median, once chains have settled,
     * that a test at a level would show. With c crossings in n pairs, a move goes a share 2c/n of the way to where
     * chains settle, and the change in mass has the standard error √c/n.
     */
    double resolution(double level) {
        long[] crossings = IntStream.range(0, counts.length)
                .mapToLong(f -> flow(f, BINS / 2).crossings())
                .sorted()
                .toArray();
        return limit(level) / 2 / Math.sqrt((double) crossings[crossings.length / 2]);
    }

    /** Describes the region of a feature that is least in balance. */
    String describe(int feature) {
        Flow flow = IntStream.range(1, BINS)
                .mapToObj(edge -> flow(feature, edge))
                .max(Comparator.comparingDouble(Flow::z))
                .orElseThrow();
        return "of "
                + Digits.count(Arrays.stream(counts[feature]).asLongStream().sum()) + " exact draws, "
                + Digits.count(flow.entered)
                + " entered the region where " + bins.name(feature) + " < "
                + Outcome.brief(bins.edge(feature, flow.edge)) + " and " + Digits.count(flow.left) + " left it";
    }

    /** The crossings of the lower edge of a bin. */
    private record Flow(int edge, long entered, long left) {
        long crossings() {
            return entered + left;
        }

        double z() {
            return (double) Math.abs(entered - left) / Math.sqrt((double) Math.max(1, crossings()));
        }
    }

    private Flow flow(int feature, int edge) {
        long[] changes = changes(feature, Statistic.of(1, bin -> bin < edge ? 1 : 0));
        return new Flow(edge, changes[2], changes[0]);
    }

    /** Returns how many pairs change a statistic by each amount, from minus its range up. */
    private long[] changes(int feature, Statistic statistic) {
        long[] changes = new long[2 * statistic.range + 1];
        for (int from = 0; from < BINS; from++) {
            for (int to = 0; to < BINS; to++)
                changes[statistic.range + statistic.values[to] - statistic.values[from]] +=
                        counts[feature][BINS * from + to];
        }
        return changes;
    }

    private static double logWealth(long[] changes, int range, double sign) {
        double total = Double.NEGATIVE_INFINITY;
        for (double stake : STAKES) {
            double logProduct = 0;
            for (int k = 0; k < changes.length; k++)
                logProduct += (double) changes[k] * log1p(sign * stake * (k - range) / range);
            total = logAddExp(total, logProduct);
        }
        return total - log(STAKES.length);
    }

    private double martingales() {
        return 2.0 * counts.length * STATISTICS.size();
    }
}
