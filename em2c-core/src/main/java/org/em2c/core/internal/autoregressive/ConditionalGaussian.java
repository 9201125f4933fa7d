package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.core.internal.numerics.VectorOps;
import org.jspecify.annotations.Nullable;

/**
 * The law of one standardised coordinate given those before it: a mean, plus a scale σ times a {@link ResidualMap} of a
 * standard normal. Polynomials see each coordinate clipped to its range, so they stay bounded far from the data.
 *
 * <p>With {@code precision} and {@code pull} it is the product of two normal factors, of which the second has a
 * constant variance. That is the law of an effect in a hierarchical model, between its prior and its data.
 *
 * @param coordinate which coordinate of the group this is
 * @param low where this coordinate is clipped below, for the polynomials of later ones
 * @param high where it is clipped above
 * @param slopes the linear part of the mean, with one entry for each parent
 * @param shift the polynomial part of the mean
 * @param logScale the log of σ, before {@code precision} is added
 * @param skew how much the upper tail is stretched and the lower one shortened, between −1 and 1
 * @param parents the places in the order that the slopes belong to, or null for all earlier ones
 * @param tail how heavy both tails are, from 0
 * @param precision what is added to 1/σ²
 * @param pull a polynomial that is added to the mean, times σ²
 */
public record ConditionalGaussian(
        int coordinate,
        double low,
        double high,
        double[] slopes,
        List<Term> shift,
        List<Term> logScale,
        double skew,
        int @Nullable [] parents,
        double tail,
        double precision,
        @Nullable List<Term> pull) {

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

    /** Returns no terms for the files of format 1, which have none. */
    @Override
    public List<Term> pull() {
        return pull == null ? List.of() : pull;
    }

    /** Returns a normal law with a linear mean and a constant scale. */
    static ConditionalGaussian linear(int coordinate, int @Nullable [] parents, double[] slopes, double logScale) {
        return new ConditionalGaussian(
                coordinate,
                0,
                0,
                slopes,
                List.of(),
                List.of(new Term(logScale, new int[0])),
                0,
                parents,
                0,
                0,
                List.of());
    }

    ConditionalGaussian withRange(double least, double greatest) {
        return new ConditionalGaussian(
                coordinate, least, greatest, slopes, shift, logScale, skew, parents, tail, precision, pull);
    }

    ConditionalGaussian withMean(double[] linear, List<Term> polynomial, List<Term> scaled) {
        return new ConditionalGaussian(
                coordinate, low, high, linear, polynomial, logScale, skew, parents, tail, precision, scaled);
    }

    ConditionalGaussian withScale(List<Term> polynomial, double addedPrecision) {
        return new ConditionalGaussian(
                coordinate, low, high, slopes, shift, polynomial, skew, parents, tail, addedPrecision, pull);
    }

    ConditionalGaussian withShape(ResidualMap map) {
        return new ConditionalGaussian(
                coordinate, low, high, slopes, shift, logScale, map.skew(), parents, map.tail(), precision, pull);
    }

    ResidualMap shape() {
        return new ResidualMap(skew, tail);
    }

    /** Returns the slopes if there is one for every earlier coordinate, and otherwise none. */
    double[] denseSlopes() {
        return parents == null ? slopes : new double[0];
    }

    /** Returns the place in the order that a slope belongs to. */
    int parent(int slope) {
        return parents == null ? slope : parents[slope];
    }

    /** Returns whether σ is a constant. */
    boolean hasConstantScale() {
        return logScale.size() == 1 && logScale.get(0).factors().length == 0 && precision == 0;
    }

    /** Returns σ, if it is a constant. */
    double constantScale() {
        return exp(logScale.get(0).coefficient());
    }

    /** Returns how many terms there are beyond those of a plain Gaussian. */
    int extraTerms() {
        int total = logScale.size() - 1 + pull().size();
        for (Term term : shift) total += term.factors().length > 0 ? 1 : 0;
        return total + (skew == 0 ? 0 : 1) + (tail == 0 ? 0 : 1) + (precision == 0 ? 0 : 1);
    }

    /** Returns the places that the polynomials read, with repeats. */
    IntStream polynomialParents() {
        return terms().flatMapToInt(term -> Arrays.stream(term.factors()));
    }

    double[] clip(double[] values) {
        return VectorOps.clamped(values, low, high);
    }

    /** Returns σ at each point. */
    double[] scales(double[][] clipped, int size) {
        if (hasConstantScale()) return VectorOps.filled(size, constantScale());
        double[] sd = VectorOps.exponentials(
                VectorOps.clamped(sum(logScale, clipped, size), -LARGEST_LOG_SCALE, LARGEST_LOG_SCALE), 1);
        if (precision > 0) {
            for (int i = 0; i < size; i++) sd[i] /= Math.sqrt(1 + precision * sd[i] * sd[i]);
        }
        return sd;
    }

    /** Returns a lower bound of the log derivative of this coordinate by its latent one, given the laws in order. */
    double leastLogSlope(List<ConditionalGaussian> laws) {
        double least = 0;
        for (Term term : logScale) {
            double size = Math.abs(term.coefficient);
            for (int q : term.factors) size *= Math.max(-laws.get(q).low, laws.get(q).high);
            least += term.factors.length == 0 ? term.coefficient : -size;
        }
        if (precision > 0) least -= log(1 + precision * exp(2 * least)) / 2;
        return Math.min(least, LARGEST_LOG_SCALE) + (skew == 0 ? 0 : log(1 - Math.abs(skew)));
    }

    /** Adds the mean to a row, but for the part that is due to {@link #denseSlopes}. */
    void addMean(double[] row, double[][] u, double[][] clipped, double[] scales) {
        for (int a = 0; parents != null && a < parents.length; a++) VectorOps.add(row, slopes[a], u[parents[a]]);
        for (Term term : shift) VectorOps.add(row, 1, term.values(clipped, row.length, -1));
        if (!pull().isEmpty()) VectorOps.add(row, 1, pulled(clipped, scales));
    }

    /** Returns the part of the mean that is due to the pull. */
    double[] pulled(double[][] clipped, double[] scales) {
        return VectorOps.product(sum(pull(), clipped, scales.length), VectorOps.product(scales, scales));
    }

    /** Returns the derivative of log σ by the polynomial of the log scale. */
    double[] scaleResponse(double[] scales) {
        double[] row = new double[scales.length];
        for (int i = 0; i < row.length; i++) row[i] = 1 - precision * scales[i] * scales[i];
        return row;
    }

    /**
     * Passes derivatives of a log density in latent space on to the coordinates that this law reads, but for those that
     * are due to {@link #denseSlopes}.
     *
     * @param own the derivative by this coordinate
     * @param residuals its standardised residuals
     */
    void passBack(
            double[] own, double[] residuals, double[] scales, double[][] u, double[][] clipped, double[][] into) {
        for (int a = 0; parents != null && a < parents.length; a++) VectorOps.add(into[parents[a]], slopes[a], own);
        addDerivatives(shift, u, clipped, own, into);
        if (!pull().isEmpty())
            addDerivatives(pull(), u, clipped, VectorOps.product(own, VectorOps.product(scales, scales)), into);
        if (hasConstantScale()) return;
        // Log σ moves the point by its residual and twice its pull, and the log volume by 1.
        double[] moved = VectorOps.product(scales, residuals);
        if (!pull().isEmpty()) VectorOps.add(moved, 2, pulled(clipped, scales));
        addDerivatives(
                logScale,
                u,
                clipped,
                VectorOps.product(VectorOps.scaled(VectorOps.product(own, moved), -1, 1), scaleResponse(scales)),
                into);
    }

    /** Returns whether the numbers are finite, and read only the coordinates before a place in the order. */
    boolean fits(int place) {
        return slopes.length == (parents == null ? place : parents.length)
                && low <= high
                && Math.abs(skew) < 1
                && tail >= 0
                && tail <= ResidualMap.MOST_TAIL
                && precision >= 0
                && Double.isFinite(precision)
                && !logScale.isEmpty()
                && Arrays.stream(slopes).allMatch(Double::isFinite)
                && terms().allMatch(term -> Double.isFinite(term.coefficient()))
                && IntStream.concat(
                                polynomialParents(),
                                IntStream.range(0, slopes.length).map(this::parent))
                        .allMatch(q -> q >= 0 && q < place);
    }

    private Stream<Term> terms() {
        return Stream.of(shift, logScale, pull()).flatMap(List::stream);
    }

    /** Adds {@code weights} times the derivatives of a polynomial to the rows of the coordinates that it reads. */
    private static void addDerivatives(
            List<Term> terms, double[][] u, double[][] clipped, double[] weights, double[][] into) {
        for (Term term : terms) {
            for (int f = 0; f < term.factors().length; f++) {
                int q = term.factors()[f];
                double[] others = term.values(clipped, weights.length, f);
                for (int i = 0; i < weights.length; i++)
                    into[q][i] += u[q][i] == clipped[q][i] ? weights[i] * others[i] : 0;
            }
        }
    }

    private static double[] sum(List<Term> terms, double[][] clipped, int size) {
        double[] row = new double[size];
        for (Term term : terms) VectorOps.add(row, 1, term.values(clipped, size, -1));
        return row;
    }
}
