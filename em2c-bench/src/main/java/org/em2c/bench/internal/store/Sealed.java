package org.em2c.bench.internal.store;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Map;
import org.em2c.api.InvalidInputException;
import org.em2c.core.internal.spec.Field;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.text.Hash;
import org.jspecify.annotations.Nullable;

/**
 * Stored JSON with a checksum of its content, so that damage and edits are noticed. Layout is no part of the content.
 */
public final class Sealed {
    private static final String CHECKSUM = "checksum";

    private Sealed() {}

    /** Returns the tree of a record, with its checksum. */
    public static ObjectNode seal(Record value) {
        ObjectNode tree = Json.MAPPER.valueToTree(value);
        return tree.put(CHECKSUM, checksum(tree));
    }

    /** Does the same for a record with specs that is to lie in a folder, from which their files can then be found. */
    public static ObjectNode seal(Record value, Path folder) {
        ObjectNode tree = Json.MAPPER.valueToTree(value);
        MovedPaths.note(tree, folder);
        return tree.put(CHECKSUM, checksum(tree));
    }

    /** Reads a file, or throws {@link InvalidInputException} if it is missing, damaged, edited or of a later format. */
    public static <R extends Record> R read(Path file, Class<R> type) {
        ObjectNode tree = Json.readStored(file);
        if (!isIntact(tree))
            throw new InvalidInputException(
                    file.toString(), "is damaged or has been edited: its checksum does not match");
        return bind(tree, type, file);
    }

    public static boolean isIntact(ObjectNode tree) {
        ObjectNode content = Json.MAPPER.createObjectNode().setAll(tree);
        content.remove(CHECKSUM);
        return tree.path(CHECKSUM).asText().equals(checksum(content));
    }

    /** Binds a tree that was read from a file, whatever its checksum. */
    public static <R extends Record> R bind(ObjectNode tree, Class<R> type, Path file) {
        try {
            R value = Json.MAPPER.treeToValue(tree, type);
            requireParts(value, file);
            return value;
        } catch (JsonProcessingException e) {
            throw new InvalidInputException(file.toString(), "is damaged: " + Json.problem(e));
        }
    }

    private static String checksum(JsonNode tree) {
        return new Hash().add(Json.compact(tree)).hex();
    }

    private static void requireParts(@Nullable Object value, Path file) {
        if (value == null) throw new InvalidInputException(file.toString(), "is damaged: a part of it is missing");
        if (value instanceof Collection<?> items) items.forEach(item -> requireParts(item, file));
        if (value instanceof Map<?, ?> map) requireParts(map.values(), file);
        if (value instanceof Record owner) {
            Field.of(owner.getClass()).stream()
                    .filter(field -> !field.isNullable())
                    .forEach(field -> requireParts(field.valueIn(owner), file));
        }
    }
}
