package org.em2c.core.internal.run;

import org.em2c.api.Differentiable;
import org.em2c.api.IndependentBlocks;
import org.em2c.api.InvalidInputException;
import org.em2c.api.KnownPrior;
import org.em2c.api.Limits;
import org.em2c.api.Target;
import org.em2c.api.Traits;
import org.em2c.core.internal.space.Space;

/** Works out the {@link Traits} of a target, and refuses one whose dimensions cannot be. */
public final class TargetTraits {
    private TargetTraits() {}

    /** Returns what a sampler knows of a target. Its dimension is the number of free coordinates. */
    public static Traits of(Target target) {
        requireDimension(target);
        int dimension = target.dimension();
        int blockSize = target instanceof IndependentBlocks blocks ? blocks.blockSize() : dimension;
        if (blockSize < 1 || dimension % blockSize != 0)
            throw new InvalidInputException(
                    "its block size " + blockSize + " does not divide its dimension " + dimension);
        Space space = Space.of(target);
        return new Traits(
                space.dimension(),
                target instanceof Differentiable,
                space.keepsBlocks() ? blockSize : space.dimension(),
                target instanceof KnownPrior,
                space.isIdentity()
                        && target instanceof KnownPrior known
                        && known.prior().normalMean().isPresent());
    }

    static void requireDimension(Target target) {
        if (target.dimension() < 1 || target.dimension() > Limits.DIMENSION) {
            throw new InvalidInputException(
                    "dimension", "must be at least 1 and at most " + Limits.DIMENSION + ", not " + target.dimension());
        }
    }
}
