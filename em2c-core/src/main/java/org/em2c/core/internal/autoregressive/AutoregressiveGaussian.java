package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.em2c.core.internal.numerics.LinearAlgebra;
import org.em2c.core.internal.numerics.RowProducts;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.internal.sparse.DependenceGraph;

/**
 * An autoregressive Gaussian: in some order, each coordinate is normal given those before it, with a polynomial mean
 * and log scale, and perhaps a skew and heavy tails. That covers bananas, funnels and hierarchies. It is a map between
 * points and standard normal latent points.
 */
final class AutoregressiveGaussian {
    private static final double[] NO_SCALES = {};

    private final Standardisation frame;
    private final List<ConditionalGaussian> conditionals;
    private final double[][] denseSlopes;

    /** Whether a polynomial reads the coordinate at each place. */
    private final boolean[] isRead;

    /** 1/σ of each conditional whose scale is constant. */
    private final double[] inverseScales;

    private final double fixedLogVolume;

    /** Mapped points, and the log determinant of the derivative of each point by its latent point. */
    record Image(double[][] rows, double[] logVolume) {}

    /** Takes the law of each coordinate of a frame, in order. */
    AutoregressiveGaussian(Standardisation frame, List<ConditionalGaussian> conditionals) {
        this.frame = frame;
        this.conditionals = List.copyOf(conditionals);
        denseSlopes =
                conditionals.stream().map(ConditionalGaussian::denseSlopes).toArray(double[][]::new);
        isRead = new boolean[conditionals.size()];
        inverseScales = conditionals.stream()
                .mapToDouble(law -> 1 / law.constantScale())
                .toArray();
        double total = frame.logVolume();
        for (ConditionalGaussian law : conditionals) {
            if (law.extraTerms() > 0) law.polynomialParents().forEach(q -> isRead[q] = true);
            if (law.hasConstantScale()) total += law.logScale().get(0).coefficient();
        }
        fixedLogVolume = total;
    }

    /** Returns the plain Gaussian of a whitening. */
    static AutoregressiveGaussian linear(Whitening whitening) {
        return linear(whitening, IntStream.range(0, whitening.dimension()).toArray(), whitening.root());
    }

    /**
     * Returns the plain Gaussian of a whitening, given the root of its covariance with the coordinates in some order.
     */
    static AutoregressiveGaussian linear(Whitening whitening, int[] order, LinearAlgebra.Root root) {
        int d = order.length;
        Standardisation frame = Standardisation.of(whitening);
        List<ConditionalGaussian> conditionals = new ArrayList<>();
        for (int p = 0; p < d; p++) {
            double scale = root.lower()[p * d + p] / frame.sd()[order[p]];
            double[] slopes = new double[p];
            for (int q = 0; q < p; q++) slopes[q] = -root.inverse()[p * d + q] * frame.sd()[order[q]] * scale;
            conditionals.add(ConditionalGaussian.linear(order[p], null, slopes, log(scale)));
        }
        return new AutoregressiveGaussian(frame, conditionals);
    }

    Standardisation frame() {
        return frame;
    }

    List<ConditionalGaussian> conditionals() {
        return conditionals;
    }

    /** Returns the mean and covariance by which coordinates are standardised. */
    Whitening whitening() {
        return frame.dense();
    }

    int dimension() {
        return conditionals.size();
    }

    int[] order() {
        return conditionals.stream().mapToInt(ConditionalGaussian::coordinate).toArray();
    }

    int extraTerms() {
        int total = 0;
        for (ConditionalGaussian conditional : conditionals) total += conditional.extraTerms();
        return total;
    }

    /** Returns whether it is sparse, and in so many dimensions that nothing is to be done with a dense matrix. */
    boolean isLarge() {
        return frame.whitening() == null && dimension() > AutoregressiveFamily.MOST_DENSE;
    }

