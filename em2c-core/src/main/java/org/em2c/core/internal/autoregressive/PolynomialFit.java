package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.core.internal.numerics.LinearAlgebra;
import org.em2c.core.internal.numerics.RowProducts;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.toolkit.Weights;

/** Finds the polynomial terms that make a Gaussian fit a sample better, one coordinate at a time. */
final class PolynomialFit {
    /** The log likelihood that a polynomial term must gain. More gives fewer terms. */
    private static final double TERM_COST = 3;

    /** The most earlier coordinates that a polynomial reads. Time grows with its fourth power. */
    private static final int PARENTS = 4;

    /**
     * In the choice of an order, a coordinate's effect on the others' means counts for this much: any order fits it.
     */
    private static final double LINEAR_INFLUENCE = 0.3;

    /**
     * Polynomials are tried where a χ² statistic passes this, and {@link #EVIDENCE_PER_LOG} × log d for the many tries.
     */
    private static final double LEAST_EVIDENCE = 12;

    private static final double EVIDENCE_PER_LOG = 3;

    /** A skew is tried where its square times the effective size passes this, which chance seldom does. */
    private static final double LEAST_SKEW_EVIDENCE = 10;

    /** So many times are the mean and the log variance fitted in turn. */
    private static final int ROUNDS = 3;

    /** A squared residual counts for at most so many variances, so that one outlier does not decide the scale. */
    private static final double LARGEST_SQUARE = 20;
    /** −E log χ² with one degree of freedom. */
    private static final double LOG_CHI_BIAS = 1.2704;

    private final WeightedSample sample;
    private final AutoregressiveGaussian gaussian;
    private final double[][] u;

    private final double[][] linearMeans;

    private PolynomialFit(WeightedSample sample, AutoregressiveGaussian gaussian) {
        this.sample = sample;
        this.gaussian = gaussian;
        u = gaussian.standardise(sample.x());
        linearMeans = gaussian.denseMeans(u);
        for (int p = 0; p < u.length; p++) gaussian.conditionals().get(p).addMean(linearMeans[p], u, u, new double[0]);
    }

    /**
     * Returns the Gaussian of a whitening, with the terms that a sample supports for its coordinates in a given order.
     */
    static AutoregressiveGaussian fit(Whitening whitening, int[] order, WeightedSample sample) {
        int d = order.length;
        double[] covariance = new double[d * d];
        Arrays.setAll(covariance, i -> whitening.covariance()[order[i / d] * d + order[i % d]]);
        return LinearAlgebra.cholesky(covariance, d)
                .map(root -> fit(AutoregressiveGaussian.linear(whitening, order, root), sample))
                .orElseGet(() -> AutoregressiveGaussian.linear(whitening));
    }

    /** Returns a plain Gaussian with the terms that a sample supports in the parents of each coordinate. */
    static AutoregressiveGaussian fit(AutoregressiveGaussian gaussian, WeightedSample sample) {
        return new PolynomialFit(sample, gaussian).fitConditionals();
    }

    /**
     * * Returns the coordinates, from the one that tells most about the others: about their curvature, their spread and
     * their means. Each is judged by what is left of it when all the others are known.
     */
    static int[] order(Whitening whitening, WeightedSample sample) {
        int d = sample.dimension();
        double[][] own = RowProducts.times(
                RowProducts.transposed(RowProducts.lowerRows(whitening.root().inverse(), d), d),
                whitening.whiten(sample.x()));
        double[][] sizes = new double[d][], curved = new double[d][];
        for (int j = 0; j < d; j++) {
            own[j] = standard(own[j], sample);
            sizes[j] = standard(rootSizes(own[j]), sample);
            curved[j] = VectorOps.product(curvature(standard(sample.x()[j], sample), sample), sample.weights());
        }
        double[][] linear = Rows.weighted(own, sample.weights());
        double[][] bends = RowProducts.dots(curved, own),
                spreads = RowProducts.dots(linear, sizes),
                means = RowProducts.dots(linear, own);
        double[] influence = new double[d];
        for (int q = 0; q < d; q++) {
            for (int j = 0; j < d; j++) {
                if (j != q)
                    influence[q] += -log(Math.max(1e-12, 1 - square(bends[q][j])))
                            + square(spreads[q][j])
                            + LINEAR_INFLUENCE * square(means[q][j]);
            }
        }
        return VectorOps.descendingOrder(influence);
    }

