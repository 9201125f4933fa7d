package org.em2c.core.result;

/**
 * An estimated expectation.
 *
 * @param value the estimate
 * @param error its Monte Carlo standard error, or NaN if the sampler gave no importance weights
 */
public record Estimate(double value, double error) {}
