package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.log;

import org.em2c.core.internal.numerics.VectorOps;

/**
 * The map r = z + s (√(4 + z²) − c), which skews a standard normal z and about keeps its mean and variance. It
 * stretches one tail by 1 + s and the other by 1 − s, and its inverse has a closed form.
 */
final class SkewMap {
    /** The mean of √(4 + z²). */
    private static final double CENTRE = 2.218;

    /** The largest skew. Nearer 1, the short tail is so short that importance weights explode there. */
    private static final double MOST = 0.8;

    /** The skewness that each unit of s gives, near s = 0. */
    private static final double SKEWNESS_PER_UNIT = 1.15;

    private SkewMap() {}

    /** Returns the s that gives about the skewness of a sample's standardised residuals. */
    static double fit(double[] residuals, WeightedSample sample) {
        double skewness = sample.mean(VectorOps.product(VectorOps.product(residuals, residuals), residuals));
        return clamp(skewness / SKEWNESS_PER_UNIT, -MOST, MOST);
    }

    static double[] apply(double s, double[] z) {
        if (s == 0) return z;
        double[] r = new double[z.length];
        for (int i = 0; i < r.length; i++) r[i] = z[i] + s * (Math.sqrt(4 + z[i] * z[i]) - CENTRE);
        return r;
    }

    static double[] invert(double s, double[] r) {
        if (s == 0) return r;
        double[] z = new double[r.length];
        double rest = 1 - s * s;
        for (int i = 0; i < z.length; i++) {
            double y = r[i] + s * CENTRE;
            z[i] = (y - s * Math.sqrt(y * y + 4 * rest)) / rest;
        }
        return z;
    }

    /** Adds log dr/dz to each entry. */
    static void addLogSlopes(double s, double[] z, double[] into) {
        for (int i = 0; s != 0 && i < z.length; i++) into[i] += log(1 + s * z[i] / Math.sqrt(4 + z[i] * z[i]));
    }

    /** Turns derivatives of a log density by r into those of the same law by z, in place. */
    static void pullBack(double s, double[] z, double[] derivatives) {
        for (int i = 0; s != 0 && i < z.length; i++) {
            double root = Math.sqrt(4 + z[i] * z[i]);
            double slope = 1 + s * z[i] / root;
            derivatives[i] = derivatives[i] * slope + 4 * s / (root * root * root * slope);
        }
    }
}
