package org.em2c.core.internal.modes;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;

import org.em2c.core.internal.numerics.Whitening;

/**
 * A local maximum of the target, with its Laplace approximation.
 *
 * @param gaussian the mode and the covariance around it
 * @param logDensity the log density at the mode
 * @param failures how often the draws of the Gaussian have found no mass
 */
record LaplaceMode(Whitening gaussian, double logDensity, int failures) {
    /** A point whose log density is this much above a mode's belongs to another. */
    private static final double HIGHER = 1;

    /** How far the log density may always be from the Gaussian's. */
    private static final double TOLERANCE = 0.5;

    /**
     * What the tolerance gains for each unit of squared distance in the Gaussian's bulk, where any mode is near normal.
     */
    private static final double BULK_TOLERANCE = 0.1;

    /** The same in the tails, where a loose match would hide other modes. */
    private static final double TAIL_TOLERANCE = 1e-4;

    /** Noise widens each tolerance by so many times its size. */
    private static final double NOISE_MARGIN = 3;

    /** Returns the log of the Gaussian's mass. */
    double logMass() {
        return logDensity + gaussian.logVolume() + gaussian.dimension() * LOG_2PI / 2;
    }

    /** Returns whether the Gaussian predicts the log density at a point, which is known up to some noise. */
    boolean predicts(double[] point, double value, double noise) {
        double drop = logDensity - value;
        double margin = NOISE_MARGIN * noise;
        if (drop < -HIGHER - margin) return false;
        // No squared distance beyond this is within the tolerance, so the rest of it need not be summed.
        double farthest = 2.5 * (drop + margin) + 2;
        double squaredDistance = gaussian.squaredDistance(point, farthest);
        boolean inBulk = squaredDistance < 6 + 2 * point.length;
        return squaredDistance <= farthest
                && Math.abs(squaredDistance / 2 - drop)
                        < TOLERANCE + margin + (inBulk ? BULK_TOLERANCE : TAIL_TOLERANCE) * squaredDistance;
    }
}
