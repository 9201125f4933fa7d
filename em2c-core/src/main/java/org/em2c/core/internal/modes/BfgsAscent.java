package org.em2c.core.internal.modes;

import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.Arrays;
import java.util.List;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.toolkit.Weights;

/**
 * An ascent of the log density by BFGS in product form (Brodlie, Gourlay and Greenstadt, 1973): the inverse Hessian is
 * kept as a set of axes in which the target is about standard normal. Without a gradient, derivatives are finite
 * differences along those axes, so their spacing follows the target's own scales and its noise.
 */
final class BfgsAscent {
    /** The spacing of differences on an exact density, in axes. Less loses digits, and more adds bias. */
    private static final double EXACT_SPACING = 1e-4;

    /** Under noise, the spacing is that over which the curvature changes the log density by so many times the noise. */
    private static final double CURVATURE_TO_NOISE = 8;

    /** The widest spacing, in axes. Beyond it the target is seldom near its quadratic model. */
    private static final double WIDEST_SPACING = 3;

    /** Above this noise the spacing is too wide for one-sided differences. */
    private static final double ONE_SIDED_NOISE = 1e-5;

    /** Two steps in a row that gain less log density end the ascent. It is under a tenth of a standard deviation. */
    private static final double LEAST_GAIN = 0.003;

    /** A squared gradient above this promises far more than {@link #LEAST_GAIN}. */
    private static final double STEEP = 0.1;

    /** The most steps are this many, and {@link #STEPS_PER_COORDINATE} more for each coordinate. */
    private static final int STEPS = 60;

    private static final int STEPS_PER_COORDINATE = 10;

    /** The most trials of one line search. */
    private static final int TRIALS = 20;

    /** A line search gives up once the gain that it expects is this small. */
    private static final double LEAST_EXPECTED_GAIN = 1e-4;

    /** The longest first step, in standard deviations. Later ones may add the distance covered so far. */
    private static final double FIRST_REACH = 5;

    private final BudgetedDensity density;
    private final NoiseLevel noise;
    private final double[][] axes;
    private final double[] origin;
    private final double[] sd;
    private double[] point;
    private double logDensity;
    private boolean central;

    /** Starts at the best of some points, and takes over a first guess of the axes. */
    BfgsAscent(BudgetedDensity density, NoiseLevel noise, double[][] starts, double[][] axes) {
        this.density = density;
        this.noise = noise;
        this.axes = axes;
        double[] values = density.logDensities(starts);
        point = starts[VectorOps.argMax(values)];
        logDensity = Weights.max(values);
        origin = point;
        sd = Arrays.stream(Rows.squaredNorms(axes)).map(Math::sqrt).toArray();
        central = noise.absolute() > ONE_SIDED_NOISE;
    }

    double[] point() {
        return point;
    }

    double logDensity() {
        return logDensity;
    }

    double[][] axes() {
        return axes;
    }

    long spent() {
        return density.spent();
    }

    /**
     * Ascends until it gains no more or its evaluations are spent. Returns false if it could not start, or came to one
     * of the known modes. So it does if it had gradients and was still rising at its end, as in a funnel's neck.
     */
    boolean run(List<LaplaceMode> known) {
        if (logDensity == Double.NEGATIVE_INFINITY || !canDifferentiate() || isAtOneOf(known)) return false;
        double[] gradient = gradient();
        int stalls = 0;
        for (int step = 0; step < STEPS + STEPS_PER_COORDINATE * point.length && stalls < 2; step++) {
            double before = logDensity;
            double length = lineSearch(gradient);
            if (isAtOneOf(known)) return false;
            boolean stalled = logDensity - before < Math.max(LEAST_GAIN, noise.at(logDensity));
            if (stalled && !density.hasGradient() && !central && VectorOps.dot(gradient, gradient) > STEEP) {
                // A steep gradient that brings no gain is the bias of one-sided differences across a thin valley.
                central = true;
                if (!canDifferentiate()) break;
                gradient = gradient();
                continue;
            }
            if (!canDifferentiate()) break;
            if (length == 0) return true;
            stalls = stalled ? stalls + 1 : 0;
            gradient = update(VectorOps.scaled(gradient, 0, length), gradient, gradient());
        }
        return stalls > 0 || !density.hasGradient();
    }

    /** Returns whether the point lies on the Laplace approximation of one of some modes. */
    boolean isAtOneOf(List<LaplaceMode> modes) {
        for (LaplaceMode mode : modes) {
            if (mode.predicts(point, logDensity, noise.at(logDensity))) return true;
        }
        return false;
    }

