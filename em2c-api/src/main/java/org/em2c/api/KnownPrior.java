package org.em2c.api;

/**
 * A posterior that gives its prior apart from its likelihood. Its log density is still the sum of the two. Tempering
 * and nested sampling start from the prior, and kernels may use it.
 */
public interface KnownPrior extends Target {
    /**
     * Returns the normalised prior, in the target's own coordinates. Its draws keep to the target's bounds and
     * constraints. It is the start, unless another is given. Evaluating it is not metered.
     */
    Proposal prior();
}
