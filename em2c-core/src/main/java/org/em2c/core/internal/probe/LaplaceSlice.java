package org.em2c.core.internal.probe;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.em2c.core.internal.numerics.LinearAlgebra;

/**
 * The marginal density of one coordinate at one value, by Laplace's approximation over some others. Over none, it is
 * the density itself.
 *
 * @param point the value, with the other coordinates at their conditional mode
 * @param axes directions in those others, along which their conditional covariance is the identity
 * @param logVolume the log determinant of the axes, up to a constant that is shared by slices that follow each other
 * @param logDensity the log density at the point, or NaN if the target broke or no mode was found
 */
record LaplaceSlice(double[] point, double[][] axes, double logVolume, double logDensity) {
    /** The spacing of finite differences, in conditional sds: wide against rounding, narrow against skew. */
    private static final double SPACING = 0.1;

    private static final int MOST_NEWTON_STEPS = 8;
    private static final int MOST_HALVINGS = 8;

    /** A Newton step whose gain is as predicted, to within this, ends at the mode. */
    private static final double TOLERANCE = 0.01;

    /** Returns the evaluations of one Newton step over so many coordinates. */
    static long cost(int others) {
        return (long) others * (others + 3) / 2 + 2;
    }

    double logMarginal() {
        return logDensity + logVolume;
    }

    /** Returns the slice through another point, found by Newton's method from there, along this one's axes. */
    LaplaceSlice through(double[] start, Probe probe) {
        LaplaceSlice slice = new LaplaceSlice(start, axes, logVolume, probe.logDensity(start)[0]);
        if (axes.length == 0 || !Double.isFinite(slice.logDensity)) return slice;
        for (int step = 0; step < MOST_NEWTON_STEPS && probe.left() >= cost(axes.length); step++) {
            Optional<Step> next = slice.newton(probe);
            if (next.isEmpty()) break;
            slice = next.get().slice;
            if (next.get().converged) return slice;
        }
        return new LaplaceSlice(start, axes, logVolume, Double.NaN);
    }

    private record Step(LaplaceSlice slice, boolean converged) {}

    private Optional<Step> newton(Probe probe) {
        int n = axes.length;
        double[] values = probe.logDensity(stencil());
        if (!Arrays.stream(values).allMatch(Double::isFinite)) return Optional.empty();
        double[] gradient = new double[n];
        double[] precision = new double[n * n];
        for (int a = 0, pair = 2 * n; a < n; a++) {
            gradient[a] = (values[2 * a] - values[2 * a + 1]) / (2 * SPACING);
            precision[a * n + a] = (2 * logDensity - values[2 * a] - values[2 * a + 1]) / (SPACING * SPACING);
            for (int b = 0; b < a; b++) {
                precision[a * n + b] =
                        (values[2 * a] + values[2 * b] - values[pair++] - logDensity) / (SPACING * SPACING);
                precision[b * n + a] = precision[a * n + b];
            }
        }
        return dampedRoot(precision, n).flatMap(root -> advance(root, gradient, probe));
    }

    /** A step each way along every axis, and then one along each pair. */
    private double[][] stencil() {
        List<double[]> points = new ArrayList<>();
        for (double[] axis : axes) {
            points.add(plus(point, SPACING, axis));
            points.add(plus(point, -SPACING, axis));
        }
        for (int a = 0; a < axes.length; a++) {
            for (int b = 0; b < a; b++) points.add(plus(points.get(2 * a), SPACING, axes[b]));
        }
        return points.toArray(double[][]::new);
    }

    /** Levenberg's damping, for a point where the log density is flat or convex in some direction. */
    private static Optional<LinearAlgebra.Root> dampedRoot(double[] precision, int n) {
        Optional<LinearAlgebra.Root> root = LinearAlgebra.cholesky(precision, n);
        for (double damping = 0.25; root.isEmpty() && damping < 1e8; damping *= 4) {
            for (int a = 0; a < n; a++) precision[a * n + a] += damping;
            root = LinearAlgebra.cholesky(precision, n);
        }
        return root;
    }

    private Optional<Step> advance(LinearAlgebra.Root root, double[] gradient, Probe probe) {
        int n = axes.length;
        double[][] whitened = new double[n][point.length];
        double[] move = new double[point.length];
        double gain = 0;
        double logChange = 0;
        double largestChange = 0;
        for (int a = 0; a < n; a++) {
            double slope = 0;
            for (int b = 0; b <= a; b++) {
                whitened[a] = plus(whitened[a], root.inverse()[a * n + b], axes[b]);
                slope += root.inverse()[a * n + b] * gradient[b];
            }
            move = plus(move, slope, whitened[a]);
            gain += slope * slope / 2;
            logChange += log(root.inverse()[a * n + a]);
            largestChange = Math.max(largestChange, Math.abs(log(root.inverse()[a * n + a])));
        }
        double length = 1;
        for (int halving = 0; halving < MOST_HALVINGS; halving++, length /= 2) {
            double[] next = plus(point, length, move);
            double value = probe.logDensity(next)[0];
            if (value > logDensity - TOLERANCE) {
                // Either the step shows the density to be quadratic, or the differences were taken at about its scale.
                boolean converged = Math.abs(value - logDensity - gain) < TOLERANCE && (gain > 1 || largestChange < 1);
                return Optional.of(new Step(new LaplaceSlice(next, whitened, logVolume + logChange, value), converged));
            }
        }
        return Optional.empty();
    }

    /** Returns whether an axis has become so short, against the size of the point, that rounding will soon swamp it. */
    boolean isNearRounding() {
        for (double[] axis : axes) {
            // The axes are triangular, so the last entry is the conditional sd of that coordinate.
            int last = axis.length - 1;
            while (last > 0 && axis[last] == 0) last--;
            if (Math.abs(axis[last]) < 1e-8 * Math.abs(point[last])) return true;
        }
        return false;
    }

    static double[] plus(double[] point, double factor, double[] direction) {
        double[] sum = new double[point.length];
        for (int k = 0; k < sum.length; k++) sum[k] = point[k] + factor * direction[k];
        return sum;
    }
}
