package org.em2c.core.internal.spec;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.StringReader;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.em2c.api.InvalidInputException;
import org.em2c.core.internal.text.Nearest;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;

/**
 * Reads YAML into the same tree as JSON, with aliases and merge keys expanded. It never constructs an object from a
 * tag.
 */
final class YamlTree {
    private static final int MAX_ALIASES = 1000;
    private static final int MAX_VALUES = 2_000_000;

    private int values;

    private YamlTree() {}

    static JsonNode read(String text) {
        LoaderOptions options = new LoaderOptions();
        options.setMaxAliasesForCollections(MAX_ALIASES);
        options.setNestingDepthLimit(Documents.MAX_DEPTH);
        options.setCodePointLimit(Documents.MAX_BYTES);
        try {
            Node root = new Yaml(options).compose(new StringReader(text));
            if (root == null) throw new InvalidInputException("is empty");
            return new YamlTree().convert(root, 0);
        } catch (MarkedYAMLException e) {
            String place = e.getProblemMark() == null
                    ? ""
                    : "line " + (e.getProblemMark().getLine() + 1);
            throw new InvalidInputException(
                    place, (e.getContext() == null ? "" : e.getContext() + ": ") + e.getProblem() + hint(text));
        } catch (YAMLException | NumberFormatException e) {
            throw new InvalidInputException("is not YAML that can be read: " + e.getMessage());
        }
    }

    private static String hint(String text) {
        return text.indexOf('\u00a0') < 0
                ? ""
                : ". The text holds no-break spaces, as that of a web page may. Replace them with plain ones";
    }

    private JsonNode convert(Node node, int depth) {
        if (depth > Documents.MAX_DEPTH)
            throw at(
                    node,
                    "is nested deeper than the limit of " + Documents.MAX_DEPTH
                            + " levels, or holds an alias of itself");
        if (++values > MAX_VALUES)
            throw at(node, "with its aliases expanded, the spec passes the limit of " + MAX_VALUES + " values");
        if (node instanceof ScalarNode scalar)
            return scalar.isPlain() ? Scalars.read(scalar.getValue()) : TextNode.valueOf(scalar.getValue());
        if (node instanceof SequenceNode sequence) {
            ArrayNode array = JsonNodeFactory.instance.arrayNode();
            for (Node item : sequence.getValue()) array.add(convert(item, depth + 1));
            return array;
        }
        ObjectNode object = JsonNodeFactory.instance.objectNode();
        Set<String> keys = new HashSet<>();
        for (NodeTuple entry : ((MappingNode) node).getValue()) {
            if (!(entry.getKeyNode() instanceof ScalarNode key))
                throw at(entry.getKeyNode(), "a key must be a plain name");
            if (!keys.add(key.getValue())) throw at(key, "duplicate key '" + Nearest.brief(key.getValue()) + "'");
            JsonNode value = convert(entry.getValueNode(), depth + 1);
            if (key.isPlain() && key.getValue().equals("<<")) {
                for (JsonNode merged : value.isArray() ? value : List.of(value)) {
                    if (!merged.isObject()) throw at(key, "<< merges mappings only");
                    merged.properties().forEach(property -> object.putIfAbsent(property.getKey(), property.getValue()));
                }
            } else {
                object.set(key.getValue(), value);
            }
        }
        return object;
    }

    private static InvalidInputException at(Node node, String problem) {
        return new InvalidInputException("line " + (node.getStartMark().getLine() + 1), problem);
    }
}
