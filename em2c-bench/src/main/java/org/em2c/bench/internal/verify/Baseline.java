package org.em2c.bench.internal.verify;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.em2c.bench.internal.store.MovedPaths;
import org.em2c.bench.internal.store.RunRecord;
import org.em2c.bench.internal.store.Sealed;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.core.internal.spec.Json;

/**
 * Stored results to verify.
 *
 * @param intact whether the file's checksum matches its content
 */
public record Baseline(StudyIndex index, String source, boolean intact) {

    /** Reads the results of a study or of one run, from their folder or their file. */
    public static Baseline read(Path path) {
        Path file = Files.isRegularFile(path) ? path : StudyIndex.latestIn(path);
        return of(Json.readStored(file), file);
    }

    public static Baseline of(ObjectNode stored, Path file) {
        ObjectNode tree = MovedPaths.follow(stored, file.toAbsolutePath().resolveSibling(""));
        StudyIndex index = tree.has("arms")
                ? Sealed.bind(tree, StudyIndex.class, file)
                : single(Sealed.bind(tree, RunRecord.class, file));

        return new Baseline(index, file.toString(), Sealed.isIntact(stored));
    }

    private static StudyIndex single(RunRecord run) {
        StudyIndex.Arm arm = new StudyIndex.Arm(
                "",
                run.spec().at("/target/type").asText(),
                run.spec().at("/sampler/type").asText(),
                null,
                run.names().size(),
                run.spec(),
                Map.of(),
                List.of(),
                List.of(StudyIndex.Row.of(run)));
        return new StudyIndex(run.formatVersion(), RunRecord.FILE, "", List.of(arm));
    }

    /** Keeps the arms that pass a test, and at most so many seeds of each. */
    public Baseline select(Predicate<StudyIndex.Arm> test, int seeds) {
        List<StudyIndex.Arm> arms = index.arms().stream()
                .filter(test)
                .map(arm -> arm.withRows(arm.rows().stream().limit(seeds).toList()))
                .toList();
        return new Baseline(
                new StudyIndex(index.formatVersion(), index.title(), index.command(), arms), source, intact);
    }

    /** Keeps the first seed of the first arm for each sampler and kernel of each published table, or of each target. */
    public Baseline quick() {
        Set<List<String>> seen = new HashSet<>();
        return select(
                arm -> seen.add(List.of(
                        arm.published().isEmpty()
                                ? arm.target()
                                : arm.published().get(0).table(),
                        arm.spec().at("/sampler/type").asText(),
                        arm.spec().at("/sampler/kernel/type").asText(),
                        String.valueOf(arm.spec().at("/sampler/lambda").asDouble() == 1))),
                1);
    }
}
