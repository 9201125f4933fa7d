package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.Arrays;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.RowProducts;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.jspecify.annotations.Nullable;

/**
 * The affine map to the coordinates u that the conditionals of a component are written in. Usually each coordinate is
 * centred and scaled. With a rotation Q, u is Q times the whitened point.
 *
 * @param mean the centre
 * @param sd the scale of each coordinate
 * @param whitening the centre with a whole covariance, or null in so many dimensions that none is kept
 * @param rotation the rows of Q, which needs a whitening; or null
 */
record Standardisation(double[] mean, double[] sd, @Nullable Whitening whitening, double @Nullable [][] rotation) {

    static Standardisation of(Whitening whitening) {
        return of(whitening, null);
    }

    static Standardisation of(Whitening whitening, double @Nullable [][] rotation) {
        double[] sd = new double[whitening.dimension()];
        Arrays.setAll(sd, whitening::sd);
        return new Standardisation(whitening.mean(), sd, whitening, rotation);
    }

    static Standardisation diagonal(double[] mean, double[] sd) {
        return new Standardisation(mean, sd, null, null);
    }

    /** Returns the whitening, or the diagonal one if none is kept. */
    Whitening dense() {
        return whitening == null ? Whitening.diagonal(new Moments(mean, sd)) : whitening;
    }

    /** Returns the log determinant of the derivative of x by u. */
    double logVolume() {
        if (rotation != null) return dense().logVolume();
        double total = 0;
        for (double scale : sd) total += log(scale);
        return total;
    }

    double[][] toStandard(double[][] x) {
        if (rotation != null) return RowProducts.times(rotation, dense().whiten(x));
        double[][] u = new double[x.length][];
        Arrays.setAll(u, j -> VectorOps.scaled(x[j], mean[j], 1 / sd[j]));
        return u;
    }

    /** Returns only some of the standardised coordinates. */
    double[][] toStandard(double[][] x, int[] coordinates) {
        double[][] all = rotation == null ? null : toStandard(x), u = new double[coordinates.length][];
        Arrays.setAll(u, p -> {
            int j = coordinates[p];
            return all == null ? VectorOps.scaled(x[j], mean[j], 1 / sd[j]) : all[j];
        });
        return u;
    }

    double[][] fromStandard(double[][] u) {
        double[][] centred = rotation == null
                ? u
                : RowProducts.times(lower(), RowProducts.times(RowProducts.transposed(rotation, u.length), u));
        double[][] x = new double[u.length][];
        for (int j = 0; j < x.length; j++) {
            x[j] = VectorOps.filled(u[j].length, mean[j]);
            VectorOps.add(x[j], rotation == null ? sd[j] : 1, centred[j]);
        }
        return x;
    }

    /** Turns derivatives by x into derivatives by u. */
    double[][] pullBack(double[][] gradient) {
        if (rotation != null)
            return RowProducts.times(
                    rotation, RowProducts.times(RowProducts.transposed(lower(), mean.length), gradient));
        double[][] pulled = new double[gradient.length][];
        Arrays.setAll(pulled, j -> VectorOps.scaled(gradient[j], 0, sd[j]));
        return pulled;
    }

    private double[][] lower() {
        return RowProducts.lowerRows(dense().root().lower(), mean.length);
    }
}