    private AutoregressiveGaussian fitConditionals() {
        int d = u.length;
        double[][] linearResiduals = new double[d][];
        Arrays.setAll(
                linearResiduals,
                p -> VectorOps.scaled(
                        VectorOps.along(u[p], -1, linearMeans[p]),
                        0,
                        1 / gaussian.conditionals().get(p).constantScale()));
        double[][] evidence = evidence(linearResiduals);
        List<ConditionalGaussian> laws = new ArrayList<>();
        for (int p = 0; p < d; p++) {
            ConditionalGaussian law = gaussian.conditionals()
                    .get(p)
                    .withRange(-Weights.max(VectorOps.scaled(u[p], 0, -1)) - 1, Weights.max(u[p]) + 1);
            Fitted best =
                    new Fitted(law, linearResiduals[p], law.logScale().get(0).coefficient());
            if (Weights.max(evidence[p]) > LEAST_EVIDENCE + EVIDENCE_PER_LOG * log(d)) {
                Fitted polynomial = regress(p, law, parents(evidence[p], law.slopes()));
                if (polynomial.law.fits(p) && polynomial.law.extraTerms() > 0 && score(polynomial) > score(best))
                    best = polynomial;
            }
            laws.add(skewed(best));
        }
        return new AutoregressiveGaussian(gaussian.frame(), laws);
    }

    /** A law, with its standardised residuals and the mean of its log scale over the sample. */
    private record Fitted(ConditionalGaussian law, double[] residuals, double meanLogScale) {}

    /** Returns, for each coordinate and each of its parents, a χ² statistic of the parent's nonlinear effect. */
    private double[][] evidence(double[][] residuals) {
        int d = u.length;
        double[][] linear = new double[d][],
                curved = new double[d][],
                signed = new double[d][],
                sizes = new double[d][];
        for (int p = 0; p < d; p++) {
            linear[p] = standard(u[p], sample);
            curved[p] = curvature(linear[p], sample);
            signed[p] = VectorOps.product(standard(residuals[p], sample), sample.weights());
            sizes[p] = VectorOps.product(standard(rootSizes(residuals[p]), sample), sample.weights());
        }
        double[][] bends = gaussian.dotsWithParents(signed, curved),
                funnels = gaussian.dotsWithParents(sizes, linear),
                waists = gaussian.dotsWithParents(sizes, curved);
        double[][] evidence = new double[d][];
        for (int p = 0; p < d; p++) {
            evidence[p] = new double[gaussian.conditionals().get(p).slopes().length];
            for (int a = 0; a < evidence[p].length; a++)
                evidence[p][a] =
                        sample.effective() * (square(bends[p][a]) + square(funnels[p][a]) + square(waists[p][a]));
        }
        return evidence;
    }

    /**
     * Picks the slopes of the parents with most evidence of a nonlinear effect, and fills up with those of the steepest
     * slopes.
     */
    private static int[] parents(double[] evidence, double[] slopes) {
        return IntStream.concat(
                        Arrays.stream(VectorOps.descendingOrder(evidence)).limit(PARENTS - 2),
                        Arrays.stream(VectorOps.descendingOrder(VectorOps.product(slopes, slopes))))
                .distinct()
                .limit(PARENTS)
                .toArray();
    }

    /**
     * Fits the mean and the log variance in turn: the first by weighted least squares, the second by Fisher scoring.
     */
    private Fitted regress(int place, ConditionalGaussian plain, int[] chosen) {
        int[] parents = Arrays.stream(chosen).map(plain::parent).toArray();
        int size = sample.size();
        double[] y = u[place];
        List<int[]> ofScale = monomials(parents, false);
        List<int[]> ofMean = monomials(parents, true);
        List<double[]> scaleFeatures = features(ofScale);
        List<double[]> meanFeatures = features(ofMean);
        meanFeatures.add(linearMeans[place]);
        double[] logVariance = new double[size];
        double[] mean = {}, scale = {}, residual = {}, squares = {};
        for (int round = 0; round < ROUNDS; round++) {
            mean = StepwiseRegression.fit(
                    meanFeatures,
                    y,
                    VectorOps.product(sample.weights(), VectorOps.exponentials(logVariance, -1)),
                    sample);
            residual = VectorOps.along(y, -1, combine(meanFeatures, mean));
            squares = VectorOps.product(residual, residual);
            for (int pass = 0; pass <= Math.min(round, 1); pass++) {
                double[] working = VectorOps.product(squares, VectorOps.exponentials(logVariance, -1));
                // A regression on the log squares finds variances that span many orders of magnitude; scoring is slow
                // there.
                boolean rough = round < ROUNDS - 1 && pass == 0;
                for (int i = 0; i < size; i++)
                    working[i] = logVariance[i]
                            + (rough
                                    ? log(working[i] + 1e-12) + LOG_CHI_BIAS
                                    : Math.min(working[i], LARGEST_SQUARE) - 1);
                scale = StepwiseRegression.fit(scaleFeatures, working, sample.weights(), sample);
                logVariance = combine(scaleFeatures, scale);
            }
        }
        scale[0] += log(sample.mean(VectorOps.product(squares, VectorOps.exponentials(logVariance, -1))));
        double[] slopes = VectorOps.scaled(plain.slopes(), 0, mean[ofMean.size()]);
        for (int a = 0; a < parents.length; a++) {
            slopes[chosen[a]] += mean[1 + a];
            mean[1 + a] = 0;
        }
        scale = VectorOps.scaled(scale, 0, 0.5);
        double[] logScales = combine(scaleFeatures, scale);
        return new Fitted(
                plain.withMean(slopes, terms(ofMean, mean), List.of()).withScale(terms(ofScale, scale), 0),
                VectorOps.product(residual, VectorOps.exponentials(logScales, -1)),
                sample.mean(logScales));
    }

