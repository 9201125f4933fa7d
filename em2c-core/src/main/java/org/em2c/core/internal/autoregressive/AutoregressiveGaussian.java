package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.core.internal.numerics.LinearAlgebra;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;

/**
 * An autoregressive Gaussian: in some order, each coordinate is normal given those before it, with a polynomial mean
 * and log scale, and perhaps a skew. That covers bananas and funnels. It is a map between points and standard normal
 * latent points.
 *
 * @param whitening the mean and covariance, by which coordinates are standardised
 * @param conditionals the law of each coordinate, in order
 */
record AutoregressiveGaussian(Whitening whitening, List<ConditionalGaussian> conditionals) {
    /** Mapped points, and the log determinant of the derivative of each point by its latent point. */
    record Image(double[][] rows, double[] logVolume) {}

    /** Returns the plain Gaussian of a whitening. */
    static AutoregressiveGaussian linear(Whitening whitening) {
        return linear(whitening, IntStream.range(0, whitening.dimension()).toArray(), whitening.root());
    }

    /**
     * Returns the plain Gaussian of a whitening, given the root of its covariance with the coordinates in some order.
     */
    static AutoregressiveGaussian linear(Whitening whitening, int[] order, LinearAlgebra.Root root) {
        int d = order.length;
        List<ConditionalGaussian> conditionals = new ArrayList<>();
        for (int p = 0; p < d; p++) {
            double scale = root.lower()[p * d + p] / whitening.sd(order[p]);
            double[] slopes = new double[p];
            for (int q = 0; q < p; q++) slopes[q] = -root.inverse()[p * d + q] * whitening.sd(order[q]) * scale;
            conditionals.add(new ConditionalGaussian(
                    order[p],
                    0,
                    0,
                    slopes,
                    List.of(),
                    List.of(new ConditionalGaussian.Term(log(scale), new int[0])),
                    0));
        }
        return new AutoregressiveGaussian(whitening, conditionals);
    }

    int dimension() {
        return whitening.dimension();
    }

    int[] order() {
        return conditionals.stream().mapToInt(ConditionalGaussian::coordinate).toArray();
    }

    int extraTerms() {
        int total = 0;
        for (ConditionalGaussian conditional : conditionals) total += conditional.extraTerms();
        return total;
    }

    /** Returns the points standardised, with their coordinates in order. */
    double[][] standardise(double[][] x) {
        double[][] u = new double[x.length][];
        for (int p = 0; p < u.length; p++) {
            int j = conditionals.get(p).coordinate();
            u[p] = VectorOps.scaled(x[j], whitening.mean()[j], 1 / whitening.sd(j));
        }
        return u;
    }

    Image toLatent(double[][] x) {
        int size = x[0].length;
        double[][] u = standardise(x);
        double[][] clipped = clip(u);
        double[][] z = new double[x.length][];
        double[] logVolume = VectorOps.filled(size, fixedLogVolume());
        for (int p = 0; p < z.length; p++) {
            ConditionalGaussian law = conditionals.get(p);
            double[] residual = law.means(u, clipped, size);
            VectorOps.add(residual, -1, u[p]);
            z[p] = SkewMap.invert(law.skew(), rescale(law, clipped, residual, -1, logVolume));
            SkewMap.addLogSlopes(law.skew(), z[p], logVolume);
        }
        return new Image(z, logVolume);
    }

    Image fromLatent(double[][] z) {
        int size = z[0].length;
        boolean nonlinear = extraTerms() > 0;
        double[][] u = new double[z.length][];
        double[][] clipped = new double[z.length][];
        double[][] x = new double[z.length][];
        double[] logVolume = VectorOps.filled(size, fixedLogVolume());
        for (int p = 0; p < z.length; p++) {
            ConditionalGaussian law = conditionals.get(p);
            u[p] = law.means(u, clipped, size);
            VectorOps.add(u[p], 1, rescale(law, clipped, SkewMap.apply(law.skew(), z[p]), 1, logVolume));
            SkewMap.addLogSlopes(law.skew(), z[p], logVolume);
            clipped[p] = nonlinear ? law.clip(u[p]) : u[p];
            x[law.coordinate()] = VectorOps.filled(size, whitening.mean()[law.coordinate()]);
            VectorOps.add(x[law.coordinate()], whitening.sd(law.coordinate()), u[p]);
        }
        return new Image(x, logVolume);
    }

    double[] logDensity(double[][] x) {
        Image image = toLatent(x);
        double[] values = VectorOps.scaled(Rows.squaredNorms(image.rows()), -dimension() * LOG_2PI, -0.5);
        VectorOps.add(values, -1, image.logVolume());
        return values;
    }

    /** Turns the gradient of a log density at x into that of the same law in latent space, at x's latent point z. */
    double[][] pullBack(double[][] x, double[][] z, double[][] gradient) {
        int size = x[0].length;
        double[][] u = standardise(x);
        double[][] clipped = clip(u);
        double[][] slope = new double[x.length][];
        Arrays.setAll(
                slope,
                p -> VectorOps.scaled(
                        gradient[conditionals.get(p).coordinate()],
                        0,
                        whitening.sd(conditionals.get(p).coordinate())));
        for (int p = x.length - 1; p >= 0; p--) {
            ConditionalGaussian law = conditionals.get(p);
            for (int q = 0; q < p; q++) VectorOps.add(slope[q], law.slopes()[q], slope[p]);
            ConditionalGaussian.addDerivatives(law.shift(), u, clipped, slope[p], slope);
            slope[p] = VectorOps.product(slope[p], VectorOps.exponentials(law.logScales(clipped, size), 1));
            // The log scale moves the point by its residual, and the log volume by 1.
            ConditionalGaussian.addDerivatives(
                    law.logScale(),
                    u,
                    clipped,
                    VectorOps.scaled(VectorOps.product(slope[p], SkewMap.apply(law.skew(), z[p])), -1, 1),
                    slope);
            SkewMap.pullBack(law.skew(), z[p], slope[p]);
        }
        return slope;
    }

    /** Returns sign × values × scale^sign, and adds a log scale that varies to the log volume. */
    private static double[] rescale(
            ConditionalGaussian law, double[][] clipped, double[] values, int sign, double[] logVolume) {
        if (law.hasConstantScale())
            return VectorOps.scaled(
                    values, 0, sign * exp(sign * law.logScale().get(0).coefficient()));
        double[] logScales = law.logScales(clipped, values.length);
        VectorOps.add(logVolume, 1, logScales);
        return VectorOps.scaled(VectorOps.product(values, VectorOps.exponentials(logScales, sign)), 0, sign);
    }

    private double fixedLogVolume() {
        double total = 0;
        for (ConditionalGaussian law : conditionals)
            total += log(whitening.sd(law.coordinate()))
                    + (law.hasConstantScale() ? law.logScale().get(0).coefficient() : 0);
        return total;
    }

    private double[][] clip(double[][] u) {
        if (extraTerms() == 0) return u;
        double[][] clipped = new double[u.length][];
        Arrays.setAll(clipped, p -> conditionals.get(p).clip(u[p]));
        return clipped;
    }
}
