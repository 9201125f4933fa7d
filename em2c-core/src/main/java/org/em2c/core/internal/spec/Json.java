package org.em2c.core.internal.spec;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import org.em2c.api.InvalidInputException;
import org.em2c.core.internal.text.TextFile;

/** JSON for the files that em2c itself writes. Numbers read back exactly, and are spelled alike on every JDK. */
public final class Json {
    /** The version of every stored format but that of a {@link ProposalFile}. */
    public static final int FORMAT_VERSION = 1;

    public static final ObjectMapper MAPPER = JsonMapper.builder()
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .disable(SerializationFeature.FAIL_ON_EMPTY_BEANS)
            .defaultPropertyInclusion(
                    JsonInclude.Value.construct(JsonInclude.Include.NON_NULL, JsonInclude.Include.ALWAYS))
            .build();

    private Json() {}

    /** Returns a value indented, with each list of numbers on one line. */
    public static String pretty(Object value) {
        DefaultPrettyPrinter printer = new DefaultPrettyPrinter(
                        Separators.createDefaultInstance().withObjectFieldValueSpacing(Separators.Spacing.AFTER))
                .withObjectIndenter(new DefaultIndenter("  ", "\n"));
        try {
            return MAPPER.writer(printer).writeValueAsString(value) + "\n";
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static String compact(Object value) {
        try {
            return MAPPER.writeValueAsString(value);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Says where a tree does not fit its record, without the names of Java's types. */
    public static String problem(JsonProcessingException failure) {
        if (!(failure instanceof JsonMappingException mapping)
                || mapping.getPath().isEmpty()) return failure.getOriginalMessage();
        return mapping.getPath().stream()
                .map(step -> step.getFieldName() == null ? "[" + step.getIndex() + "]" : "." + step.getFieldName())
                .collect(joining("", "", " holds the wrong kind of value"))
                .replaceFirst("^\\.", "");
    }

    /** Reads a stored file, and refuses one that is not an object of a format version that this release knows. */
    public static ObjectNode readStored(Path file) {
        return readStored(file, FORMAT_VERSION);
    }

    static ObjectNode readStored(Path file, int latest) {
        JsonNode tree;
        try {
            tree = MAPPER.readTree(TextFile.read(file, 1L << 30));
        } catch (JsonProcessingException e) {
            throw new InvalidInputException(file + ": is damaged: it is not valid JSON");
        }
        if (!(tree instanceof ObjectNode object) || !tree.path("formatVersion").isInt()) {
            throw new InvalidInputException(file + ": is not a file that em2c wrote: it has no formatVersion");
        }
        int version = tree.path("formatVersion").intValue();
        if (version < 1 || version > latest) {
            throw new InvalidInputException(file + ": has format version " + version + ", and this em2c reads up to "
                    + latest + ". Upgrade em2c");
        }
        return object;
    }
}
