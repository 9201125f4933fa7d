package org.em2c.core.check;

import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.em2c.api.Density;
import org.em2c.api.Particles;
import org.em2c.api.Points;

/**
 * Sorts points into bins by each of several features: the log density, the coordinates, and sums and products of the
 * standardised coordinates. The edges are quantiles of a pilot sample, evenly spaced in their normal scores, so that a
 * bin's number stands for a score whatever the scale and the tails.
 */
final class Bins {
    static final int COUNT = 32;

    /** The width of a bin in normal scores. The edges reach from −3 to 3. */
    static final double WIDTH = 0.2;

    /** The share of the pilot below each edge. */
    private static final double[] SHARES = IntStream.range(1, COUNT)
            .mapToDouble(edge -> NormalDistribution.of(0, 1).cumulativeProbability(WIDTH * (edge - COUNT / 2.0)))
            .toArray();

    private static final int MOST_COORDINATES = 50;

    /** Up to this dimension each product of neighbouring coordinates is a feature, and beyond it only their sum. */
    private static final int MOST_PRODUCTS = 5;

    private final double[] centre;
    private final double[] spread;
    private final int[] coordinates;
    private final int products;
    private final int walkers;
    private final List<String> names = new ArrayList<>();
    private final List<double[]> edges = new ArrayList<>();

    Bins(Density density, Points pilot) {
        this(density, pilot, 1);
    }

    /** Adds two features of whole ensembles, which are so many consecutive points, if that is more than 1. */
    Bins(Density density, Points pilot, int walkers) {
        this.walkers = walkers;
        int d = pilot.dimension();
        centre = new double[d];
        spread = new double[d];
        for (int j = 0; j < d; j++) {
            double[] sorted = sorted(pilot.coordinate(j));
            double range = sorted[3 * sorted.length / 4] - sorted[sorted.length / 4];
            centre[j] = sorted[sorted.length / 2];
            spread[j] = range > 0 ? range : 1;
        }
        coordinates = IntStream.iterate(0, j -> j < d, j -> j + 1 + (d - 1) / MOST_COORDINATES)
                .toArray();
        products = d > 2 && d <= MOST_PRODUCTS ? d - 1 : 0;
        names.add("the log density");
        for (int j : coordinates) names.add("x" + (j + 1));
        if (d > 1)
            names.addAll(List.of(
                    "the standardised sum",
                    "the standardised sum of squares",
                    "the standardised sum of neighbours' products"));
        for (int j = 0; j < products; j++) names.add("the standardised x" + (j + 1) + " * x" + (j + 2));
        if (walkers > 1)
            names.addAll(List.of("the standardised spread of an ensemble", "the mean of x1 in an ensemble"));
        for (double[] values : features(new Particles(density, pilot))) {
            double[] sorted = sorted(values.clone());
            edges.add(Arrays.stream(SHARES)
                    .map(share -> sorted[(int) (share * sorted.length)])
                    .toArray());
        }
    }

    /** Returns the number of features. The first is the log density, and the coordinates follow. */
    int features() {
        return names.size();
    }

    String name(int feature) {
        return names.get(feature);
    }

    /** Returns how many of the features are coordinates. */
    int coordinates() {
        return coordinates.length;
    }

    /** Returns the lower edge of any bin but the first. */
    double edge(int feature, int bin) {
        return edges.get(feature)[bin - 1];
    }

    /** Returns the bin of particle or ensemble i by feature f at {@code [f][i]}. */
    byte[][] of(Particles particles) {
        List<double[]> features = features(particles);
        byte[][] bins = new byte[features.size()][];
        for (int f = 0; f < bins.length; f++) {
            double[] values = features.get(f);
            double[] at = edges.get(f);
            bins[f] = new byte[values.length];
            for (int i = 0; i < values.length; i++) {
                int bin = 0;
                // Bisection by the sign bit of a difference, since a branch would be mispredicted half the time.
                for (int half = COUNT / 2; half > 0; half >>= 1)
                    bin += half & ~(int) (Double.doubleToRawLongBits(values[i] - at[bin + half - 1]) >> 63);
                bins[f][i] = (byte) bin;
            }
        }
        return bins;
    }

    private List<double[]> features(Particles particles) {
        Points points = particles.points();
        List<double[]> features = new ArrayList<>(List.of(particles.logDensity()));
        for (int j : coordinates) features.add(points.coordinate(j));
        if (points.dimension() > 1) addJoint(points, features);
        if (walkers > 1) addEnsembles(points, features);
        return features;
    }

    private void addEnsembles(Points points, List<double[]> features) {
        double[] spreads = new double[points.size() / walkers];
        double[] means = new double[spreads.length];
        for (int j = 0; j < points.dimension(); j++) {
            for (int e = 0; e < spreads.length; e++) {
                double mean = 0;
                for (int i = e * walkers; i < (e + 1) * walkers; i++) mean += points.get(i, j) / walkers;
                for (int i = e * walkers; i < (e + 1) * walkers; i++)
                    spreads[e] += square((points.get(i, j) - mean) / spread[j]) / walkers;
                if (j == 0) means[e] = mean;
            }
        }
        features.addAll(List.of(spreads, means));
    }

    private void addJoint(Points points, List<double[]> features) {
        int size = points.size();
        double[] sum = new double[size];
        double[] squares = new double[size];
        double[] neighbours = new double[size];
        features.addAll(List.of(sum, squares, neighbours));
        double[] last = new double[size];
        for (int j = 0; j < points.dimension(); j++) {
            double[] product = new double[size];
            for (int i = 0; i < size; i++) {
                double z = (points.get(i, j) - centre[j]) / spread[j];
                product[i] = z * last[i];
                sum[i] += z;
                squares[i] += square(z);
                neighbours[i] += product[i];
                last[i] = z;
            }
            if (j > 0 && j <= products) features.add(product);
        }
    }

    private static double[] sorted(double[] values) {
        Arrays.sort(values);
        return values;
    }
}
