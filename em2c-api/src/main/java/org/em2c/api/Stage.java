package org.em2c.api;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;

/**
 * A named step of a run, with its own random streams and the use of the run's threads. A stream depends on the seed,
 * the names and iterations that lead to the stage, and the chunk: never on the number of threads. A stage gives the
 * same numbers each time, so give every draw and every move a {@linkplain #stage stage} of its own.
 */
public interface Stage {
    /** Returns a stage inside this one. Equal arguments give equal streams; all others give independent ones. */
    Stage stage(String name, int iteration);

    /** Returns a chunk's stream from its beginning. */
    RandomStream random(int chunk);

    /** Runs tasks 0 to {@code count - 1} in any order, perhaps at once, and waits. Tasks may call this in turn. */
    void forEach(int count, IntConsumer task);

    /** Runs tasks as {@link #forEach} does, and returns their results in order. */
    default <T> List<T> map(int count, IntFunction<T> task) {
        List<T> results = new ArrayList<>(Collections.nCopies(count, null));
        forEach(count, index -> results.set(index, task.apply(index)));
        return results;
    }

    /** Makes {@code size} draws, chunk by chunk, from this stage's streams. */
    default Points draw(ExactDraws source, int size) {
        int[] edges = Population.edges(size, source.dimension());
        return Points.concat(map(edges.length - 1, chunk -> {
            Points points = new Points(source.dimension(), edges[chunk + 1] - edges[chunk]);
            source.draw(random(chunk), points);
            return points;
        }));
    }
}