    /** Returns the order and the parents of a sparse component. */
    DependenceGraph graph() {
        return new DependenceGraph(
                order(),
                conditionals.stream()
                        .map(law -> IntStream.range(0, law.slopes().length)
                                .map(law::parent)
                                .toArray())
                        .toArray(int[][]::new),
                true);
    }

    /** Returns, for each conditional, the dot products of its own row with the row of each of its parents. */
    double[][] dotsWithParents(double[][] own, double[][] rows) {
        if (hasDenseSlopes()) return RowProducts.dots(own, rows);
        double[][] dots = new double[own.length][];
        for (int p = 0; p < dots.length; p++) {
            ConditionalGaussian law = conditionals.get(p);
            dots[p] = new double[law.slopes().length];
            for (int a = 0; a < dots[p].length; a++) dots[p][a] = VectorOps.dot(own[p], rows[law.parent(a)]);
        }
        return dots;
    }

    boolean hasDenseSlopes() {
        return Arrays.stream(denseSlopes).anyMatch(slopes -> slopes.length > 0);
    }

    /** Returns the points standardised, with their coordinates in order. */
    double[][] standardise(double[][] x) {
        return inOrder(frame.toStandard(x));
    }

    /** Returns the part of each coordinate's mean that is due to its dense slopes. */
    double[][] denseMeans(double[][] u) {
        return RowProducts.times(Arrays.copyOf(denseSlopes, u.length), u);
    }

    Image toLatent(double[][] x) {
        LogProduct volume = new LogProduct(x[0].length, fixedLogVolume);
        double[][] z = toLatent(standardise(x), p -> volume);
        return new Image(z, volume.logs());
    }

    /** Returns the log density of each conditional at the points, up to a constant that the frame sets. */
    double[][] logConditionals(double[][] x) {
        List<LogProduct> volumes = conditionals.stream()
                .map(law -> new LogProduct(
                        x[0].length,
                        law.hasConstantScale() ? law.logScale().get(0).coefficient() : 0))
                .toList();
        double[][] rows = toLatent(standardise(x), volumes::get);
        Arrays.setAll(
                rows,
                p -> VectorOps.along(
                        VectorOps.scaled(volumes.get(p).logs(), 0, -1), -0.5, VectorOps.product(rows[p], rows[p])));
        return rows;
    }

    /** Returns the squared length of the first so many latent coordinates of each point, which is cheap for a few. */
    double[] leadingRadii(double[][] x, int count) {
        LogProduct unused = new LogProduct(x[0].length, 0);
        return Rows.squaredNorms(toLatent(frame.toStandard(x, Arrays.copyOf(order(), count)), p -> unused));
    }

    /** Returns a number that the log volume of no point falls below. */
    double leastLogVolume() {
        double total = frame.logVolume();
        for (ConditionalGaussian law : conditionals) total += law.leastLogSlope(conditionals);
        return total;
    }

    /** Takes the standardised coordinates of all places, or of the first few. */
    private double[][] toLatent(double[][] u, IntFunction<LogProduct> volumes) {
        int size = u[0].length;
        double[][] clipped = clip(u);
        double[][] z = denseMeans(u);
        for (int p = 0; p < z.length; p++) {
            ConditionalGaussian law = conditionals.get(p);
            double[] scales = law.hasConstantScale() && law.pull().isEmpty() ? NO_SCALES : law.scales(clipped, size),
                    residuals = z[p],
                    own = u[p];
            law.addMean(residuals, u, clipped, scales);
            if (scales.length == 0) subtractAndScale(own, residuals, inverseScales[p]);
            else subtractAndDivide(own, residuals, scales);
            z[p] = law.shape().invert(residuals);
            volumes.apply(p).multiply(law, scales, z[p], residuals);
        }
        return z;
    }

