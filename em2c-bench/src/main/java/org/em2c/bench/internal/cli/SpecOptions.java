package org.em2c.bench.internal.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.em2c.api.InvalidInputException;
import org.em2c.bench.internal.python.Host;
import org.em2c.bench.internal.store.OutputFolder;
import org.em2c.bench.internal.store.StoredSpecs;
import org.em2c.bench.internal.study.TreePath;
import org.em2c.core.internal.spec.Documents;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The file that {@code run} and {@code compare} read, the changes to it, and the folder that they write. */
final class SpecOptions {
    @CommandLine.Spec(CommandLine.Spec.Target.MIXEE)
    CommandLine.Model.CommandSpec command;

    @CommandLine.Parameters(
            index = "0",
            paramLabel = "FILE",
            description = "A JSON or YAML file. It may start programs, so treat it as code.")
    Path file;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Where to write; by default results/NAME, after the file.")
    @Nullable
    Path out;

    @Option(
            names = "--set",
            paramLabel = "PATH=VALUE",
            description = "Change one value of the file, such as target.dimension=4. May be repeated.")
    List<String> changes = new ArrayList<>();

    @Option(names = "--dry-run", description = "Check the file and print the plan, without running anything.")
    boolean dryRun;

    @Option(
            names = "--from-python",
            hidden = true,
            description =
                    "The file holds a dict of the Python program, and its paths are relative to that program's folder.")
    boolean fromPython;

    /** Reads the file with its changes, and puts its name before any problem that the reader finds. */
    <T> T read(BiFunction<ObjectNode, Path, T> reader) {
        JsonNode given = Documents.read(file);
        // A stored run stands for its spec.
        if (!((given.has("formatVersion") && given.has("spec") ? StoredSpecs.upgraded(given.get("spec")) : given)
                instanceof ObjectNode tree))
            throw new InvalidInputException(file.toString(), "must hold an object with keys such as target");
        changes.forEach(change -> TreePath.assign(tree, change));
        if (fromPython)
            return reader.apply(tree, Main.of(command).host().map(Host::folder).orElse(Path.of("")));
        try {
            return reader.apply(tree, requireNonNull(file.toAbsolutePath().getParent()));
        } catch (InvalidInputException e) {
            throw new InvalidInputException(file.toString(), requireNonNull(e.getMessage()));
        }
    }

    String title() {
        return String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
    }

    OutputFolder folder() {
        return new OutputFolder(out == null ? Path.of("results", title()) : out);
    }
}
