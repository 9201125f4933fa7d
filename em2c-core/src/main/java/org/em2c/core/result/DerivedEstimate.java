package org.em2c.core.result;

/**
 * What a run says about a derived quantity, from the points at which it is finite.
 *
 * @param name its name
 * @param mean its mean
 * @param sd its standard deviation
 * @param meanError the Monte Carlo standard error of the mean, or NaN if the sampler gave no importance weights
 * @param median its median
 * @param q5 its 5% quantile
 * @param q95 its 95% quantile
 */
public record DerivedEstimate(
        String name, double mean, double sd, double meanError, double median, double q5, double q95) {}
