package org.em2c.bench.internal.verify;

import static java.util.Objects.requireNonNull;

import jakarta.inject.Inject;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.em2c.api.InvalidInputException;
import org.em2c.bench.internal.run.Outcome;
import org.em2c.bench.internal.run.Setups;
import org.em2c.bench.internal.run.Trials;
import org.em2c.bench.internal.store.StoredSpecs;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.study.Study;
import org.em2c.bench.result.Recheck;
import org.em2c.core.internal.runtime.Workers;

/** Runs stored results again from their stored specs. */
public final class Verifier {
    private static final int FRESH_SEEDS = 10;

    private final Setups setups;
    private final Trials trials;

    /** The rechecks, and the arms as they come out now. */
    public record Rerun(List<Recheck> rechecks, List<StudyIndex.Arm> arms) {}

    @Inject
    public Verifier(Setups setups, Trials trials) {
        this.setups = setups;
        this.trials = trials;
    }

    /** Reruns a baseline, and shows each finished run of a stored seed to a listener, from any thread. */
    public Rerun rerun(Baseline baseline, int threads, Consumer<Outcome> listener) {
        List<StudyIndex.Arm> stored = baseline.index().arms();
        List<Study.Arm> arms =
                stored.stream().map(arm -> prepare(arm, baseline.source())).toList();
        try (Workers workers = new Workers(threads)) {
            Map<String, StudyIndex.Row> rows = new ConcurrentHashMap<>();
            List<StudyIndex.Arm> fresh = run(arms, rows, workers, listener);
            List<Study.Arm> widened = IntStream.range(0, arms.size())
                    .mapToObj(a -> stored.get(a).rows().size() >= Changes.ENOUGH_SEEDS
                                    || new Changes.Pair(stored.get(a), fresh.get(a))
                                            .differing()
                                            .isEmpty()
                            ? arms.get(a)
                            : widen(arms.get(a)))
                    .toList();
            List<StudyIndex.Arm> judged = run(widened, rows, workers, outcome -> {});
            List<Recheck> rechecks = new ArrayList<>();
            if (!baseline.intact())
                rechecks.add(new Recheck(
                        baseline.source(),
                        true,
                        true,
                        "the file has been edited or damaged: its checksum does not match."));
            rechecks.addAll(Changes.judge(IntStream.range(0, arms.size())
                    .mapToObj(a -> new Changes.Pair(stored.get(a), judged.get(a)))
                    .toList()));
            return new Rerun(
                    rechecks,
                    IntStream.range(0, arms.size())
                            .mapToObj(a -> stored.get(a).withRows(fresh.get(a).rows()))
                            .toList());
        }
    }

    private Study.Arm prepare(StudyIndex.Arm arm, String source) {
        try {
            return new Study.Arm(
                    arm.reading(),
                    arm.target(),
                    arm.sampler(),
                    setups.prepare(StoredSpecs.upgraded(arm.spec()), Path.of("")),
                    arm.rows().stream().map(StudyIndex.Row::seed).toList(),
                    arm.published());
        } catch (InvalidInputException e) {
            throw new InvalidInputException(source, arm.name() + " cannot be run again: " + e.getMessage());
        }
    }

    private static Study.Arm widen(Study.Arm arm) {
        List<Long> seeds = Stream.concat(
                        arm.seeds().stream(),
                        LongStream.rangeClosed(1, FRESH_SEEDS).boxed())
                .distinct()
                .limit(FRESH_SEEDS)
                .toList();
        return new Study.Arm(arm.reading(), arm.target(), arm.sampler(), arm.setup(), seeds, arm.published());
    }

    private List<StudyIndex.Arm> run(
            List<Study.Arm> arms, Map<String, StudyIndex.Row> rows, Workers workers, Consumer<Outcome> listener) {
        List<Study.Task> tasks = new Study("", arms)
                .tasks().stream().filter(task -> !rows.containsKey(task.key())).toList();
        workers.stage(0).forEach(tasks.size(), index -> {
            Outcome outcome =
                    trials.run(tasks.get(index).setup(), tasks.get(index).seed(), workers, null, spent -> {});
            rows.put(tasks.get(index).key(), StudyIndex.Row.of(outcome.record()));
            listener.accept(outcome);
        });
        return arms.stream()
                .map(arm -> Study.index(
                        arm,
                        arm.seeds().stream()
                                .map(seed -> requireNonNull(rows.get(arm.setup().key(seed))))
                                .toList()))
                .toList();
    }
}
