package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.RowProducts;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;

/**
 * Fits a component whose bends, funnels and skews lie along no axis. The whitened coordinates are turned two at a time,
 * as in Jacobi's method. First each is made as far from normal as can be, which is independent component analysis and
 * separates what is unrelated. Then each pair that still depends on each other is turned until one of them is most
 * nearly a parabola in the other.
 */
final class RotatedFit {
    /** The time grows with the square of the dimension, and so does the number of angles that the points must fix. */
    private static final int MOST_COORDINATES = 32;

    /** The effective size that is needed for each coordinate. */
    private static final double ESS_PER_COORDINATE = 12;

    /** The most points that choose the angles. More would only take time. */
    private static final int MOST_POINTS = 3000;

    /** A sample is turned if a χ² statistic of its skewness and kurtosis is so many times what chance gives. */
    private static final double LEAST_EVIDENCE = 4;

    /** The most sweeps over all pairs. A sweep that turns no pair by this tangent of a half angle is the last. */
    private static final int SWEEPS = 6;

    private static final double LEAST_TURN = 0.01;

    /** The angles that are tried in a quarter turn, and how often the best is then bisected. */
    private static final int ANGLES = 12, BISECTIONS = 6;

    /** A pair depends on each other if the squares of its two mixed third moments sum to this. */
    private static final double LEAST_DEPENDENCE = 0.1;

    /** Whitened coordinates count for at most this, so that fourth moments do not rest on a few points. */
    private static final double LARGEST = 6;

    private final double[][] y;
    private final double[][] rotation;
    private final double[] weights;

    private RotatedFit(double[][] whitened, double[] weights) {
        this.weights = weights;
        y = whitened;
        rotation = new double[y.length][y.length];
        for (int j = 0; j < y.length; j++) rotation[j][j] = 1;
    }

    static double angles(int dimension) {
        return dimension * (dimension - 1) / 2.0;
    }

    /** Returns the fit, or nothing if the sample is too small or too near a normal one. */
    static Optional<AutoregressiveGaussian> of(Whitening whitening, WeightedSample sample) {
        int d = sample.dimension();
        if (d < 3 || d > MOST_COORDINATES || sample.effective() < ESS_PER_COORDINATE * d) return Optional.empty();
        double[][] z = whitening.whiten(sample.x());
        if (!isFarFromNormal(z, sample)) return Optional.empty();
        int stride = (sample.size() + MOST_POINTS - 1) / MOST_POINTS;
        int[] few =
                IntStream.iterate(0, i -> i < sample.size(), i -> i + stride).toArray();
        RotatedFit fit = new RotatedFit(Rows.select(z, few), sample.select(few).weights());
        fit.standardise();
        for (int sweep = 0; sweep < SWEEPS && fit.sweep(moments -> moments::nonNormality); ) sweep++;
        fit.sweep(RotatedFit::parabola);
        WeightedSample turned =
                new WeightedSample(RowProducts.times(fit.rotation, z), sample.weights(), sample.effective());
        Whitening unit = Whitening.diagonal(new Moments(new double[d], VectorOps.filled(d, 1)));
        return Optional.of(new AutoregressiveGaussian(
                Standardisation.of(whitening, fit.rotation),
                PolynomialFit.fit(unit, PolynomialFit.order(unit, turned), turned)
                        .conditionals()));
    }

    /** Tests Móri's vector of skewness, E|z|²z, and Mardia's kurtosis, E|z|⁴, which no rotation changes. */
    private static boolean isFarFromNormal(double[][] z, WeightedSample sample) {
        int d = z.length;
        double[] radii = Rows.squaredNorms(z);
        double[] centred = VectorOps.scaled(radii, sample.mean(radii), 1);
        double skewness = 0;
        for (double[] row : z) skewness += square(sample.mean(VectorOps.product(centred, row))) / (2 * (d + 2));
        double kurtosis = square(sample.mean(VectorOps.product(centred, centred)) - 2 * d) / (8 * d * (d + 2));
        return sample.effective() * (skewness + kurtosis) > LEAST_EVIDENCE * (d + 1);
    }

    /** Centres the rows, and draws in the farthest points. */
    private void standardise() {
        Arrays.setAll(y, j -> VectorOps.scaled(y[j], VectorOps.dot(weights, y[j]), 1));
        double[] limits = Arrays.stream(Rows.squaredNorms(y))
                .map(radius -> Math.min(1, (LARGEST + Math.sqrt(y.length)) / Math.sqrt(radius)))
                .toArray();
        Arrays.setAll(y, j -> VectorOps.product(y[j], limits));
    }

    /** How good the direction (c, s) is for the first of a pair. */
    private interface Contrast {
        double at(double c, double s);
    }

