package org.em2c.core.internal.spec;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BigIntegerNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.math.BigInteger;
import java.util.Locale;
import java.util.regex.Pattern;

/** Reads a bare word as YAML 1.2 does: so 1e-4 is a number, and "no" is a word. */
public final class Scalars {
    private static final Pattern WHOLE = Pattern.compile("[-+]?[0-9][0-9_]{0,99}");
    private static final Pattern DECIMAL =
            Pattern.compile("[-+]?([0-9][0-9_]{0,399}(\\.[0-9]{0,399})?|\\.[0-9]{1,399})([eE][-+]?[0-9]{1,9})?");

    private Scalars() {}

    static JsonNode read(String word) {
        JsonNodeFactory nodes = JsonNodeFactory.instance;
        return switch (word.toLowerCase(Locale.ROOT)) {
            case "", "~", "null" -> nodes.nullNode();
            case "true" -> nodes.booleanNode(true);
            case "false" -> nodes.booleanNode(false);
            case ".inf", "+.inf" -> nodes.numberNode(Double.POSITIVE_INFINITY);
            case "-.inf" -> nodes.numberNode(Double.NEGATIVE_INFINITY);
            default ->
                WHOLE.matcher(word).matches()
                        ? whole(word)
                        : DECIMAL.matcher(word).matches() ? decimal(word) : nodes.textNode(word);
        };
    }

    /**
     * Returns the number or truth value that a text spells, for a place where one is expected. Any other node is
     * returned as it is.
     */
    public static JsonNode unquoted(JsonNode node) {
        if (!node.isTextual()) return node;
        String word = node.textValue().strip().replace('−', '-');
        JsonNode value = read(word.replaceFirst("(?i)^([-+]?)inf(inity)?$", "$1.inf"));
        return value.isNumber() || value.isBoolean() ? value : node;
    }

    // A number keeps its spelling, for where it stands for text: the argument 007 is not 7.

    private static JsonNode whole(String word) {
        return new BigIntegerNode(new BigInteger(word.replace("_", ""))) {
            @Override
            public String asText() {
                return word;
            }
        };
    }

    private static JsonNode decimal(String word) {
        return new DoubleNode(Double.parseDouble(word.replace("_", ""))) {
            @Override
            public String asText() {
                return word;
            }
        };
    }
}
