package org.em2c.bench.internal.slurm;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.em2c.api.InvalidInputException;
import org.em2c.bench.internal.run.Setup;
import org.em2c.bench.internal.run.Setups;
import org.em2c.bench.internal.store.RunStore;
import org.em2c.bench.internal.store.Sealed;
import org.em2c.bench.internal.study.Executor;
import org.em2c.bench.internal.study.Study;
import org.em2c.core.internal.spec.Json;

/**
 * The runs of one task of an array. It holds their resolved specs, so the study's file may change while they wait.
 *
 * @param results the folder of results
 */
public record Assignment(int formatVersion, String results, List<JsonNode> specs, List<Entry> runs) {
    /** One run: the index of its spec, its seed, and the key that the submitter will look for. */
    public record Entry(int spec, long seed, String key) {}

    static Assignment of(List<Study.Task> tasks, Path results) {
        Map<String, Integer> indices = new HashMap<>();
        List<JsonNode> specs = new ArrayList<>();
        List<Entry> runs = new ArrayList<>();
        for (Study.Task task : tasks) {
            if (indices.putIfAbsent(task.setup().fingerprint(), specs.size()) == null)
                specs.add(task.setup().tree());
            runs.add(new Entry(requireNonNull(indices.get(task.setup().fingerprint())), task.seed(), task.key()));
        }
        return new Assignment(Json.FORMAT_VERSION, results.toString(), specs, runs);
    }

    /**
     * Does the runs of a file that are not stored yet.
     *
     * @throws InvalidInputException if what they depend on has changed since the file was written
     */
    public static void work(Path file, Setups setups, Executor executor) {
        Assignment assignment = Sealed.read(file, Assignment.class);
        Path results = Path.of(assignment.results);
        List<Setup> prepared = assignment.specs.stream()
                .map(spec -> setups.prepare(spec, results))
                .toList();
        List<Study.Task> tasks = new ArrayList<>();
        for (Entry run : assignment.runs) {
            Study.Task task = new Study.Task(prepared.get(run.spec), run.seed);
            if (!task.key().equals(run.key)) {
                throw new InvalidInputException(
                        "em2c, a plugin or a file of the target is not as it was when this job was submitted. Run the study again");
            }
            tasks.add(task);
        }
        try (RunStore store = new RunStore(results)) {
            executor.run(tasks, store, finished -> {});
        }
    }
}
