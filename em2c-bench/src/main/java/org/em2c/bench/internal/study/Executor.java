package org.em2c.bench.internal.study;

import java.util.List;
import java.util.function.IntConsumer;
import org.em2c.bench.internal.store.RunStore;

/** Does runs, here or elsewhere. */
public interface Executor {
    /**
     * Returns once each run is in the store, as a success or as a failure.
     *
     * @param finished is told, from any thread, how many of the runs are in the store
     */
    void run(List<Study.Task> tasks, RunStore store, IntConsumer finished);
}
