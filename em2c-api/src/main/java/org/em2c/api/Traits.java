package org.em2c.api;

/**
 * What a sampler may know of a target before it evaluates anything.
 *
 * @param dimension the number of coordinates
 * @param hasGradient whether the gradient can be evaluated
 * @param blockSize the size of the independent blocks, or the dimension where none are declared
 * @param hasPrior whether the target gives its prior apart from its likelihood
 * @param hasNormalPrior whether that prior is a normal distribution with no bounds
 */
public record Traits(int dimension, boolean hasGradient, int blockSize, boolean hasPrior, boolean hasNormalPrior) {
    /** Describes a target that gives no prior. */
    public Traits(int dimension, boolean hasGradient, int blockSize) {
        this(dimension, hasGradient, blockSize, false, false);
    }

    /** Returns the number of independent blocks. */
    public int blocks() {
        return dimension / blockSize;
    }

    /** Returns these traits for a density that is no longer a product of blocks. */
    public Traits withoutBlocks() {
        return new Traits(dimension, hasGradient, dimension, hasPrior, hasNormalPrior);
    }

    /** Throws {@link InvalidInputException} unless there is a prior. */
    public void requirePrior() {
        if (!hasPrior) {
            throw new InvalidInputException(
                    "needs the prior apart from the likelihood, and the target gives none. Give the target a prior, or choose a method that needs none");
        }
    }

    /** Throws {@link InvalidInputException} unless there is a gradient. */
    public void requireGradient() {
        if (!hasGradient) {
            throw new InvalidInputException(
                    "needs a gradient, and the target has none. Give the target one, or choose a method that needs none");
        }
    }
}
