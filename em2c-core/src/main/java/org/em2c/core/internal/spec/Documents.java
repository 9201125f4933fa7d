package org.em2c.core.internal.spec;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Locale;
import org.em2c.api.InvalidInputException;
import org.em2c.core.internal.text.TextFile;
import org.jspecify.annotations.Nullable;

/** Reads the text of a spec into a tree, forgiving what people leave in files and refusing what is ambiguous. */
public final class Documents {
    public static final int MAX_BYTES = 16 << 20;
    public static final int MAX_DEPTH = 50;

    private static final ObjectMapper JSON = new ObjectMapper(JsonFactory.builder()
            .enable(
                    JsonReadFeature.ALLOW_JAVA_COMMENTS,
                    JsonReadFeature.ALLOW_YAML_COMMENTS,
                    JsonReadFeature.ALLOW_TRAILING_COMMA,
                    JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
                    JsonReadFeature.ALLOW_LEADING_DECIMAL_POINT_FOR_NUMBERS)
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
            .build());

    private Documents() {}

    /** Reads a file: as YAML or JSON if its name says so, and otherwise by how it begins. */
    public static JsonNode read(Path file) {
        return read(file, TextFile.read(file, MAX_BYTES));
    }

    /** Reads the text of a file that has been opened elsewhere. */
    public static JsonNode read(Path file, String text) {
        String name = file.toString().toLowerCase(Locale.ROOT);
        String start = text.stripLeading();
        boolean json = name.endsWith(".json")
                || (!name.endsWith(".yaml")
                        && !name.endsWith(".yml")
                        && (start.startsWith("{") || start.startsWith("/")));
        try {
            return json ? json(text) : YamlTree.read(text);
        } catch (InvalidInputException e) {
            throw new InvalidInputException(file.toString(), requireNonNull(e.getMessage()));
        }
    }

    public static JsonNode json(String text) {
        try (JsonParser parser = JSON.createParser(text)) {
            JsonNode tree = JSON.readTree(parser);
            if (tree == null) throw new InvalidInputException("is empty");
            if (parser.nextToken() != null)
                throw new InvalidInputException(
                        place(parser.currentTokenLocation()), "there is more after the end of the spec");
            return tree;
        } catch (JsonProcessingException e) {
            throw new InvalidInputException(place(e.getLocation()), plain(e.getOriginalMessage()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Reads a default or a value from the command line: a bare word, JSON, or YAML in brackets. */
    public static JsonNode value(String text) {
        String value = text.strip();
        if (!value.startsWith("{") && !value.startsWith("[") && !value.startsWith("\"")) return Scalars.read(value);
        try {
            return json(value);
        } catch (InvalidInputException e) {
            return YamlTree.read(value);
        }
    }

    private static String place(@Nullable JsonLocation at) {
        return at == null || at.getLineNr() < 1 ? "" : "line " + at.getLineNr() + ", column " + at.getColumnNr();
    }

    private static String plain(String message) {
        if (message.contains("nesting depth")) return "is nested deeper than the limit of " + MAX_DEPTH + " levels";
        return message.replaceAll("\\[Source: [^;]*; line: (\\d+)[^]]*]", "line $1")
                .replaceAll(", from `[^`]*`|: enable `.*", "")
                .replaceAll("Duplicate (field|Object property)", "duplicate key");
    }
}
