package org.em2c.core.sampler;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.Arrays;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.toolkit.Weights;

/**
 * The weights of Algorithm 1: (π/μ)^ε within X and within Y, and λ between them.
 *
 * @param epsilon ε, which is lowered for a population until its effective sample size reaches the floor
 * @param essFloor that floor, as a share of the particles that have mass
 * @param truncated whether π/μ is capped first
 * @param lambda λ, or what its rule falls back on
 * @param lambdaRule how λ is chosen
 */
record Weighting(double epsilon, double essFloor, boolean truncated, double lambda, Em2c.LambdaRule lambdaRule) {
    /** Weighs a pool that has mass. A population that has none leaves all the weight to the other. */
    WeightedPool weigh(Pool pool) {
        WeightedPool.Tempered x = temper(pool.x());
        Draws explored = pool.y();
        if (explored == null) return new WeightedPool(pool, x, null, 1);
        WeightedPool.Tempered y = temper(explored);
        if (!pool.x().hasMass() || !explored.hasMass()) return new WeightedPool(pool, x, y, explored.hasMass() ? 0 : 1);
        double share = lambdaRule == Em2c.LambdaRule.GIVEN
                ? lambda
                : contraction(pool.x().logRatios(), x.exponent(), explored.logRatios(), y.exponent());
        return new WeightedPool(pool, x, y, share);
    }

    /** Returns the effective sample size at ε = 1, as a share of the draws. */
    double efficiency(Draws draws) {
        return draws.hasMass()
                ? Weights.effectiveSampleSize(Weights.normalised(logRatios(draws), 1)) / draws.size()
                : 0;
    }

    /** Returns the ε that draws with mass are weighed with. */
    double exponent(Draws draws) {
        return Weights.largestExponent(logRatios(draws), epsilon, essFloor);
    }

    private WeightedPool.Tempered temper(Draws draws) {
        if (!draws.hasMass()) return new WeightedPool.Tempered(Double.NaN, new double[draws.size()]);
        double[] logRatios = logRatios(draws);
        double exponent = Weights.largestExponent(logRatios, epsilon, essFloor);
        return new WeightedPool.Tempered(exponent, Weights.normalised(logRatios, exponent));
    }

    /**
     * Truncation is at √n / 2 times the mean (after Ionides, 2008), so that one stray ratio does not decide the fit.
     */
    private double[] logRatios(Draws draws) {
        if (!truncated) return draws.logRatios();
        double cap = Weights.logSumExp(draws.logRatios()) - log(4.0 * draws.size()) / 2;
        return Arrays.stream(draws.logRatios())
                .map(ratio -> Math.min(ratio, cap))
                .toArray();
    }

    /**
     * The rule in the proof of Proposition 1 is b/(b − a) where b is positive, with a = log ∫f^ε dμ, b = log ∫f^ε dμK
     * and f = π/μ. Each integral takes the ε that its population was weighed with. Z, which normalises π, is estimated
     * from X.
     */
    private double contraction(double[] x, double xExponent, double[] y, double yExponent) {
        double logZ = logMeanPower(x, 0, 1);
        double a = logMeanPower(x, logZ, xExponent);
        double b = logMeanPower(y, logZ, yExponent);
        return b > 0 ? Math.min(1, b / (b - a)) : lambda;
    }

    private static double logMeanPower(double[] logs, double shift, double exponent) {
        return Weights.logSumExp(VectorOps.scaled(logs, shift, Math.max(exponent, Double.MIN_VALUE)))
                - log(logs.length);
    }
}
