package org.em2c.core.internal.modes;

import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.Arrays;
import java.util.Optional;
import org.em2c.core.internal.numerics.LinearAlgebra;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.toolkit.Weights;

/**
 * Fits a Gaussian to the curvature at the end of an ascent. Differences are taken about one standard deviation away,
 * not in the limit, so a ridge, a cusp, a plateau or a wall gets a Gaussian of about its own size. Under noise they are
 * taken further away, until the curvature stands clear of it.
 */
final class LaplaceApproximation {
    /** How much a Gaussian's log density drops over one standard deviation. */
    private static final double UNIT_DROP = 0.5;

    /** Over so small a drop any smooth density is normal. */
    private static final double LOCAL_DROP = 1e-5;

    /** The drop that is aimed for is at least so many times the noise. More is further from the mode. */
    private static final double DROP_TO_NOISE = 8;

    /** A drop between these multiples of the aim is near enough. */
    private static final double LEAST_DROP = 0.3, MOST_DROP = 3;

    /** The most lengths tried along one axis, each within a factor of ten of the last. */
    private static final int TRIALS = 24;

    /** The off-diagonal curvature is multiplied by each of these in turn, until the Hessian is definite. */
    private static final double[] SHRINKAGES = {1, 0.9, 0.5, 0};

    private final BudgetedDensity density;
    private final double[] mode;
    private final double logDensity;
    private final double[][] axes;
    private final double aim;
    private final int d;

    /** Whether the curvature was definite as it was measured. */
    private boolean definite = true;

    private LaplaceApproximation(
            BudgetedDensity density, double[] mode, double logDensity, double[][] axes, double aim) {
        this.density = density;
        this.mode = mode;
        this.logDensity = logDensity;
        this.axes = axes;
        this.aim = aim;
        d = axes.length;
    }

    /** Returns the mode at which an ascent ended, or nothing if the density does not drop along every axis. */
    static Optional<LaplaceMode> at(BfgsAscent ascent, BudgetedDensity density, NoiseLevel noise) {
        // An ascent keeps the luckiest of its noisy values, so the mode gets a fresh one.
        double logDensity =
                noise.absolute() > 0 && density.left() > 0 ? density.logDensity(ascent.point()) : ascent.logDensity();
        double aim = Math.max(UNIT_DROP, DROP_TO_NOISE * noise.at(ascent.logDensity()));
        long before = density.spent();
        LaplaceApproximation first = new LaplaceApproximation(density, ascent.point(), logDensity, ascent.axes(), aim);
        Optional<LaplaceMode> fitted = first.fit();
        return first.definite || noise.absolute() > 0 || density.left() < 2 * (density.spent() - before)
                ? fitted
                : first.straightened().or(() -> fitted);
    }

    /**
     * Fits again, along the axes of the curvature at the mode itself. Those of an ascent can be nearly parallel, and a
     * density that is not normal then seems indefinite, and gets a Gaussian that is far too thin.
     */
    private Optional<LaplaceMode> straightened() {
        LaplaceApproximation local = new LaplaceApproximation(density, mode, logDensity, axes, LOCAL_DROP);
        return local.fit()
                .filter(fitted -> local.definite)
                .flatMap(fitted -> new LaplaceApproximation(
                                density, mode, logDensity, fitted.gaussian().axes(), aim)
                        .fit());
    }

