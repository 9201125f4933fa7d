package org.em2c.bench.internal.store;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * Lets results move together with the files that their specs name, as into another clone of a project. Specs hold
 * absolute paths, so a stored file also notes the way to each from its own folder.
 */
public final class MovedPaths {
    private static final String KEY = "relativePaths";

    private MovedPaths() {}

    /** Notes the way to each file or folder that the specs of a tree name. One that shares only the root stays put. */
    static void note(ObjectNode tree, Path folder) {
        Path from = folder.toAbsolutePath().normalize();
        for (JsonNode spec : tree.findValues("spec")) {
            replaceTexts(spec, text -> {
                path(text)
                        .filter(path -> path.isAbsolute() && path.getNameCount() > 0 && Files.exists(path))
                        .filter(path ->
                                from.startsWith(requireNonNull(path.getRoot()).resolve(path.getName(0))))
                        .ifPresent(path -> tree.withObjectProperty(KEY)
                                .put(text, from.relativize(path).toString()));
                return text;
            });
        }
    }

    /**
     * Returns a tree whose specs name each file where it now lies from a folder, and each folder that holds such a
     * file.
     */
    public static ObjectNode follow(ObjectNode stored, Path folder) {
        Map<String, Path> found = new HashMap<>();
        stored.path(KEY)
                .properties()
                .forEach(entry -> path(entry.getValue().asText())
                        .ifPresent(way -> found.put(
                                entry.getKey(),
                                folder.toAbsolutePath().resolve(way).normalize())));
        List<Path> files = found.values().stream().filter(Files::isRegularFile).toList();
        found.values().removeIf(path -> files.stream().noneMatch(file -> file.startsWith(path)));
        ObjectNode tree = stored.deepCopy();
        for (JsonNode spec : tree.findValues("spec"))
            replaceTexts(spec, text -> Objects.toString(found.get(text), text));
        return tree;
    }

    private static JsonNode replaceTexts(JsonNode node, UnaryOperator<String> replacement) {
        if (node instanceof ObjectNode object)
            object.properties().forEach(entry -> entry.setValue(replaceTexts(entry.getValue(), replacement)));
        if (node instanceof ArrayNode array) {
            for (int i = 0; i < array.size(); i++) array.set(i, replaceTexts(array.get(i), replacement));
        }
        return node.isTextual() ? TextNode.valueOf(replacement.apply(node.textValue())) : node;
    }

    private static Optional<Path> path(String text) {
        try {
            return Optional.of(Path.of(text));
        } catch (InvalidPathException e) {
            return Optional.empty();
        }
    }
}
