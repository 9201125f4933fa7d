package org.em2c.bench.internal.metrics;

import java.util.ArrayList;
import java.util.List;
import org.em2c.api.Metric;
import org.em2c.api.Points;
import org.em2c.api.Stage;

/**
 * Compares the dependence within pairs of coordinates. The dependence of x and y is Hoeffding's P(x ≤ a, y ≤ b) − P(x ≤
 * a) P(y ≤ b), read on a grid of the reference's quantiles. Its largest gap between two samples is the
 * Kolmogorov–Smirnov distance in the plane, less the part that the two coordinates explain alone.
 */
final class PairDependence {
    /** Points of all grids together. More would keep fine grids in more dimensions, and cost time in proportion. */
    private static final int MOST_GRID_POINTS = 300_000;

    private final List<Row> rows;

    /** What one coordinate's pairs with its followers show, and the follower that depends on it most. */
    private record Row(Metric.Score worst, int partner) {}

    /** The points of a sample that lie at or below a cut, as bits, and their share. */
    private record Event(double share, long[] bits, int size) {
        static Event of(Points points, int coordinate, double cut) {
            long[] bits = new long[(points.size() + Long.SIZE - 1) / Long.SIZE];
            for (int i = 0; i < points.size(); i++)
                bits[i / Long.SIZE] |= (points.get(i, coordinate) <= cut ? 1L : 0L) << (i % Long.SIZE);
            return new Event((double) common(bits, bits) / points.size(), bits, points.size());
        }

        double covariance(Event other) {
            return (double) common(bits, other.bits) / size - share * other.share;
        }

        private static int common(long[] first, long[] second) {
            int count = 0;
            for (int word = 0; word < first.length; word++) count += Long.bitCount(first[word] & second[word]);
            return count;
        }
    }

    private record Cut(Event draws, Event reference) {}

    /**
     * Cuts at the octiles; in more dimensions at the quartiles, and then at the median. Past that, each coordinate
     * meets only the next so many.
     */
    PairDependence(TwoSamples samples, Stage stage) {
        List<TwoSamples.Coordinate> coordinates = samples.coordinates();
        int count = coordinates.size();
        long pairs = (long) count * (count - 1) / 2;
        int stride = 49 * pairs <= MOST_GRID_POINTS ? 1 : 9 * pairs <= MOST_GRID_POINTS ? 2 : 4;
        int reach = pairs <= MOST_GRID_POINTS ? count : Math.max(1, MOST_GRID_POINTS / count);
        List<List<Cut>> cuts = stage.map(count, j -> cuts(samples, coordinates.get(j), stride));
        rows = stage.map(count, j -> row(j, Math.min(count, j + 1 + reach), cuts, coordinates));
    }

    Metric.Score worstPair() {
        return KolmogorovSmirnov.worst(rows.stream().map(Row::worst).toList());
    }

    /** Returns, for each coordinate, the later one that depends on it most in the reference; for the last, itself. */
    int[] partners() {
        return rows.stream().mapToInt(Row::partner).toArray();
    }

    private static List<Cut> cuts(TwoSamples samples, TwoSamples.Coordinate coordinate, int stride) {
        List<Cut> cuts = new ArrayList<>();
        for (int k = stride - 1; k < coordinate.octiles().length; k += stride) {
            cuts.add(new Cut(
                    Event.of(samples.draws(), coordinate.index(), coordinate.octiles()[k]),
                    Event.of(samples.reference(), coordinate.index(), coordinate.octiles()[k])));
        }
        return cuts;
    }

    private static Row row(int first, int end, List<List<Cut>> cuts, List<TwoSamples.Coordinate> coordinates) {
        double widestGap = 0;
        double strongest = 0;
        int worst = first;
        int partner = first;
        for (int second = first + 1; second < end; second++) {
            double strength = 0;
            for (Cut a : cuts.get(first)) {
                for (Cut b : cuts.get(second)) {
                    double expected = a.reference.covariance(b.reference);
                    double gap = Math.abs(a.draws.covariance(b.draws) - expected);
                    strength += expected * expected;
                    if (gap > widestGap) {
                        widestGap = gap;
                        worst = second;
                    }
                }
            }
            if (strength > strongest) {
                strongest = strength;
                partner = second;
            }
        }
        String view = "dependence of " + coordinates.get(first).name() + " and "
                + coordinates.get(worst).name();
        return new Row(new Metric.Score(widestGap, view), partner);
    }
}
