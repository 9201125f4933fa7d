package org.em2c.bench.internal.study;

import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import org.em2c.bench.internal.run.Setup;
import org.em2c.bench.internal.store.RunStore;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.core.internal.spec.Json;

/** Brings a store up to date with a study, and indexes it. */
public record StudyRun(Study study, RunStore store) {
    /** Returns the runs that are not stored whole: new, changed, damaged or failed ones. */
    public List<Study.Task> missing() {
        return study.tasks().stream().filter(task -> !store.isDone(task.key())).toList();
    }

    /** Does the missing runs, and returns the index of all. */
    public StudyIndex complete(List<Study.Task> missing, Executor executor, IntConsumer finished, String command) {
        missing.forEach(task -> store.forgetFailure(task.key()));
        if (!missing.isEmpty()) executor.run(missing, store, finished);
        return new StudyIndex(
                Json.FORMAT_VERSION,
                study.title(),
                command,
                study.arms().stream().map(this::index).toList());
    }

    private StudyIndex.Arm index(Study.Arm arm) {
        Setup setup = arm.setup();

        List<StudyIndex.Row> rows = arm.seeds().stream()
                .map(seed -> store.find(setup.key(seed))
                        .map(StudyIndex.Row::of)
                        .orElseGet(() -> new StudyIndex.Row(
                                seed,
                                setup.key(seed),
                                "failed: the run was lost",
                                0,
                                setup.nominalCost(),
                                0,
                                "",
                                Map.of(),
                                Map.of(),
                                null,
                                null,
                                List.of())))
                .toList();
        return Study.index(arm, rows);
    }
}
