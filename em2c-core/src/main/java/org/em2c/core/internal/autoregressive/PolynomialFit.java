package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.core.internal.numerics.LinearAlgebra;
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

    private final List<ConditionalGaussian> laws = new ArrayList<>();

    private PolynomialFit(WeightedSample sample, AutoregressiveGaussian gaussian) {
        this.sample = sample;
        this.gaussian = gaussian;
        u = gaussian.standardise(sample.x());
    }

    /**
     * Returns the Gaussian of a whitening, with the terms that a sample supports for its coordinates in a given order.
     */
    static AutoregressiveGaussian fit(Whitening whitening, int[] order, WeightedSample sample) {
        int d = order.length;
        double[] covariance = new double[d * d];
        Arrays.setAll(covariance, i -> whitening.covariance()[order[i / d] * d + order[i % d]]);
        return LinearAlgebra.cholesky(covariance, d)
                .map(root -> new PolynomialFit(sample, AutoregressiveGaussian.linear(whitening, order, root))
                        .fitConditionals())
                .orElseGet(() -> AutoregressiveGaussian.linear(whitening));
    }

    /**
     * Returns the coordinates, from the one that tells most about the others: about their curvature, their spread and
     * their means. Each is judged by what is left of it when all the others are known.
     */
    static int[] order(Whitening whitening, WeightedSample sample) {
        int d = sample.dimension();
        double[][] z = whitening.whiten(sample.x());
        double[][] own = new double[d][sample.size()];
        double[][] sizes = new double[d][];
        for (int j = 0; j < d; j++) {
            for (int a = j; a < d; a++) VectorOps.add(own[j], whitening.root().inverse()[a * d + j], z[a]);
            own[j] = standard(own[j], sample);
            sizes[j] = standard(rootSizes(own[j]), sample);
        }
        double[] influence = new double[d];
        for (int q = 0; q < d; q++) {
            double[] linear = VectorOps.product(own[q], sample.weights());
            double[] curved = VectorOps.product(curvature(standard(sample.x()[q], sample), sample), sample.weights());
            for (int j = 0; j < d; j++) {
                if (j == q) continue;
                double bend = -log(Math.max(1e-12, 1 - square(VectorOps.dot(curved, own[j]))));
                influence[q] += bend
                        + square(VectorOps.dot(linear, sizes[j]))
                        + LINEAR_INFLUENCE * square(VectorOps.dot(linear, own[j]));
            }
        }
        return VectorOps.descendingOrder(influence);
    }

    private AutoregressiveGaussian fitConditionals() {
        int d = u.length;
        double[][] residuals = gaussian.toLatent(sample.x()).rows();
        double[][] linear = new double[d][];
        double[][] curved = new double[d][];
        for (int p = 0; p < d; p++) {
            double[] residual = VectorOps.product(standard(residuals[p], sample), sample.weights());
            double[] size = VectorOps.product(standard(rootSizes(residuals[p]), sample), sample.weights());
            double[] evidence = new double[p];
            Arrays.setAll(
                    evidence,
                    q -> sample.effective()
                            * (square(VectorOps.dot(residual, curved[q]))
                                    + square(VectorOps.dot(size, linear[q]))
                                    + square(VectorOps.dot(size, curved[q]))));
            ConditionalGaussian plain = gaussian.conditionals().get(p);
            plain = new ConditionalGaussian(
                    plain.coordinate(),
                    -Weights.max(VectorOps.scaled(u[p], 0, -1)) - 1,
                    Weights.max(u[p]) + 1,
                    plain.slopes(),
                    plain.shift(),
                    plain.logScale(),
                    0);
            ConditionalGaussian polynomial = Weights.max(evidence) > LEAST_EVIDENCE + EVIDENCE_PER_LOG * log(d)
                    ? regress(plain, parents(evidence, plain.slopes()))
                    : plain;
            laws.add(skewed(
                    polynomial.fits(p) && polynomial.extraTerms() > 0 && score(polynomial) > score(plain)
                            ? polynomial
                            : plain));
            linear[p] = standard(u[p], sample);
            curved[p] = curvature(linear[p], sample);
        }
        return new AutoregressiveGaussian(gaussian.whitening(), laws);
    }

    /**
     * Picks the earlier coordinates with most evidence of a nonlinear effect, and fills up with those of the steepest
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
    private ConditionalGaussian regress(ConditionalGaussian plain, int[] parents) {
        int size = sample.size();
        double[] y = u[plain.slopes().length];
        List<int[]> ofScale = monomials(parents, false);
        List<int[]> ofMean = monomials(parents, true);
        List<double[]> scaleFeatures = features(ofScale);
        List<double[]> meanFeatures = features(ofMean);
        meanFeatures.add(plain.means(u, u, size));
        double[] logVariance = new double[size];
        double[] mean = {}, scale = {}, squares = {};
        for (int round = 0; round < ROUNDS; round++) {
            mean = StepwiseRegression.fit(
                    meanFeatures,
                    y,
                    VectorOps.product(sample.weights(), VectorOps.exponentials(logVariance, -1)),
                    sample);
            double[] residual = combine(meanFeatures, mean);
            VectorOps.add(residual, -1, y);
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
            slopes[parents[a]] += mean[1 + a];
            mean[1 + a] = 0;
        }
        return new ConditionalGaussian(
                plain.coordinate(),
                plain.low(),
                plain.high(),
                slopes,
                terms(ofMean, mean),
                terms(ofScale, VectorOps.scaled(scale, 0, 0.5)),
                0);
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

    private ConditionalGaussian skewed(ConditionalGaussian law) {
        double skew = SkewMap.fit(standard(residuals(law), sample), sample);
        return sample.effective() * skew * skew > LEAST_SKEW_EVIDENCE && score(law.withSkew(skew)) > score(law)
                ? law.withSkew(skew)
                : law;
    }

    /** Returns the penalised log likelihood. */
    private double score(ConditionalGaussian law) {
        double[] z = SkewMap.invert(law.skew(), residuals(law));
        double[] logVolume = law.logScales(u, sample.size());
        SkewMap.addLogSlopes(law.skew(), z, logVolume);
        return -sample.effective() * (sample.mean(VectorOps.product(z, z)) / 2 + sample.mean(logVolume))
                - TERM_COST * law.extraTerms();
    }

    /** The sample lies inside the clipping range, so it needs no clipping. */
    private double[] residuals(ConditionalGaussian law) {
        double[] rest = u[law.slopes().length].clone();
        VectorOps.add(rest, -1, law.means(u, u, sample.size()));
        return VectorOps.product(rest, VectorOps.exponentials(law.logScales(u, sample.size()), -1));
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
    private static double[] rootSizes(double[] values) {
        double[] row = new double[values.length];
        for (int i = 0; i < row.length; i++) row[i] = Math.sqrt(Math.abs(values[i]));
        return row;
    }
}
