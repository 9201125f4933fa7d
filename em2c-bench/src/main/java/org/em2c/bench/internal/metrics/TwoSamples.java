package org.em2c.bench.internal.metrics;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.em2c.api.Metric;
import org.em2c.api.Points;
import org.em2c.api.Stage;

/** The draws and the reference, coordinate by coordinate. Coordinates that are one constant in both are left out. */
final class TwoSamples {
    /** The interquartile range of a standard normal. */
    private static final double NORMAL_IQR = 1.349;

    /** Constants this close are equal, since a reference file may give only six digits. */
    private static final double FILE_ROUNDING = 1e-5;

    /**
     * One coordinate that varies.
     *
     * @param distance the Kolmogorov–Smirnov distance between the samples
     * @param centre the median of both samples together
     * @param scale their spread, which heavy tails do not inflate
     * @param octiles the seven inner octiles of the reference
     */
    record Coordinate(int index, String name, double distance, double centre, double scale, double[] octiles) {}

    private final Points draws;
    private final Points reference;
    private final List<Coordinate> coordinates;

    TwoSamples(Points draws, Points reference, List<String> names, Stage stage) {
        this.draws = draws;
        this.reference = reference;
        coordinates =
                stage
                        .map(
                                draws.dimension(),
                                j -> describe(j, names.get(j), draws.coordinate(j), reference.coordinate(j)))
                        .stream()
                        .flatMap(Optional::stream)
                        .toList();
    }

    Points draws() {
        return draws;
    }

    Points reference() {
        return reference;
    }

    List<Coordinate> coordinates() {
        return coordinates;
    }

    Metric.Score worstCoordinate() {
        return KolmogorovSmirnov.worst(coordinates.stream()
                .map(coordinate -> new Metric.Score(coordinate.distance, coordinate.name))
                .toList());
    }

    private static Optional<Coordinate> describe(int index, String name, double[] draws, double[] reference) {
        double[] own = BucketSort.sorted(draws);
        double[] expected = BucketSort.sorted(reference);
        if (own[0] == own[own.length - 1]
                && expected[0] == expected[expected.length - 1]
                && Math.abs(own[0] - expected[0]) <= FILE_ROUNDING * Math.abs(expected[0])) return Optional.empty();
        double[] both = merged(own, expected);
        double range = Chains.quantile(both, 0.75) - Chains.quantile(both, 0.25);
        double[] octiles = new double[7];
        Arrays.setAll(octiles, k -> expected[(int) ((k + 1L) * (expected.length - 1) / 8)]);
        return Optional.of(new Coordinate(
                index,
                name,
                KolmogorovSmirnov.distanceOfSorted(own, expected),
                Chains.quantile(both, 0.5),
                Math.min(range > 0 ? range / NORMAL_IQR : both[both.length - 1] - both[0], Double.MAX_VALUE),
                octiles));
    }

    private static double[] merged(double[] first, double[] second) {
        double[] both = new double[first.length + second.length];
        for (int i = 0, k = 0; i + k < both.length; ) {
            int at = i + k;
            both[at] = k == second.length || (i < first.length && first[i] <= second[k]) ? first[i++] : second[k++];
        }
        return both;
    }
}
