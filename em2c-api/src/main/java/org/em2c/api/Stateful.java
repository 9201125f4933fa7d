package org.em2c.api;

/**
 * A kernel that keeps auxiliary variables for each particle, such as a momentum. They stay with the particle between
 * moves, through resampling and in a {@link Population.Snapshot}. Read and change them by {@link Particles#auxiliary}
 * or {@link State#auxiliary}. An invariant kernel keeps the product of the target and their own distribution.
 */
public interface Stateful extends Kernel {
    /** Returns how many numbers each particle keeps: by default one for each coordinate. */
    default int auxiliarySize(Traits target) {
        return target.dimension();
    }

    /** Draws the variables of a particle that has none yet: by default standard normals. */
    default void drawAuxiliary(double[] into, RandomStream random) {
        random.normals(into);
    }
}