    Image fromLatent(double[][] z) {
        int size = z[0].length;
        double[][] u = new double[z.length][size];
        double[][] clipped = new double[z.length][];
        double[][] byCoordinate = new double[z.length][];
        LogProduct volume = new LogProduct(size, fixedLogVolume);
        for (int p = 0; p < z.length; p++) {
            // The coordinates before a block act on it through one matrix product, and those within it one by one.
            int first = p - p % RowProducts.BLOCK, end = Math.min(z.length, first + RowProducts.BLOCK);
            if (p == first && denseSlopes[p].length > 0)
                RowProducts.add(Arrays.copyOfRange(u, p, end), Arrays.copyOfRange(denseSlopes, p, end), u, 0, p);
            for (int q = denseSlopes[first].length; q < denseSlopes[p].length; q++)
                VectorOps.add(u[p], denseSlopes[p][q], u[q]);
            ConditionalGaussian law = conditionals.get(p);
            double[] scales = law.scales(clipped, size), residuals = law.shape().apply(z[p]), own = u[p];
            law.addMean(own, u, clipped, scales);
            for (int i = 0; i < size; i++) own[i] += scales[i] * residuals[i];
            volume.multiply(law, scales, z[p], residuals);
            clipped[p] = isRead[p] ? law.clip(own) : own;
            byCoordinate[law.coordinate()] = own;
        }
        return new Image(frame.fromStandard(byCoordinate), volume.logs());
    }

    double[] logDensity(double[][] x) {
        return logDensity(toLatent(x));
    }

    /** Returns the log density at the points whose latent image is given. */
    static double[] logDensity(Image latent) {
        double[] values = VectorOps.scaled(Rows.squaredNorms(latent.rows()), -latent.rows().length * LOG_2PI, -0.5);
        VectorOps.add(values, -1, latent.logVolume());
        return values;
    }

    /** Turns the gradient of a log density at x into that of the same law in latent space, at x's latent point z. */
    double[][] pullBack(double[][] x, double[][] z, double[][] gradient) {
        int size = x[0].length;
        double[][] u = standardise(x);
        double[][] clipped = clip(u);
        double[][] slope = inOrder(frame.pullBack(gradient));
        double[][] pulled = new double[x.length][];
        for (int p = x.length - 1; p >= 0; p--) {
            int first = p - p % RowProducts.BLOCK, end = Math.min(x.length, first + RowProducts.BLOCK);
            for (int q = denseSlopes[first].length; q < denseSlopes[p].length; q++)
                VectorOps.add(slope[q], denseSlopes[p][q], slope[p]);
            ConditionalGaussian law = conditionals.get(p);
            double[] scales = law.scales(clipped, size), residuals = law.shape().apply(z[p]);
            law.passBack(slope[p], residuals, scales, u, clipped, slope);
            pulled[p] = VectorOps.product(slope[p], scales);
            law.shape().pullBack(z[p], residuals, pulled[p]);
            if (p == first && denseSlopes[p].length > 0)
                RowProducts.add(
                        Arrays.copyOf(slope, p),
                        RowProducts.transposed(Arrays.copyOfRange(denseSlopes, p, end), p),
                        Arrays.copyOfRange(slope, p, end),
                        0,
                        end - p);
        }
        return pulled;
    }

    /** Turns means into standardised residuals. */
    private static void subtractAndScale(double[] values, double[] means, double factor) {
        for (int i = 0; i < means.length; i++) means[i] = (values[i] - means[i]) * factor;
    }

    private static void subtractAndDivide(double[] values, double[] means, double[] scales) {
        for (int i = 0; i < means.length; i++) means[i] = (values[i] - means[i]) / scales[i];
    }

    private double[][] inOrder(double[][] rows) {
        double[][] ordered = new double[rows.length][];
        Arrays.setAll(ordered, p -> rows[conditionals.get(p).coordinate()]);
        return ordered;
    }

    double[][] clip(double[][] u) {
        double[][] clipped = new double[u.length][];
        Arrays.setAll(clipped, p -> isRead[p] ? conditionals.get(p).clip(u[p]) : u[p]);
        return clipped;
    }
}
