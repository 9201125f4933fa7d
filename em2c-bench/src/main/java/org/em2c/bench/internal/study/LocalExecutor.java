package org.em2c.bench.internal.study;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.em2c.api.SamplingException;
import org.em2c.bench.internal.run.Outcome;
import org.em2c.bench.internal.run.Trials;
import org.em2c.bench.internal.store.RunStore;
import org.em2c.core.internal.run.CheckpointFile;
import org.em2c.core.internal.runtime.Workers;

/**
 * Does runs in this process. Each thread takes whole runs while there are any, and then helps with those still going.
 */
public record LocalExecutor(Trials trials, int threads) implements Executor {
    private static final long WAIT_MILLIS = 200;

    @Override
    public void run(List<Study.Task> tasks, RunStore store, IntConsumer finished) {
        AtomicInteger done = new AtomicInteger();
        try (Workers workers = new Workers(threads)) {
            for (List<Study.Task> left = tasks; !left.isEmpty(); ) {
                List<Study.Task> round = left;
                List<Boolean> free = workers.stage(0)
                        .map(
                                round.size(),
                                index -> store.ifFree(round.get(index).key(), () -> {
                                    runOne(round.get(index), store, workers);
                                    finished.accept(done.incrementAndGet());
                                }));
                left = IntStream.range(0, round.size())
                        .filter(index -> !free.get(index))
                        .mapToObj(round::get)
                        .toList();
                if (!left.isEmpty()) pause();
            }
        }
    }

    private void runOne(Study.Task task, RunStore store, Workers workers) {
        // Another process may have done it meanwhile.
        if (store.isDone(task.key())) return;
        Path checkpoint = store.checkpoint(task.key());
        Outcome outcome = trials.run(task.setup(), task.seed(), workers, checkpoint, spent -> {});
        store.put(outcome.record(), outcome.sketches());
        if (outcome.record().succeeded()) CheckpointFile.delete(checkpoint);
    }

    private static void pause() {
        try {
            Thread.sleep(WAIT_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new SamplingException("interrupted while waiting for another process's runs", e);
        }
    }
}
