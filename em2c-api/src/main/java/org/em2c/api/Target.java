package org.em2c.api;

import java.util.List;
import java.util.stream.IntStream;

/**
 * A density π on real vectors, known up to a constant. Further abilities are {@link Differentiable},
 * {@link ExactDraws}, {@link KnownLogZ}, {@link IndependentBlocks}, {@link Bounded}, {@link Constrained},
 * {@link KnownPrior}, {@link DerivedQuantities}, {@link KnownModes} and {@link HeldOutData}. To write one point at a
 * time, implement {@link PointTarget}.
 */
public interface Target extends TargetSource, AutoCloseable {
    /** Returns the number of coordinates. */
    int dimension();

    /**
     * Writes the log density of each point. Negative infinity is zero density. NaN counts as zero density too, with a
     * warning. Positive infinity fails the run. The points may be overwritten, but not kept. Here and in the abilities,
     * output arrays arrive full of zeros.
     */
    void logDensity(Points points, double[] into);

    /** Returns where samplers start unless the user says otherwise. */
    default Start start() {
        return Start.standard();
    }

    /** Returns a distinct name for each coordinate: by default {@code x1}, {@code x2} and so on. */
    default List<String> names() {
        return IntStream.rangeClosed(1, dimension()).mapToObj(j -> "x" + j).toList();
    }

    /** Releases what evaluations have acquired. Called by whoever opened the target, even after a failure. */
    @Override
    default void close() {}

    @Override
    default Target open() {
        return this;
    }
}