    private boolean canDifferentiate() {
        return density.left() > (density.hasGradient() ? 1 : central ? 2L * point.length : point.length);
    }

    /** Returns the derivative along each axis, or zero where it is not finite. */
    private double[] gradient() {
        double[] slopes = new double[axes.length];
        if (density.hasGradient()) {
            double[] gradient = density.gradient(point);
            Arrays.setAll(slopes, a -> VectorOps.dot(axes[a], gradient));
        } else {
            double spacing = spacing();
            slopes = central
                    ? VectorOps.scaled(VectorOps.along(changes(spacing), -1, changes(-spacing)), 0, 0.5 / spacing)
                    : VectorOps.scaled(changes(spacing), 0, 1 / spacing);
        }
        for (int a = 0; a < slopes.length; a++) slopes[a] = Double.isFinite(slopes[a]) ? slopes[a] : 0;

        return slopes;
    }

    private double spacing() {
        return clamp(Math.sqrt(CURVATURE_TO_NOISE * noise.at(logDensity)), EXACT_SPACING, WIDEST_SPACING);
    }

    /** Returns the change in the log density over a step along each axis. */
    private double[] changes(double step) {
        double[][] points = new double[axes.length][];
        Arrays.setAll(points, a -> VectorOps.along(point, step, axes[a]));
        return VectorOps.scaled(density.logDensities(points), logDensity, 1);
    }

    /** Moves along the gradient, and returns by what multiple of it; zero if no better point was found. */
    private double lineSearch(double[] gradient) {
        double rate = VectorOps.dot(gradient, gradient);
        if (!(rate > 1e-12 && rate < Double.MAX_VALUE)) return 0;
        double[] direction = combination(gradient);
        double[] from = point;
        double base = logDensity;
        // A step at most doubles the distance covered, so that the target is not asked about absurd points.
        double length = Math.min(1, (FIRST_REACH + size(VectorOps.along(point, -1, origin))) / size(direction));
        double taken = 0;
        boolean shortened = false;
        for (int trial = 0; trial < TRIALS && density.left() > 0; trial++) {
            double[] next = VectorOps.along(from, length, direction);
            double value = density.logDensity(next);
            // The vertex of the parabola through both values and the first slope, as a multiple of this length.
            double shortfall = 1 - (value - base) / (rate * length);
            double vertex = shortfall > 0 ? 0.5 / shortfall : Double.POSITIVE_INFINITY;
            if (value > logDensity) {
                point = next;
                logDensity = value;
                taken = length;
                if (shortened || vertex < 2) break;
                length *= Math.min(vertex, 4);
            } else {
                if (taken > 0 || rate * length < Math.max(LEAST_EXPECTED_GAIN, noise.at(base))) break;
                shortened = true;
                length *= clamp(vertex, 0.1, 0.5);
            }
        }
        return taken;
    }

    /** Returns the largest coordinate of a move, in the standard deviations of the first axes. */
    private double size(double[] move) {
        double largest = 0;
        for (int j = 0; j < move.length; j++) largest = Math.max(largest, Math.abs(move[j]) / sd[j]);
        return largest;
    }

    /**
     * Updates the axes, and returns the new gradient along them. The update is skipped unless the curvature is positive
     * beyond the noise of the differences (Shi, Xie, Byrd and Nocedal, 2022).
     */
    private double[] update(double[] step, double[] before, double[] after) {
        double[] decrease = VectorOps.along(before, -1, after);
        double curvature = VectorOps.dot(step, decrease);
        double squaredLength = VectorOps.dot(step, step);
        double error = density.hasGradient() ? 0 : Math.sqrt(squaredLength) * noise.at(logDensity) / spacing();
        if (!(curvature > 1e-8 * VectorOps.dot(step, before) + error)) return after;
        double[] change = VectorOps.along(
                VectorOps.scaled(decrease, 0, -1 / curvature), 1 / Math.sqrt(curvature * squaredLength), step);
        if (!Double.isFinite(VectorOps.dot(change, change))) return after;
        double[] move = combination(step);
        for (int a = 0; a < axes.length; a++) VectorOps.add(axes[a], change[a], move);
        return VectorOps.along(after, VectorOps.dot(step, after), change);
    }

    /** Returns the vector that has the given coordinates in the axes. */
    private double[] combination(double[] coordinates) {
        double[] vector = new double[point.length];
        for (int a = 0; a < axes.length; a++) VectorOps.add(vector, coordinates[a], axes[a]);
        return vector;
    }
}
