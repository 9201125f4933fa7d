package org.em2c.api;

/**
 * What a sampler may know of a target before it evaluates anything.
 *
 * @param dimension the number of coordinates
 * @param hasGradient whether the gradient can be evaluated
 * @param blockSize the size of the independent blocks, or the dimension where none are declared
 */
public record Traits(int dimension, boolean hasGradient, int blockSize) {
    /** Returns the number of independent blocks. */
    public int blocks() {
        return dimension / blockSize;
    }

    /** Returns these traits for a density that is no longer a product of blocks. */
    public Traits withoutBlocks() {
        return new Traits(dimension, hasGradient, dimension);
    }

    /** Throws {@link InvalidInputException} unless there is a gradient. */
    public void requireGradient() {
        if (!hasGradient) {
            throw new InvalidInputException(
                    "needs a gradient, and the target has none. Give the target one, or choose a method that needs none");
        }
    }
}
