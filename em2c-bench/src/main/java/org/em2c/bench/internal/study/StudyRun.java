package org.em2c.bench.internal.study;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import org.em2c.bench.internal.run.Setup;
import org.em2c.bench.internal.store.RunStore;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.core.internal.spec.Json;

/** Brings a store up to date with a study, and indexes it. */
public record StudyRun(Study study, RunStore store) {
    /** Returns the runs that are not stored whole: new, changed, damaged or failed ones. */
    public List<Study.Task> missing() {
        return notDone(study.tasks());
    }

    /** Returns the same among the runs of the searches. */
    public List<Study.Task> missingTrials() {
        return notDone(study.searchTasks());
    }

    /** Does the missing runs of the searches, and returns the study at the settings that they choose. */
    public StudyRun search(List<Study.Task> missing, Executor executor, IntConsumer finished) {
        execute(missing, executor, finished);
        return after(search -> true);
    }

    /** Returns the study at the settings chosen by those searches whose runs are all in the store. */
    public StudyRun afterStoredSearches() {
        return after(search ->
                search.tasks().stream().allMatch(task -> store.find(task.key()).isPresent()));
    }

    private StudyRun after(Predicate<Search> ended) {
        List<Study.Arm> arms = study.arms().stream()
                .map(arm -> Optional.ofNullable(arm.search())
                        .filter(ended)
                        .map(search -> arm.with(search.choose(store)))
                        .orElse(arm))
                .toList();
        return new StudyRun(new Study(study.title(), arms, study.untilSolved()), store);
    }

    private List<Study.Task> notDone(List<Study.Task> tasks) {
        return tasks.stream().filter(task -> !store.isDone(task.key())).toList();
    }

    private void execute(List<Study.Task> missing, Executor executor, IntConsumer finished) {
        missing.forEach(task -> store.forgetFailure(task.key()));
        if (!missing.isEmpty()) executor.run(missing, store, finished);
    }

    /** Does the missing runs of a study that awaits no search, and returns the index of all. */
    public StudyIndex complete(List<Study.Task> missing, Executor executor, IntConsumer finished, String command) {
        execute(missing, executor, finished);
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
