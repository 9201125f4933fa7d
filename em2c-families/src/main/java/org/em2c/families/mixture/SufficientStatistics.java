package org.em2c.families.mixture;

import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.em2c.api.SamplingException;
import org.em2c.core.internal.numerics.Gaussian;
import org.em2c.core.internal.numerics.Mixture;
import org.em2c.core.toolkit.Weights;

/**
 * Each component's weighted sums of the points and their products, taken about a centre near it so that no digits are
 * lost.
 */
final class SufficientStatistics {
    /** The mass of a component that no point belongs to, as in scikit-learn. */
    private static final double EMPTY = 10 * Math.ulp(1.0);

    double logLikelihood;

    private final double[][] centres;
    private final boolean diagonal;
    private final int dimension;

    /** For each component: its mass, then the first moments, then the second ones. */
    private final double[][] sums;

    private final double[] moments = new double[6];
    private double[] differences = new double[0];
    private double[] weighted = new double[0];

    SufficientStatistics(double[][] centres, boolean diagonal) {
        this.centres = centres;
        this.diagonal = diagonal;
        dimension = centres[0].length;
        sums = new double[centres.length][];
        for (int k = 0; k < sums.length; k++)
            sums[k] = new double[1 + dimension + (diagonal ? dimension : dimension * dimension)];
    }

    void add(double[][] tile, double[][] shares) {
        for (int k = 0; k < sums.length; k++) {
            if (diagonal || dimension == 2) addByPairs(tile, shares[k], centres[k], sums[k]);
            else addFull(tile, shares[k], centres[k], sums[k]);
        }
    }

    void add(SufficientStatistics other) {
        logLikelihood += other.logLikelihood;
        for (int k = 0; k < sums.length; k++) {
            for (int at = 0; at < sums[k].length; at++) sums[k][at] += other.sums[k][at];
        }
    }

    /** Takes sums that were made elsewhere, with a row of each moment for each component. */
    void set(double[] masses, double[] firsts, double[] seconds, int stride) {
        for (int k = 0; k < sums.length; k++) {
            sums[k][0] = masses[k];
            System.arraycopy(firsts, k * stride, sums[k], 1, dimension);
            System.arraycopy(seconds, k * stride, sums[k], 1 + dimension, dimension);
        }
    }

    private void addByPairs(double[][] tile, double[] shares, double[] centre, double[] into) {
        int second = 1 + dimension;
        for (int a = 0; a < dimension; a += 2) {
            int b = Math.min(a + 1, dimension - 1);
            LANES.moments(shares, tile[a], centre[a], tile[b], centre[b], tile[a].length, moments);
            into[1 + a] += moments[1];
            into[second + a] += moments[3];
            if (b > a) {
                into[1 + b] += moments[2];
                into[second + (diagonal ? b : 3)] += moments[5];
            }
        }
        into[0] += moments[0];
        if (!diagonal) into[second + 2] += moments[4];
    }

    /** Adds the lower triangle of the second moments. */
    private void addFull(double[][] tile, double[] shares, double[] centre, double[] into) {
        int count = tile[0].length;
        if (weighted.length < count) {
            weighted = new double[count];
            differences = new double[dimension * count];
        }
        into[0] += Weights.sum(count == shares.length ? shares : Arrays.copyOf(shares, count));
        for (int a = 0; a < dimension; a++) {
            subtract(tile[a], centre[a], weighted);
            System.arraycopy(weighted, 0, differences, a * count, count);
            into[1 + a] += LANES.dot(shares, 0, weighted, 0, count);
            multiply(weighted, shares, count);
            for (int b = 0; b <= a; b++)
                into[1 + dimension + a * dimension + b] += LANES.dot(weighted, 0, differences, b * count, count);
        }
    }

    private static void subtract(double[] values, double centre, double[] into) {
        for (int i = 0; i < values.length; i++) into[i] = values[i] - centre;
    }

    private static void multiply(double[] values, double[] factors, int count) {
        for (int i = 0; i < count; i++) values[i] *= factors[i];
    }

    /** The M step. */
    Mixture maximise(double ridge) {
        double[] masses = new double[sums.length];
        List<Gaussian> components = new ArrayList<>(sums.length);
        for (int k = 0; k < sums.length; k++) {
            masses[k] = sums[k][0] + EMPTY;
            components.add(component(sums[k], masses[k], centres[k], ridge));
        }
        return new Mixture(masses, components);
    }

    private Gaussian component(double[] sum, double mass, double[] centre, double ridge) {
        double[] mean = new double[dimension];
        double[] covariance = new double[sum.length - 1 - dimension];
        for (int a = 0; a < dimension; a++) {
            mean[a] = centre[a] + sum[1 + a] / mass;
            for (int b = diagonal ? a : 0; b <= a; b++) {
                int at = diagonal ? a : a * dimension + b;
                double value = sum[1 + dimension + at] / mass - (sum[1 + a] / mass) * (sum[1 + b] / mass);
                covariance[at] = a == b ? Math.max(0, value) + ridge : value;
                if (a != b) covariance[b * dimension + a] = value;
            }
        }
        // Rounding can swallow the ridge beside a huge variance. Then the variances grow until the matrix is definite.
        for (double growth = 1e-14; growth < 1e3; growth *= 10) {
            Optional<Gaussian> gaussian = Gaussian.of(mean, covariance);
            if (gaussian.isPresent()) return gaussian.get();
            for (int a = 0; a < dimension; a++) covariance[diagonal ? a : a * dimension + a] *= 1 + growth;
        }
        throw new SamplingException(
                "a Gaussian mixture cannot be fitted to particles that have diverged. Lower the kernels' `stepSize`");
    }
}
