package org.em2c.core.check;

import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.SamplingException;
import org.em2c.core.internal.numerics.Gaussian;
import org.em2c.core.internal.numerics.Mixture;
import org.em2c.core.internal.numerics.MixtureProduct;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.toolkit.Weights;

/**
 * Fits a rough Gaussian mixture to each block of a sample: one component for the points nearest to each of a few of
 * them.
 */
final class Cells {
    private static final int[] COUNTS = {1, 8, 96};
    private static final int WIDEST_FULL_COVARIANCE = 16;
    private static final int ROUNDS = 3;

    private Cells() {}

    /** Chooses the number of cells by the likelihood of a held-out fifth. The points must be in random order. */
    static Proposal fit(Points sample, int blockSize, double inflation) {
        int held = sample.size() / 5;
        List<Mixture> blocks = new ArrayList<>();
        for (int from = 0; from < sample.dimension(); from += blockSize) {
            Points block = Points.wrap(
                    blockSize,
                    Arrays.copyOfRange(sample.values(), from * sample.size(), (from + blockSize) * sample.size()));
            Points training = block.slice(held, block.size() - held);
            List<Mixture> fits = Arrays.stream(COUNTS)
                    .filter(count -> count * 20 <= training.size())
                    .mapToObj(count -> fitCells(training, count, inflation))
                    .toList();
            blocks.add(Collections.max(
                    fits, Comparator.comparingDouble(fit -> logLikelihood(fit, block.slice(0, held)))));
        }
        return new TestDensity("a fitted mixture", new MixtureProduct(blocks));
    }

    private static double logLikelihood(Mixture mixture, Points points) {
        double[] values = new double[points.size()];
        new MixtureProduct(List.of(mixture)).evaluate(points, values, null);
        return Weights.sum(values);
    }

    private static Mixture fitCells(Points points, int count, double inflation) {
        double[] sd = Arrays.stream(Moments.of(points).sd())
                .map(value -> Math.max(value, 1e-100))
                .toArray();
        List<double[]> centres =
                IntStream.range(0, count).mapToObj(points::point).toList();
        List<Points> cells = List.of();
        for (int round = 0; round < ROUNDS; round++) {
            cells = assign(points, centres, sd);
            centres = cells.stream().map(cell -> Moments.of(cell).mean()).toList();
        }
        return new Mixture(
                cells.stream().mapToDouble(Points::size).toArray(),
                cells.stream().map(cell -> component(cell, sd, inflation)).toList());
    }

    private static List<Points> assign(Points points, List<double[]> centres, double[] sd) {
        int[] nearest = new int[points.size()];
        double[] least = new double[points.size()];
        for (int k = 0; k < centres.size(); k++) {
            double[] distance = new double[points.size()];
            for (int j = 0; j < sd.length; j++) {
                double centre = centres.get(k)[j];
                double scale = 1 / sd[j];
                for (int i = 0; i < distance.length; i++) distance[i] += square((points.get(i, j) - centre) * scale);
            }
            for (int i = 0; i < distance.length; i++) {
                if (k == 0 || distance[i] < least[i]) {
                    least[i] = distance[i];
                    nearest[i] = k;
                }
            }
        }
        return IntStream.range(0, centres.size())
                .mapToObj(k -> points.select(IntStream.range(0, nearest.length)
                        .filter(i -> nearest[i] == k)
                        .toArray()))
                .filter(cell -> cell.size() > 0)
                .toList();
    }

    /** The ridge fades as a cell fills, and keeps the covariance of a small one positive definite. */
    private static Gaussian component(Points cell, double[] sd, double inflation) {
        int d = sd.length;
        boolean full = d <= WIDEST_FULL_COVARIANCE;
        double[] mean = Moments.of(cell).mean();
        double[] covariance = new double[full ? d * d : d];
        for (int at = 0; at < covariance.length; at++) {
            int a = at % d;
            int b = full ? at / d : a;
            double total = a == b ? square(sd[a]) / (10.0 * cell.size()) : 0;
            for (int i = 0; i < cell.size(); i++) total += (cell.get(i, a) - mean[a]) * (cell.get(i, b) - mean[b]);
            covariance[at] = inflation * total / cell.size();
        }
        return Gaussian.of(mean, covariance)
                .orElseThrow(() -> new SamplingException(
                        "its draws are too large or too nearly equal to be compared with its density"));
    }
}
