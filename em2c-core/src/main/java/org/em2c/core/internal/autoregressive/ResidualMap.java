package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.exp;

import org.em2c.core.internal.numerics.VectorOps;

/**
 * The map from a standard normal z to a standardised residual r, in two steps that each have an inverse in closed form.
 * The first, y = z + s (√(4 + z²) − c), stretches one tail by 1 + s and the other by 1 − s, and about keeps the mean
 * and variance. The second, r = sinh(√t y)/√t, makes both tails heavy, as in Johnson's S_U distribution.
 *
 * @param skew s, between −1 and 1
 * @param tail t, at least 0
 */
record ResidualMap(double skew, double tail) {
    /** The largest skew. Nearer 1, the short tail is so short that importance weights explode there. */
    static final double MOST_SKEW = 0.8;

    /** The largest t, which is about as heavy as a Cauchy distribution. */
    static final double MOST_TAIL = 2;

    /** A smaller t changes no weight noticeably, and would lose digits. */
    static final double LEAST_TAIL = 1e-4;

    /** The mean of √(4 + z²). */
    private static final double CENTRE = 2.218;

    /** The skewness that each unit of s gives, near s = 0. */
    private static final double SKEWNESS_PER_UNIT = 1.15;

    /** Beyond this y the sinh goes on as a straight line, so that the target is not asked about absurd points. */
    private static final double LINEAR_FROM = 6;

    /**
     * How a parameter acts on each point.
     *
     * @param velocity how fast it moves the point, in units of z
     * @param score the derivative of the log density by it
     */
    record Effect(double[] velocity, double[] score) {}

    /** The effects of shifting the residual, of its log scale, and of s and t. */
    record Effects(Effect shift, Effect logScale, Effect skew, Effect tail) {}

    /** Returns the s that gives about the skewness of a sample's standardised residuals. */
    static double fitSkew(double[] residuals, WeightedSample sample) {
        double skewness = sample.mean(VectorOps.product(VectorOps.product(residuals, residuals), residuals));
        return clamp(skewness / SKEWNESS_PER_UNIT, -MOST_SKEW, MOST_SKEW);
    }

    boolean isIdentity() {
        return skew == 0 && tail == 0;
    }

    double[] apply(double[] z) {
        double[] y = skewed(z);
        if (tail == 0) return y;
        double rate = Math.sqrt(tail), steepest = steepest();
        double[] inner = VectorOps.clamped(y, -LINEAR_FROM, LINEAR_FROM);
        double[] r = VectorOps.exponentials(inner, rate);
        for (int i = 0; i < r.length; i++) r[i] = (r[i] - 1 / r[i]) / (2 * rate) + (y[i] - inner[i]) * steepest;
        return r;
    }

    double[] invert(double[] r) {
        double[] y = tail == 0 ? r : lightened(r);
        if (skew == 0) return y;
        double[] z = new double[r.length];
        double rest = 1 - skew * skew;
        for (int i = 0; i < z.length; i++) {
            double shifted = y[i] + skew * CENTRE;
            z[i] = (shifted - skew * Math.sqrt(shifted * shifted + 4 * rest)) / rest;
        }
        return z;
    }

    /** Returns dr/dz. */
    double[] slopes(double[] z, double[] r) {
        double[] slopes = tailSlopes(r);
        if (skew != 0) {
            for (int i = 0; i < z.length; i++) slopes[i] *= 1 + skew * z[i] / Math.sqrt(4 + z[i] * z[i]);
        }
        return slopes;
    }

    /** Turns derivatives of a log density by r into those of the same law by z, in place. */
    void pullBack(double[] z, double[] r, double[] derivatives) {
        if (isIdentity()) return;
        double[] outer = tailSlopes(r);
        double steepest = steepest();
        for (int i = 0; i < z.length; i++) {
            double root = Math.sqrt(4 + z[i] * z[i]);
            double inner = 1 + skew * z[i] / root;
            double ofTail = outer[i] < steepest ? tail * r[i] / outer[i] : 0;
            derivatives[i] = (derivatives[i] * outer[i] + ofTail) * inner + 4 * skew / (root * root * root * inner);
        }
    }

    /** Returns the effects at latent points. For a velocity v, the score is zv − dv/dz. */
    Effects effects(double[] z) {
        int size = z.length;
        double[] y = skewed(z), r = apply(z), outer = tailSlopes(r);
        Effects all = new Effects(blank(size), blank(size), blank(size), blank(size));
        for (int i = 0; i < size; i++) {
            double root = Math.sqrt(4 + z[i] * z[i]);
            double inner = 1 / (1 + skew * z[i] / root);
            double pull = z[i] + 4 * skew * inner / (root * root * root);
            double tangent = r[i] / outer[i];
            all.shift.velocity[i] = inner / outer[i];
            all.shift.score[i] = (pull * inner + tail * tangent) / outer[i];
            all.logScale.velocity[i] = r[i] * all.shift.velocity[i];
            all.logScale.score[i] = r[i] * all.shift.score[i] - 1;
            all.skew.velocity[i] = (root - CENTRE) * inner;
            all.skew.score[i] = pull * all.skew.velocity[i] - z[i] / root * inner;
            all.tail.velocity[i] = inner * (tail == 0 ? y[i] * y[i] * y[i] / 6 : (y[i] - tangent) / (2 * tail));
            all.tail.score[i] = pull * all.tail.velocity[i] - tangent * tangent / 2;
        }
        return all;
    }

    private static Effect blank(int size) {
        return new Effect(new double[size], new double[size]);
    }

    private double[] skewed(double[] z) {
        if (skew == 0) return z;
        double[] y = new double[z.length];
        for (int i = 0; i < y.length; i++) y[i] = z[i] + skew * (Math.sqrt(4 + z[i] * z[i]) - CENTRE);
        return y;
    }

    /** Returns the y of each r. */
    private double[] lightened(double[] r) {
        double rate = Math.sqrt(tail), steepest = steepest();
        double edge = Math.sqrt(steepest * steepest - 1) / rate;
        double[] inner = VectorOps.clamped(r, -edge, edge);
        double[] y = VectorOps.logarithms(sums(VectorOps.scaled(inner, 0, rate)));
        double perRate = 1 / rate, perSteepest = 1 / steepest;
        for (int i = 0; i < y.length; i++) y[i] = Math.copySign(y[i] * perRate, r[i]) + (r[i] - inner[i]) * perSteepest;
        return y;
    }

    /** Overwrites each v by e to the size of its inverse sinh. */
    private static double[] sums(double[] v) {
        for (int i = 0; i < v.length; i++) v[i] = Math.abs(v[i]) + Math.sqrt(1 + v[i] * v[i]);
        return v;
    }

    /** Returns dr/dy. */
    private double[] tailSlopes(double[] r) {
        if (tail == 0) return VectorOps.filled(r.length, 1);
        double[] slopes = new double[r.length];
        double steepest = steepest(), t = tail;
        for (int i = 0; i < slopes.length; i++) slopes[i] = Math.min(steepest, Math.sqrt(1 + t * r[i] * r[i]));
        return slopes;
    }

    private double steepest() {
        double growth = exp(Math.sqrt(tail) * LINEAR_FROM);
        return (growth + 1 / growth) / 2;
    }
}