    private Optional<LaplaceMode> fit() {
        double[] drops = new double[d];
        for (int a = 0; a < d; a++) {
            drops[a] = rescale(axes[a]);
            if (!(drops[a] > 0)) return Optional.empty();
        }
        double[] correlations = density.hasGradient() && density.left() >= 4L * d
                ? correlationsFromGradients()
                : density.left() >= (long) d * d ? correlationsFromValues(drops) : new double[d * d];
        for (double shrinkage : SHRINKAGES) {
            double[] precision = new double[d * d];
            Arrays.setAll(
                    precision,
                    i -> i / d == i % d
                            ? 2 * drops[i / d]
                            : 2 * shrinkage * correlations[i] * Math.sqrt(drops[i / d] * drops[i % d]));
            Optional<LinearAlgebra.Root> root = LinearAlgebra.cholesky(precision, d);
            definite &= root.isPresent();
            if (root.isEmpty()) continue;
            double[][] spread = new double[d][d];
            for (int a = 0; a < d; a++) {
                for (int b = 0; b <= a; b++) VectorOps.add(spread[a], root.get().inverse()[a * d + b], axes[b]);
            }
            return Whitening.spanned(mode, spread).map(gaussian -> new LaplaceMode(gaussian, logDensity, 0));
        }
        return Optional.empty();
    }

    /** Scales an axis in place until the log density drops by about the aim along it. Returns the drop, or NaN. */
    private double rescale(double[] axis) {
        double length = Math.sqrt(aim / UNIT_DROP), tooShort = 0, tooLong = Double.POSITIVE_INFINITY;
        for (int trial = 0; trial < TRIALS && density.left() >= 2; trial++) {
            double[] ends =
                    density.logDensities(VectorOps.along(mode, length, axis), VectorOps.along(mode, -length, axis));
            double mean = ends[0] / 2 + ends[1] / 2;
            double drop = logDensity - (Double.isFinite(mean) ? mean : Weights.max(ends));
            boolean found = drop > LEAST_DROP * aim && drop < MOST_DROP * aim;
            if (drop <= LEAST_DROP * aim) tooShort = length;
            else if (!found) tooLong = length;
            // A bracket that closes with no such drop holds the edge of a plateau, which then counts as one sd.
            if (found || tooLong < 2 * tooShort) {
                for (int j = 0; j < d; j++) axis[j] *= length;
                return found ? drop : UNIT_DROP;
            }
            length *= drop > 0 ? clamp(Math.sqrt(aim / drop), 0.1, 10) : 10;
            if (length <= tooShort || length >= tooLong || (tooShort > 0 && tooLong < Double.POSITIVE_INFINITY))
                length = Math.sqrt(tooShort * tooLong);
        }
        return Double.NaN;
    }

    /** Returns the curvature between each two axes, relative to that along them. */
    private double[] correlationsFromGradients() {
        double[][] curvature = new double[d][d];
        for (int a = 0; a < d; a++) {
            double[] ahead = VectorOps.along(mode, 1, axes[a]);
            double[] behind = VectorOps.along(mode, -1, axes[a]);
            if (!Double.isFinite(Weights.sum(density.logDensities(ahead, behind)))) continue;
            double[] change = VectorOps.along(density.gradient(behind), -1, density.gradient(ahead));
            Arrays.setAll(curvature[a], b -> VectorOps.dot(change, axes[b]));
        }
        double[] correlations = new double[d * d];
        Arrays.setAll(
                correlations,
                i -> finiteOrZero((curvature[i / d][i % d] + curvature[i % d][i / d])
                        / 2
                        / Math.sqrt(curvature[i / d][i / d] * curvature[i % d][i % d])));
        return correlations;
    }

    private double[] correlationsFromValues(double[] drops) {
        double[] correlations = new double[d * d];
        for (int a = 1; a < d; a++) {
            double[][] corners = new double[2 * a][];
            for (int c = 0; c < corners.length; c++)
                corners[c] = VectorOps.along(mode, c % 2 == 0 ? 1 : -1, VectorOps.along(axes[a], 1, axes[c / 2]));
            double[] values = density.logDensities(corners);
            for (int b = 0; b < a; b++) {
                double drop = logDensity - (values[2 * b] + values[2 * b + 1]) / 2;
                correlations[a * d + b] = correlations[b * d + a] =
                        finiteOrZero((drop - drops[a] - drops[b]) / (2 * Math.sqrt(drops[a] * drops[b])));
            }
        }
        return correlations;
    }

    private static double finiteOrZero(double value) {
        return Double.isFinite(value) ? value : 0;
    }
}
