package org.em2c.bench.internal.report;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.em2c.bench.internal.store.RunRecord;
import org.em2c.bench.internal.store.RunStore;
import org.em2c.bench.internal.store.Sketches;
import org.em2c.bench.internal.store.StudyIndex;

/** The stored runs of one arm, read one at a time. Any that are missing or damaged are passed over. */
record ArmRuns(StudyIndex.Arm arm, RunStore store) {
    /** The run that figures are drawn from. */
    record Example(long seed, RunRecord run, Sketches sketches) {}

    /** Returns the first run that succeeded and is stored whole. */
    Optional<Example> example() {
        for (StudyIndex.Row row : successes()) {
            Optional<Example> example = store.sketches(row.key())
                    .flatMap(sketches -> store.find(row.key()).map(run -> new Example(row.seed(), run, sketches)));
            if (example.isPresent()) return example;
        }
        return Optional.empty();
    }

    /** Hands over the first {@link Allowance#SEEDS} runs that succeeded, and returns how many were found. */
    int forEach(Consumer<RunRecord> action) {
        int found = 0;
        for (StudyIndex.Row row : successes()) {
            Optional<RunRecord> run = store.find(row.key());
            run.ifPresent(action);
            if (run.isPresent()) found++;
        }
        return found;
    }

    private List<StudyIndex.Row> successes() {
        return arm.rows().stream()
                .filter(StudyIndex.Row::succeeded)
                .limit(Allowance.SEEDS)
                .toList();
    }
}
