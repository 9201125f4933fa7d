package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Optional;
import org.em2c.core.internal.numerics.LinearAlgebra;
import org.em2c.core.internal.numerics.RowProducts;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;

/**
 * A Gaussian that has been moved from an earlier one towards a sample's mean and covariance. The changes of mean, scale
 * and correlation are each shrunk by their own sampling noise, as by James and Stein, so that a small sample does not
 * spoil a good fit.
 *
 * @param whitening the mean and covariance
 * @param degreesOfFreedom how many numbers they took from the sample
 */
record ShrunkFit(Whitening whitening, double degreesOfFreedom) {
    /** The variance of a sample needs this effective size. */
    private static final double LEAST_ESS = 3;

    /** The most by which one fit divides a variance. */
    static final double LEAST_VARIANCE = 1e-12;

    static ShrunkFit of(Whitening previous, WeightedSample sample) {
        int d = previous.dimension();
        double n = sample.effective();
        ShrunkFit unchanged = new ShrunkFit(previous, 0);
        if (!(n >= LEAST_ESS)) return unchanged;
        double[][] z = previous.whiten(sample.x());
        double[] shift = new double[d];
        double[] logVariance = new double[d];
        double[] correlation = new double[d * d];
        double spread = 0, signal = 0, noise = 0;
        for (int a = 0; a < d; a++) {
            shift[a] = sample.mean(z[a]);
            z[a] = VectorOps.scaled(z[a], shift[a], 1);
            double variance = Math.max(LEAST_VARIANCE, sample.mean(VectorOps.product(z[a], z[a])));
            spread += variance;
            logVariance[a] = log(variance * n / (n - 2));
            z[a] = VectorOps.scaled(z[a], 0, 1 / Math.sqrt(variance));
        }
        double[][] dots = RowProducts.dots(Rows.weighted(z, sample.weights()), z);
        for (int a = 0; a < d; a++) {
            for (int b = 0; b < a; b++) {
                double r = dots[a][b];
                correlation[a * d + b] = correlation[b * d + a] = r;
                signal += r * r;
                noise += square(1 - r * r) / (n - 1);
            }
        }
        double ofShift = keptShare(VectorOps.dot(shift, shift), spread / n);
        double ofScale = keptShare(VectorOps.dot(logVariance, logVariance), 2 * d / (n - 2));
        double ofCorrelation = keptShare(signal, noise) * n / (n + d);
        for (int i = 0; i < correlation.length; i++)
            correlation[i] = i % (d + 1) == 0 ? 1 : ofCorrelation * correlation[i];
        double freedom = d * (ofShift + ofScale + ofCorrelation * (d - 1) / 2);
        return LinearAlgebra.cholesky(correlation, d)
                .flatMap(inner -> moved(
                        previous,
                        VectorOps.scaled(shift, 0, ofShift),
                        VectorOps.exponentials(logVariance, ofScale / 2),
                        inner.lower()))
                .map(whitening -> new ShrunkFit(whitening, freedom))
                .orElse(unchanged);
    }

    /** Returns the positive-part James–Stein factor, from a squared change and what chance alone would give. */
    static double keptShare(double signal, double noise) {
        return signal > noise ? 1 - noise / signal : 0;
    }

    /** Returns the Gaussian with a given mean, scales and root of the correlation matrix in whitened coordinates. */
    private static Optional<Whitening> moved(Whitening previous, double[] shift, double[] scales, double[] lower) {
        int d = previous.dimension();
        double[][] old = previous.axes();
        double[] centre = previous.mean().clone();
        for (int a = 0; a < d; a++) {
            VectorOps.add(centre, shift[a], old[a]);
            old[a] = VectorOps.scaled(old[a], 0, scales[a]);
        }
        double[][] axes = RowProducts.times(RowProducts.transposed(RowProducts.lowerRows(lower, d), d), old);
        return Whitening.spanned(centre, axes);
    }
}
