package org.em2c.core.internal.numerics;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.Arrays;
import java.util.Optional;
import org.em2c.api.Points;
import org.em2c.api.SamplingException;

/** A mean and a covariance LLᵀ, as the map x → L⁻¹(x − mean) that makes their Gaussian standard normal. */
public record Whitening(double[] mean, double[] covariance, LinearAlgebra.Root root) {
    /** Each variance is raised by this share, so that rounding leaves a nearly singular covariance definite. */
    private static final double RIDGE = 1e-13;

    /** A standard deviation below this share of the mean is rounding, and says nothing of the scale. */
    private static final double RESOLUTION = 1e-15;

    /** The standard deviation that is assumed then, as a share of the mean's size. */
    private static final double FALLBACK_SD = 1e-6;

    /** Returns nothing unless the mean is finite and the covariance positive definite. */
    public static Optional<Whitening> of(double[] mean, double[] covariance) {
        if (covariance.length != mean.length * mean.length
                || !Arrays.stream(mean).allMatch(Double::isFinite)) return Optional.empty();
        return LinearAlgebra.cholesky(covariance, mean.length).map(root -> new Whitening(mean, covariance, root));
    }

    /** Returns the whitening whose covariance is the sum of the outer products of some vectors. */
    public static Optional<Whitening> spanned(double[] mean, double[][] axes) {
        int d = mean.length;
        double[][] rows = Rows.of(Points.of(axes));
        double[][] dots = RowProducts.dots(rows, rows);
        double[] covariance = new double[d * d];
        for (int a = 0; a < d; a++) {
            System.arraycopy(dots[a], 0, covariance, a * d, d);
            covariance[a * d + a] *= 1 + RIDGE;
        }
        return of(mean, covariance);
    }

    /** Returns the whitening by means and variances alone, with a small variance where there is none. */
    public static Whitening diagonal(Moments moments) {
        double[] sd = usableSd(moments);
        double[] covariance = new double[sd.length * sd.length];
        for (int j = 0; j < sd.length; j++) covariance[j * sd.length + j] = sd[j] * sd[j];
        return of(moments.mean(), covariance)
                .orElseThrow(() -> new SamplingException("cannot fit a proposal to points that are not finite"));
    }

    /** Returns the standard deviations of some moments, with a small one where there is none. */
    public static double[] usableSd(Moments moments) {
        double[] sd = new double[moments.sd().length];
        for (int j = 0; j < sd.length; j++) {
            double size = Math.abs(moments.mean()[j]);
            sd[j] = clamp(
                    moments.sd()[j] > RESOLUTION * size ? moments.sd()[j] : FALLBACK_SD * Math.max(1, size),
                    1e-150,
                    1e150);
        }
        return sd;
    }

    public int dimension() {
        return mean.length;
    }

    public double sd(int coordinate) {
        return Math.sqrt(covariance[coordinate * mean.length + coordinate]);
    }

    /** Returns log det L. */
    public double logVolume() {
        double total = 0;
        for (int j = 0; j < mean.length; j++) total += log(root.lower()[j * mean.length + j]);
        return total;
    }

    /** Returns a copy of the columns of L. */
    public double[][] axes() {
        double[][] axes = new double[mean.length][mean.length];
        for (int a = 0; a < mean.length; a++) {
            for (int b = 0; b <= a; b++) axes[b][a] = root.lower()[a * mean.length + b];
        }
        return axes;
    }

    /** Returns L⁻¹(x − mean). */
    public double[][] whiten(double[][] x) {
        double[][] centred = new double[mean.length][];
        Arrays.setAll(centred, j -> VectorOps.scaled(x[j], mean[j], 1));
        return RowProducts.times(RowProducts.lowerRows(root.inverse(), mean.length), centred);
    }

    /** Returns the squared length of one whitened point, or some value above {@code limit} if it is longer. */
    public double squaredDistance(double[] point, double limit) {
        double total = 0;
        for (int a = 0; a < mean.length && total <= limit; a++) {
            double z = 0;
            for (int b = 0; b <= a; b++) z += root.inverse()[a * mean.length + b] * (point[b] - mean[b]);
            total += z * z;
        }
        return total;
    }
}
