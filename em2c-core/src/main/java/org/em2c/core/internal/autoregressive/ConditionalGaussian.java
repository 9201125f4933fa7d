package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * The law of one standardised coordinate given those before it. Polynomials see each coordinate clipped to its range,
 * so they stay bounded far from the data.
 *
 * @param coordinate which coordinate of the group this is
 * @param low where this coordinate is clipped below, for the polynomials of later ones
 * @param high where it is clipped above
 * @param slopes the linear part of the mean, with one entry for each earlier coordinate
 * @param shift the polynomial part of the mean
 * @param logScale the log of the standard deviation
 * @param skew how much the upper tail is stretched and the lower one shortened, between −1 and 1
 */
public record ConditionalGaussian(
        int coordinate, double low, double high, double[] slopes, List<Term> shift, List<Term> logScale, double skew) {
    /** The scale stays within e to plus or minus this, so that no density overflows far from the data. */
    private static final double LARGEST_LOG_SCALE = 40;

    /**
     * A monomial.
     *
     * @param coefficient its coefficient
     * @param factors the places in the order of the coordinates that it multiplies; none for a constant
     */
    public record Term(double coefficient, int[] factors) {
        /** Returns the product of the factors but the one at {@code skipped}, times the coefficient. */
        double[] values(double[][] clipped, int size, int skipped) {
            double[] row = VectorOps.filled(size, coefficient);
            for (int f = 0; f < factors.length; f++) {
                if (f == skipped) continue;
                double[] factor = clipped[factors[f]];
                for (int i = 0; i < size; i++) row[i] *= factor[i];
            }
            return row;
        }
    }

    /** Returns whether the standard deviation is a constant. */
    boolean hasConstantScale() {
        return logScale.size() == 1 && logScale.get(0).factors().length == 0;
    }

    /** Returns how many terms there are beyond those of a plain Gaussian. */
    int extraTerms() {
        return shift.size() + logScale.size() - (skew == 0 ? 1 : 0);
    }

    ConditionalGaussian withSkew(double value) {
        return new ConditionalGaussian(coordinate, low, high, slopes, shift, logScale, value);
    }

    double[] clip(double[] values) {
        double[] row = new double[values.length];
        for (int i = 0; i < row.length; i++) row[i] = Math.max(low, Math.min(high, values[i]));
        return row;
    }

    double[] means(double[][] u, double[][] clipped, int size) {
        double[] row = sum(shift, clipped, size);
        for (int q = 0; q < slopes.length; q++) VectorOps.add(row, slopes[q], u[q]);
        return row;
    }

    double[] logScales(double[][] clipped, int size) {
        double[] row = sum(logScale, clipped, size);
        for (int i = 0; i < size; i++) row[i] = clamp(row[i], -LARGEST_LOG_SCALE, LARGEST_LOG_SCALE);
        return row;
    }

    /** Adds {@code weights} times the derivatives of a polynomial to the rows of the coordinates that it reads. */
    static void addDerivatives(List<Term> terms, double[][] u, double[][] clipped, double[] weights, double[][] into) {
        for (Term term : terms) {
            for (int f = 0; f < term.factors().length; f++) {
                int q = term.factors()[f];
                double[] others = term.values(clipped, weights.length, f);
                for (int i = 0; i < weights.length; i++)
                    into[q][i] += u[q][i] == clipped[q][i] ? weights[i] * others[i] : 0;
            }
        }
    }

    /** Returns whether the numbers are finite, and read only the coordinates before a place in the order. */
    boolean fits(int place) {
        return slopes.length == place
                && low <= high
                && Math.abs(skew) < 1
                && !logScale.isEmpty()
                && Arrays.stream(slopes).allMatch(Double::isFinite)
                && Stream.concat(shift.stream(), logScale.stream())
                        .allMatch(term -> Double.isFinite(term.coefficient())
                                && Arrays.stream(term.factors()).allMatch(q -> q >= 0 && q < place));
    }

    private static double[] sum(List<Term> terms, double[][] clipped, int size) {
        double[] row = new double[size];
        for (Term term : terms) VectorOps.add(row, 1, term.values(clipped, size, -1));
        return row;
    }
}
