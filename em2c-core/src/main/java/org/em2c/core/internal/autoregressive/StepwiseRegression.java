package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.toolkit.Weights;

/** Weighted least squares that keeps only the significant features, by Efroymson's stepwise sweeps. */
final class StepwiseRegression {
    /** A feature must raise twice the log likelihood by this much. Chance does that once in 200 times. */
    private static final double ENTRY = 8;

    /** The features, then the response. */
    private final List<double[]> columns;

    private final double[] weights;
    private final WeightedSample sample;
    private final int count;
    private final double[][] gram;
    private final double[] lengths;
    private final boolean[] kept;
    private final boolean[] refused;

    private StepwiseRegression(List<double[]> columns, double[] weights, WeightedSample sample) {
        this.columns = columns;
        this.weights = weights;
        this.sample = sample;
        count = columns.size() - 1;
        gram = new double[count + 1][count + 1];
        lengths = new double[count + 1];
        kept = new boolean[count];
        refused = new boolean[count];
        for (int a = 0; a <= count; a++) {
            double[] weighted = VectorOps.product(columns.get(a), weights);
            for (int b = 0; b <= a; b++) gram[a][b] = gram[b][a] = VectorOps.dot(weighted, columns.get(b));
            lengths[a] = gram[a][a];
        }
    }

    /**
     * Returns a coefficient for each feature of a sample's points, zero for those left out. The first is always kept.
     */
    static double[] fit(List<double[]> features, double[] response, double[] weights, WeightedSample sample) {
        return new StepwiseRegression(
                        Stream.concat(features.stream(), Stream.<double[]>of(response))
                                .toList(),
                        weights,
                        sample)
                .select();
    }

    private double[] select() {
        int size = 0;
        for (int step = 0, next = 0; step < 3 * count && next >= 0; step++) {
            if (next == 0 || kept[next] || isSupported(next)) {
                sweep(gram, next, kept[next]);
                kept[next] = !kept[next];
                size += kept[next] ? 1 : -1;
            } else {
                refused[next] = true;
            }
            next = choose(sample.effective() - 2 * size);
        }
        double[] coefficients = new double[count];
        Arrays.setAll(coefficients, a -> kept[a] ? gram[a][count] : 0);
        return coefficients;
    }

    /** Returns a feature to drop, or else the best one to add, or else −1. */
    private int choose(double spare) {
        double needed = Math.max(gram[count][count], 1e-13 * lengths[count]) * ENTRY / Math.max(spare, 1);
        int best = -1;
        double most = needed;
        for (int a = 1; a < count; a++) {
            double change = square(gram[a][count]) / Math.abs(gram[a][a]);
            if (kept[a] && change < needed / 2) return a;
            if (!kept[a] && !refused[a] && gram[a][a] > 1e-9 * lengths[a] && change > most) {
                best = a;
                most = change;
            }
        }
        return best;
    }

    /** Applies the score test with a sandwich variance, which a few outlying points cannot pass by themselves. */
    private boolean isSupported(int feature) {
        double[] scores = VectorOps.product(VectorOps.product(unexplained(feature), unexplained(count)), weights);
        double worth = sample.effective() / Weights.effectiveSampleSize(sample.weights());
        return worth * square(gram[feature][count]) > ENTRY * VectorOps.dot(scores, scores);
    }

    private double[] unexplained(int column) {
        double[] rest = columns.get(column).clone();
        for (int a = 0; a < count; a++) VectorOps.add(rest, kept[a] ? -gram[a][column] : 0, columns.get(a));
        return rest;
    }

    /** Sweeps a symmetric table on a pivot, which solves for that variable; or undoes that. */
    static void sweep(double[][] gram, int pivot, boolean undo) {
        double[] row = gram[pivot].clone();
        for (int a = 0; a < row.length; a++) VectorOps.add(gram[a], -row[a] / row[pivot], row);
        for (int a = 0; a < row.length; a++) gram[a][pivot] = gram[pivot][a] = (undo ? -row[a] : row[a]) / row[pivot];
        gram[pivot][pivot] = -1 / row[pivot];
    }
}
