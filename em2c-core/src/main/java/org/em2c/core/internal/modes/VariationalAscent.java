package org.em2c.core.internal.modes;

import static org.em2c.core.internal.numerics.Elementary.exp;

import org.em2c.api.RandomStream;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;

/**
 * Fits a Gaussian with independent coordinates by stochastic ascent of the evidence lower bound, with Adam (Kingma and
 * Ba, 2015). It finds the mass of a target whose density rises without end, as down the neck of a hierarchy.
 */
public final class VariationalAscent {
    /** The steps, each of which takes the density and the gradient at a mirrored pair of draws. */
    private static final int STEPS = 250;

    /** The evaluations that {@link #run} takes. */
    public static final long COST = 4 * STEPS;

    /** The first step moves a mean by about so many of its sds, and a log sd by so much. Later ones shrink to none. */
    private static final double MEAN_RATE = 0.3, SCALE_RATE = 0.1;

    /** The share of the running means of the derivatives, and of their squares, that one step replaces. */
    private static final double RENEWAL = 0.2, SQUARE_RENEWAL = 0.05;

    /** The first Gaussian is so much narrower than the draws, since those of a wide one have wild gradients. */
    private static final double FIRST_WIDTH = 0.3;

    /** A mean's steps grow by this factor for as long as they keep their direction, since it may be many sds off. */
    private static final double GROWTH = 1.08;

    private VariationalAscent() {}

    /** Returns the Gaussian, from the mean and the spread of some draws. */
    public static Whitening run(BudgetedDensity density, Moments draws, RandomStream random) {
        double[] mean = draws.mean().clone(), sd = VectorOps.scaled(Whitening.usableSd(draws), 0, FIRST_WIDTH);
        int d = mean.length;
        double[] first = new double[2 * d],
                second = new double[2 * d],
                z = new double[d],
                gains = VectorOps.filled(d, 1);
        for (int step = 0; step < STEPS; step++) {
            random.normals(z);
            double[] offset = VectorOps.product(sd, z);
            double[] ahead = VectorOps.along(mean, 1, offset), behind = VectorOps.along(mean, -1, offset);
            if (!Double.isFinite(VectorOps.sum(density.logDensities(ahead, behind)))) continue;
            double[] up = density.gradient(ahead), down = density.gradient(behind);
            double rate = 1 - (double) step / STEPS, renewal = Math.max(SQUARE_RENEWAL, 1.0 / (step + 1));
            for (int k = 0; k < 2 * d; k++) {
                int j = k % d;
                double slope = k < d ? sd[j] * (up[j] + down[j]) / 2 : 1 + offset[j] * (up[j] - down[j]) / 2;
                if (k < d) gains[j] = slope * first[k] > 0 ? GROWTH * gains[j] : Math.max(1, gains[j] / 4);
                first[k] += RENEWAL * (slope - first[k]);
                second[k] += renewal * (slope * slope - second[k]);
                double move = rate * first[k] / Math.sqrt(second[k]);
                if (!Double.isFinite(move)) continue;
                if (k < d) mean[j] += MEAN_RATE * gains[j] * sd[j] * move;
                else sd[j] *= exp(SCALE_RATE * move);
            }
        }
        return Whitening.diagonal(new Moments(mean, sd));
    }
}
