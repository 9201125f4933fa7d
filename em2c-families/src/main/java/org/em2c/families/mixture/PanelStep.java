package org.em2c.families.mixture;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.FloatLanes.FLOAT_LANES;

import java.util.Collections;
import java.util.Optional;
import org.em2c.core.internal.numerics.FloatMatrix;
import org.em2c.core.internal.numerics.Gaussian;
import org.em2c.core.internal.numerics.Mixture;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * The E step for diagonal covariances in single precision, which in many dimensions is several times faster. Variances
 * come from moments about the data's mean, which cancels digits, so it serves only mixtures that it {@link #suits}. One
 * thread uses an instance at a time.
 */
final class PanelStep {
    /** Below this dimension, double precision is as fast. */
    static final int FEWEST_COORDINATES = 8;

    /**
     * A distance from the data's mean, in a coordinate's standard deviations, that leaves its variance three digits.
     */
    private static final double FARTHEST = 100;

    /** The least standard deviation, in the panels' unit. The squares of much smaller ones would underflow. */
    private static final double NARROWEST = 1e-9;

    /** Keeps the products of responsibilities from being subnormal numbers, which are slow. */
    private static final double LEAST_SHARE = 1e-20;

    private final Panels data;
    private final int components;
    private final Mixture.Terms terms;
    private final FloatMatrix shares;
    private final float[] firsts;
    private final float[] seconds;

    /** The log term of component k is constants[k], less half the squared distance from its centre. */
    record Coefficients(double[] constants, Panels.Centres centres) {}

    PanelStep(Panels data, int components) {
        this.data = data;
        this.components = components;
        terms = new Mixture.Terms(components, Panels.WIDTH);
        shares = Panels.room(components);
        firsts = new float[shares.rows() * data.byPoint.get(0).columns()];
        seconds = new float[firsts.length];
    }

    /** Returns the coefficients of a mixture, unless a component is too narrow for single precision. */
    static Optional<Coefficients> suits(Mixture mixture, Panels data) {
        int count = mixture.components().size();
        Coefficients found = new Coefficients(new double[count], new Panels.Centres(count, data.dimension));
        double mass = VectorOps.sum(mixture.weights());
        for (int k = 0; k < count; k++) {
            Gaussian component = mixture.components().get(k);
            double[] mean = data.inward(component.mean());
            for (int j = 0; j < mean.length; j++) {
                double scale = data.unit / Math.sqrt(component.covariance()[j]);
                if (!(Math.abs(mean[j]) * scale < FARTHEST && scale < 1 / NARROWEST)) return Optional.empty();
                found.centres.set(k, j, mean[j], scale);
            }
            found.constants[k] = log(mixture.weights()[k] / mass) + component.logNormaliser();
        }
        return Optional.of(found);
    }

    /** Returns the statistics, about the data's mean, of every {@code stride}th panel from the first given. */
    SufficientStatistics gather(Coefficients mixture, int first, int stride) {
        double[] masses = new double[components];
        double[] allFirsts = new double[firsts.length], allSeconds = new double[firsts.length];
        SufficientStatistics sums = new SufficientStatistics(
                Collections.nCopies(components, data.origin).toArray(new double[0][]), true);
        for (int panel = first; panel < data.byPoint.size(); panel += stride) {
            sums.logLikelihood += share(mixture, panel, masses);
            FLOAT_LANES.powerSums(
                    shares.corner(shares.rows(), data.count(panel)), data.byPoint.get(panel), firsts, seconds);
            add(firsts, allFirsts);
            add(seconds, allSeconds);
        }
        sums.set(
                masses,
                VectorOps.scaled(allFirsts, 0, data.unit),
                VectorOps.scaled(allSeconds, 0, data.unit * data.unit),
                firsts.length / shares.rows());
        return sums;
    }

    /** Leaves each component's share of each point in {@code shares}, and returns the log likelihood. */
    private double share(Coefficients mixture, int panel, double[] masses) {
        int count = data.count(panel);
        data.squaredDistances(mixture.centres, panel, shares);
        for (int k = 0; k < components; k++) readTerms(k, mixture.constants[k], count);
        terms.exponentiate(components, count);
        terms.normalise(components, count);
        for (int k = 0; k < components; k++) masses[k] += writeShares(k, count);
        return terms.logLikelihood(count);
    }

    private void readTerms(int k, double constant, int count) {
        double[] row = terms.terms()[k];
        float[] distances = shares.values();
        for (int i = 0; i < count; i++) row[i] = constant - 0.5 * distances[k * Panels.WIDTH + i];
    }

    private double writeShares(int k, int count) {
        double[] row = terms.terms()[k];
        float[] into = shares.values();
        double mass = 0;
        for (int i = 0; i < count; i++) {
            into[k * Panels.WIDTH + i] = (float) (row[i] + LEAST_SHARE);
            mass += row[i];
        }
        return mass;
    }

    private static void add(float[] values, double[] into) {
        for (int i = 0; i < into.length; i++) into[i] += values[i];
    }
}
