package org.em2c.families.mixture;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Collections;
import java.util.Optional;
import org.em2c.core.internal.numerics.Gaussian;
import org.em2c.core.internal.numerics.Matrix;
import org.em2c.core.internal.numerics.Mixture;
import org.em2c.core.toolkit.Weights;

/**
 * The E step for diagonal covariances as matrix products, from (x − m)² = x² − 2mx + m². In many dimensions that is
 * several times faster than taking differences, but it cancels digits, so it serves only mixtures that {@link #suits}.
 * One thread uses an instance at a time.
 */
final class ProductStep {
    /** Below this dimension, differences are as fast. */
    static final int FEWEST_COORDINATES = 8;

    /** A squared distance from the origin, in standard deviations, that leaves nine digits. */
    private static final double FARTHEST = 1e7;

    private final Panels data;
    private final int components;
    private final Mixture.Terms terms;
    private final double[] squares;
    private final double[] linear;
    private final double[] quadratic;
    private final Matrix moments;

    /** The log term of component k at x is constants[k] + slopes[k]·x + curvatures[k]·x². */
    record Coefficients(double[] constants, Matrix slopes, Matrix curvatures) {}

    ProductStep(Panels data, int components) {
        this.data = data;
        this.components = components;
        terms = new Mixture.Terms(components, Panels.WIDTH);
        squares = new double[data.dimension * Panels.WIDTH];
        linear = new double[components * Panels.WIDTH];
        quadratic = new double[linear.length];
        moments = Matrix.of(new double[components * data.dimension], 0, components, data.dimension);
    }

    /**
     * Returns the coefficients of a mixture, unless a component is too narrow for its distance from the data's mean.
     */
    static Optional<Coefficients> suits(Mixture mixture, double[] origin) {
        int count = mixture.components().size();
        int d = origin.length;
        Coefficients found = new Coefficients(
                new double[count],
                Matrix.of(new double[count * d], 0, count, d),
                Matrix.of(new double[count * d], 0, count, d));
        double mass = Weights.sum(mixture.weights());
        for (int k = 0; k < count; k++) {
            Gaussian component = mixture.components().get(k);
            double distance = 0;
            for (int j = 0; j < d; j++) {
                double precision = 1 / component.covariance()[j];
                double mean = component.mean()[j] - origin[j];
                found.slopes.values()[k * d + j] = mean * precision;
                found.curvatures.values()[k * d + j] = -precision / 2;
                distance += mean * mean * precision;
            }
            if (!(distance < FARTHEST)) return Optional.empty();
            found.constants[k] = log(mixture.weights()[k] / mass) + component.logNormaliser() - distance / 2;
        }
        return Optional.of(found);
    }

    /** Returns the statistics, about the data's mean, of every {@code stride}th panel from the first given. */
    SufficientStatistics gather(Coefficients mixture, int first, int stride) {
        double[] masses = new double[components];
        double[] firsts = new double[moments.values().length];
        double[] seconds = new double[firsts.length];
        SufficientStatistics sums = new SufficientStatistics(
                Collections.nCopies(components, data.origin).toArray(new double[0][]), true);
        for (int panel = first; panel < data.byPoint.size(); panel += stride) {
            Matrix points = data.byPoint.get(panel);
            sums.logLikelihood += share(mixture, data.byCoordinate.get(panel), masses);
            Matrix shares = Matrix.of(linear, 0, components, points.rows());
            // The squares go first, because they read the panel in order, which brings it into the cache much faster.
            LANES.multiply(shares, squared(points), moments);
            add(seconds, moments.values());
            LANES.multiply(shares, points, moments);
            add(firsts, moments.values());
        }
        sums.set(masses, firsts, seconds);
        return sums;
    }

    /** Leaves each component's share of each point in {@code linear}, and returns the log likelihood. */
    private double share(Coefficients mixture, Matrix panel, double[] masses) {
        int count = panel.columns();
        LANES.multiply(mixture.curvatures, squared(panel), Matrix.of(quadratic, 0, components, count));
        LANES.multiply(mixture.slopes, panel, Matrix.of(linear, 0, components, count));
        for (int k = 0; k < components; k++) {
            double[] row = terms.terms()[k];
            for (int i = 0; i < count; i++)
                row[i] = mixture.constants[k] + linear[k * count + i] + quadratic[k * count + i];
        }
        terms.exponentiate(components, count);
        terms.normalise(components, count);
        for (int k = 0; k < components; k++) {
            System.arraycopy(terms.terms()[k], 0, linear, k * count, count);
            for (int i = 0; i < count; i++) masses[k] += terms.terms()[k][i];
        }
        return terms.logLikelihood(count);
    }

    private Matrix squared(Matrix panel) {
        square(panel.values(), squares);
        return Matrix.of(squares, 0, panel.rows(), panel.columns());
    }

    private static void square(double[] values, double[] into) {
        for (int i = 0; i < values.length; i++) into[i] = values[i] * values[i];
    }

    private static void add(double[] into, double[] values) {
        for (int i = 0; i < into.length; i++) into[i] += values[i];
    }
}