    /** Returns the constant, the parents and their squares; for a mean, also their cubes and products. */
    private static List<int[]> monomials(int[] parents, boolean ofMean) {
        List<int[]> all = new ArrayList<>();
        all.add(new int[0]);
        for (int q : parents) all.add(new int[] {q});
        for (int q : parents) {
            for (int r : parents) {
                if (r == q || (ofMean && r < q)) all.add(new int[] {q, r});
            }
            if (ofMean) all.add(new int[] {q, q, q});
        }
        return all;
    }

    private List<double[]> features(List<int[]> monomials) {
        List<double[]> features = new ArrayList<>();
        for (int[] factors : monomials)
            features.add(new ConditionalGaussian.Term(1, factors).values(u, sample.size(), -1));
        return features;
    }

    private static List<ConditionalGaussian.Term> terms(List<int[]> monomials, double[] coefficients) {
        return IntStream.range(0, monomials.size())
                .filter(a -> a == 0 || coefficients[a] != 0)
                .mapToObj(a -> new ConditionalGaussian.Term(coefficients[a], monomials.get(a)))
                .toList();
    }

    private static double[] combine(List<double[]> features, double[] coefficients) {
        double[] total = new double[features.get(0).length];
        for (int a = 0; a < coefficients.length; a++) VectorOps.add(total, coefficients[a], features.get(a));
        return total;
    }

    private ConditionalGaussian skewed(Fitted even) {
        double skew = ResidualMap.fitSkew(standard(even.residuals, sample), sample);
        Fitted skewed = new Fitted(even.law.withShape(new ResidualMap(skew, 0)), even.residuals, even.meanLogScale);
        return sample.effective() * skew * skew > LEAST_SKEW_EVIDENCE && score(skewed) > score(even)
                ? skewed.law
                : even.law;
    }

    /** Returns the penalised log likelihood. */
    private double score(Fitted fitted) {
        ResidualMap shape = fitted.law.shape();
        double[] z = shape.invert(fitted.residuals);
        double logSlope = shape.isIdentity() ? 0 : sample.mean(VectorOps.logarithms(shape.slopes(z, fitted.residuals)));
        return -sample.effective() * (sample.mean(VectorOps.product(z, z)) / 2 + fitted.meanLogScale + logSlope)
                - TERM_COST * fitted.law.extraTerms();
    }

    /** Returns the part of the square of a standardised row that is not linear in it, standardised. */
    private static double[] curvature(double[] x, WeightedSample sample) {
        double[] squares = VectorOps.product(x, x);
        VectorOps.add(squares, -sample.mean(VectorOps.product(squares, x)), x);
        return standard(squares, sample);
    }

    private static double[] standard(double[] values, WeightedSample sample) {
        double[] centred = VectorOps.scaled(values, sample.mean(values), 1);
        double variance = sample.mean(VectorOps.product(centred, centred));
        return VectorOps.scaled(centred, 0, variance > 0 ? 1 / Math.sqrt(variance) : 0);
    }

    /** Returns √|x|, which is about normal where x is, and is robust to outliers. */
    static double[] rootSizes(double[] values) {
        double[] row = new double[values.length];
        for (int i = 0; i < row.length; i++) row[i] = Math.sqrt(Math.abs(values[i]));
        return row;
    }
}