    /**
     * Only a pair that depends on each other may turn, since two unrelated skewed coordinates look bent once they are
     * mixed.
     */
    private static Contrast parabola(PairMoments moments) {
        if (square(moments.third[1]) + square(moments.third[2]) < LEAST_DEPENDENCE) return (c, s) -> 0;
        return (c, s) -> Math.max(moments.bend(c, s), moments.bend(-s, c));
    }

    /** Turns each pair to its best angle. Returns whether any moved much. */
    private boolean sweep(Function<PairMoments, Contrast> contrasts) {
        boolean moved = false;
        for (int a = 0; a < y.length; a++) {
            for (int b = 0; b < a; b++) {
                Contrast contrast = contrasts.apply(PairMoments.of(y[a], y[b], weights));
                // An angle is 2 atan(t), whose sine and cosine are rational in t.
                double t =
                        best(half -> contrast.at((1 - half * half) / (1 + half * half), 2 * half / (1 + half * half)));
                if (t == 0) continue;
                turn(y, a, b, t);
                turn(rotation, a, b, t);
                moved |= Math.abs(t) > LEAST_TURN;
            }
        }
        return moved;
    }

    /** Returns the t at which a function is highest, within 45° either way. */
    private static double best(DoubleUnaryOperator value) {
        double limit = Math.sqrt(2) - 1;
        double best = 0, step = 2 * limit / ANGLES;
        for (int k = 0; k <= ANGLES; k++) best = higher(value, best, k * step - limit);
        for (int k = 0; k < BISECTIONS; k++) {
            step /= 2;
            best = higher(value, best, higher(value, best - step, best + step));
        }
        return best;
    }

    private static double higher(DoubleUnaryOperator value, double first, double second) {
        return value.applyAsDouble(second) > value.applyAsDouble(first) ? second : first;
    }

    private static void turn(double[][] rows, int a, int b, double t) {
        double c = (1 - t * t) / (1 + t * t), s = 2 * t / (1 + t * t);
        double[] first = VectorOps.along(VectorOps.scaled(rows[a], 0, c), s, rows[b]);
        rows[b] = VectorOps.along(VectorOps.scaled(rows[b], 0, c), -s, rows[a]);
        rows[a] = first;
    }

    /** The moments E[aⁿ⁻ᵏbᵏ] of two centred rows for n = 2, 3 and 4, from which those of any rotation follow. */
    private record PairMoments(double[] second, double[] third, double[] fourth) {
        static PairMoments of(double[] a, double[] b, double[] weights) {
            double[] aa = VectorOps.product(a, a), ab = VectorOps.product(a, b), bb = VectorOps.product(b, b);
            double[] waa = VectorOps.product(weights, aa), wbb = VectorOps.product(weights, bb);
            return new PairMoments(
                    new double[] {VectorOps.dot(weights, aa), VectorOps.dot(weights, ab), VectorOps.dot(weights, bb)},
                    new double[] {
                        VectorOps.dot(waa, a), VectorOps.dot(waa, b), VectorOps.dot(wbb, a), VectorOps.dot(wbb, b)
                    },
                    new double[] {
                        VectorOps.dot(waa, aa),
                        VectorOps.dot(waa, ab),
                        VectorOps.dot(waa, bb),
                        VectorOps.dot(wbb, ab),
                        VectorOps.dot(wbb, bb)
                    });
        }

        /** Returns the sum of the two negentropies by their cumulants (Comon, 1994). */
        double nonNormality(double c, double s) {
            return negentropy(c, s) + negentropy(-s, c);
        }

        /** Returns the share of the variance across the direction that a parabola along it explains. */
        double bend(double c, double s) {
            double along = variance(c, s), across = variance(-s, c), cube = cube(c, s);
            double linear = c * s * (second[2] - second[0]) + (c * c - s * s) * second[1];
            double squareByAcross = -s * (c * c * third[0] + 2 * c * s * third[1] + s * s * third[2])
                    + c * (c * c * third[1] + 2 * c * s * third[2] + s * s * third[3]);
            return square(squareByAcross - cube * linear / along)
                    / (fourthPower(c, s) - along * along - cube * cube / along)
                    / (across - linear * linear / along);
        }

        private double negentropy(double c, double s) {
            double variance = variance(c, s);
            return square(cube(c, s)) / (variance * variance * variance) / 12
                    + square(fourthPower(c, s) / square(variance) - 3) / 48;
        }

        private double variance(double c, double s) {
            return c * c * second[0] + 2 * c * s * second[1] + s * s * second[2];
        }

        private double cube(double c, double s) {
            return c * c * (c * third[0] + 3 * s * third[1]) + s * s * (3 * c * third[2] + s * third[3]);
        }

        private double fourthPower(double c, double s) {
            return c * c * (c * c * fourth[0] + 4 * c * s * fourth[1] + 6 * s * s * fourth[2])
                    + s * s * s * (4 * c * fourth[3] + s * fourth[4]);
        }
    }
}
