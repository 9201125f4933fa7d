package org.em2c.bench.internal.process;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.em2c.api.InvalidInputException;
import org.em2c.api.SamplingException;
import org.em2c.core.internal.text.Nearest;

/** A command and the folder that it starts in. */
record Program(List<String> command, Path folder) {
    /**
     * Returns the files that the command names, alone or as in {@code --file=model.R}. A program on the PATH is not
     * one.
     */
    List<Path> files() {
        return command.stream()
                .skip(onPath(command.get(0)).isPresent() ? 1 : 0)
                .flatMap(word -> Stream.of(word, word.substring(word.indexOf('=') + 1)))
                .flatMap(word -> resolve(folder, word).stream())
                .filter(Files::isRegularFile)
                .map(Path::normalize)
                .toList();
    }

    /** Finds the program: a bare name on the PATH and then in the folder, any other from the folder. */
    Path executable() {
        String name = command.get(0);
        Path file = onPath(name)
                .or(() -> resolve(folder, name).filter(Files::isRegularFile))
                .orElseThrow(() -> new InvalidInputException(
                        "there is no program '" + Nearest.brief(name) + "' on the PATH or in " + folder
                                + (name.contains(" ")
                                        ? ". No shell splits the command, so give each argument as an entry of its own"
                                        : "")));
        if (!Files.isExecutable(file))
            throw new InvalidInputException(
                    file
                            + " is not executable. Use chmod +x, or put its interpreter first, as in [\"python3\", \"model.py\"]");
        return file.toAbsolutePath();
    }

    ProcessTree start() {
        List<String> words = new ArrayList<>(command);
        try {
            words.set(0, executable().toString());
            return ProcessTree.start(words, folder);
        } catch (IOException | InvalidInputException e) {
            throw new SamplingException(this + " did not start: " + e.getMessage(), e);
        }
    }

    static Optional<Path> onPath(String name) {
        String path = System.getenv("PATH");
        if (path == null || name.contains("/") || name.contains(File.separator)) return Optional.empty();
        return Pattern.compile(File.pathSeparator)
                .splitAsStream(path)
                .flatMap(entry -> resolve(Path.of("").toAbsolutePath(), entry).stream())
                .flatMap(entry -> Stream.of(name, name + ".exe").flatMap(file -> resolve(entry, file).stream()))
                .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
                .findFirst();
    }

    private static Optional<Path> resolve(Path from, String word) {
        try {
            return Optional.of(from.resolve(word));
        } catch (InvalidPathException e) {
            return Optional.empty();
        }
    }

    @Override
    public String toString() {
        return "the process `" + Nearest.brief(String.join(" ", command)) + "`";
    }
}
