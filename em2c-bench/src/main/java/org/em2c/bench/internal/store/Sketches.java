package org.em2c.bench.internal.store;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the figures of one run are drawn from.
 *
 * @param reference points of the reference sample, if there is one
 * @param frames the first two coordinates of the start, as iteration 0, and of the draws at a few iterations
 */
public record Sketches(
        int formatVersion, Sketch draws, @Nullable Sketch reference, List<Snapshot> frames) {
    public record Snapshot(int iteration, long evaluations, Sketch draws) {}
}
