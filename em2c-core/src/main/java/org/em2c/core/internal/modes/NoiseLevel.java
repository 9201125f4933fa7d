package org.em2c.core.internal.modes;

import org.em2c.api.Points;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * How far a computed log density strays from a smooth function. The cause may be an iterative solver, a Monte Carlo
 * estimate, single precision, or coordinates that have few digits left beside their offset.
 *
 * @param absolute the size of the error where it was measured
 * @param relative its size as a share of the log density, which is how rounding grows away from there
 */
public record NoiseLevel(double absolute, double relative) {
    /** The level of a density that is as exact as double precision allows. */
    public static final NoiseLevel NONE = new NoiseLevel(0, 0);

    /** Noise is everywhere, and an edge or a step of the density is not, so this many segments must all show it. */
    private static final int SEGMENTS = 3;

    /** So many cuts shorten a segment about a trillion times, which leaves no curvature to mistake for noise. */
    private static final int CUTS = 40;

    /** The last cuts, whose errors are averaged. */
    private static final int RATED_CUTS = 10;

    /** The most that {@link #measure} spends. A smooth density takes about 20. */
    public static final int COST = SEGMENTS * (CUTS + 2);

    /** The golden section. An even cut would find equal numbers of rounding steps on both sides, and see a line. */
    private static final double CUT = 0.381966;

    /** An error below this harms no finite difference. */
    private static final double NEGLIGIBLE = 1e-8;

    /** The relative error that a long sum in double precision may have. */
    private static final double DOUBLE_ROUNDING = 1e-14;

    /** The relative error of a few operations in single precision. Larger errors are not taken to be relative. */
    private static final double SINGLE_ROUNDING = 2e-7;

    /** Under more noise than this no importance sample works, and wider tolerances would only hide modes. */
    private static final double LARGEST = 3;

    /**
     * Measures the noise between pairs of points, which should lie about as far apart as the density is wide.
     *
     * @param points at least two points, in random order
     * @return {@link #NONE} if the density is smooth, or if less than {@link #COST} is left to spend
     */
    public static NoiseLevel measure(BudgetedDensity density, Points points) {
        if (density.left() < COST) return NONE;
        long end = density.spent() + COST;
        double absolute = LARGEST, relative = SINGLE_ROUNDING;
        int segments = 0;
        for (int i = 1; i < points.size() && segments < SEGMENTS && density.spent() + CUTS + 2 <= end; i += 2) {
            double[] from = points.point(i - 1), to = points.point(i);
            double[] ends = density.logDensities(from, to);
            if (!Double.isFinite(ends[0] + ends[1])) continue;
            NoiseLevel level = onSegment(density, from, VectorOps.along(to, -1, from), ends);
            if (level.absolute == 0) return NONE;
            absolute = Math.min(absolute, level.absolute);
            relative = Math.min(relative, level.relative);
            segments++;
        }
        return segments < 2 ? NONE : new NoiseLevel(absolute, relative);
    }

    /** Returns the size of the error in a value of the log density, which is at least its last digit. */
    public double at(double logDensity) {
        if (!Double.isFinite(logDensity)) return absolute;
        return Math.max(absolute, Math.max(Math.ulp(logDensity), relative * Math.abs(logDensity)));
    }

    /**
     * Cuts a segment again and again, and keeps the steeper part. On a smooth function the error of linear
     * interpolation vanishes with the square of the length. Under noise it stays, and under rounding the cuts close in
     * on one step.
     */
    private static NoiseLevel onSegment(BudgetedDensity density, double[] from, double[] direction, double[] ends) {
        double low = 0, high = 1, atLow = ends[0], atHigh = ends[1], squares = 0, previous = Double.POSITIVE_INFINITY;
        for (int cut = 0; cut < CUTS; cut++) {
            double middle = low + CUT * (high - low);
            double value = density.logDensity(VectorOps.along(from, middle, direction));
            double error = Math.abs(value - atLow - CUT * (atHigh - atLow));
            // One small error may be chance.
            if (!Double.isFinite(error) || error + previous < NEGLIGIBLE + DOUBLE_ROUNDING * Math.abs(value))
                return NONE;
            previous = error;
            if (cut >= CUTS - RATED_CUTS) squares += error * error;
            if (Math.abs(value - atLow) / CUT > Math.abs(atHigh - value) / (1 - CUT)) {
                high = middle;
                atHigh = value;
            } else {
                low = middle;
                atLow = value;
            }
        }
        double size = Math.sqrt(squares / RATED_CUTS);
        return new NoiseLevel(size, size / Math.max(Math.abs(atLow), size));
    }
}
