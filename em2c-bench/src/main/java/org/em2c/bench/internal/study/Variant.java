package org.em2c.bench.internal.study;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.em2c.api.InvalidInputException;
import org.em2c.core.internal.spec.Binder;
import org.em2c.core.internal.spec.Scalars;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.internal.text.Nearest;

/**
 * One labelled component of a study, at one point of its grid.
 *
 * @param name its label without the point of its grid
 * @param place where it stands in the study file
 * @param point the value of each setting of its grid, by path
 */
record Variant(String name, String place, JsonNode component, Map<String, JsonNode> point) {
    static final int MOST = 10_000;
    private static final String GRID = "grid";

    private Variant(String name, String place, JsonNode component) {
        this(name, place, component, Map.of());
    }

    String label() {
        return point.isEmpty() ? name : name + " " + words(point);
    }

    /** Returns, for example, "stepSize=0.5 chains=20". */
    static String words(Map<String, JsonNode> point) {
        return point.entrySet().stream()
                .map(entry -> entry.getKey() + "=" + word(entry.getValue()))
                .collect(joining(" "));
    }

    /** Refuses a grid value that sizing has replaced, because the label would name a setting that never ran. */
    void requireKept(JsonNode resolved) {
        for (String axis : point.keySet()) {
            JsonNode given = Scalars.unquoted(component.at("/" + axis.replace('.', '/')));
            JsonNode used = resolved.at("/" + axis.replace('.', '/'));
            if (given.isNumber() && used.isNumber() && given.doubleValue() != used.doubleValue()) {
                throw new InvalidInputException(
                        place + "." + GRID + "." + axis,
                        "the budget changes " + word(given) + " to " + word(used)
                                + ". Take this setting off the grid, or change the budget");
            }
        }
    }

    /** Reads the components at a key, which are an object by label or a list, and expands their grids. */
    static List<Variant> all(JsonNode node, String key) {
        if (!node.isContainerNode() || node.isEmpty() || node.path(Binder.TYPE).isTextual()) {
            throw new InvalidInputException(
                    key, "must be an object with an entry for each label, or a list, with at least one entry");
        }
        List<Variant> given = new ArrayList<>();
        node.properties()
                .forEach(entry -> given.add(new Variant(entry.getKey(), key + "." + entry.getKey(), entry.getValue())));
        for (int index = 0; node.isArray() && index < node.size(); index++) {
            JsonNode item = node.get(index);
            boolean shared = node.valueStream()
                            .filter(other -> id(other).equals(id(item)))
                            .count()
                    > 1;
            given.add(new Variant(id(item) + (shared ? settings(item) : ""), key + "[" + index + "]", item));
        }
        Map<String, Variant> variants = new LinkedHashMap<>();
        for (Variant one : given) {
            for (Variant variant : one.expand()) {
                if (variant.label().isBlank())
                    throw new InvalidInputException(variant.place, "needs a type, and a label that is not blank");
                if (variants.put(variant.label(), variant) != null)
                    throw new InvalidInputException(
                            variant.place, "the label '" + Nearest.brief(variant.label()) + "' is used twice");
                if (variants.size() > MOST) throw tooMany(key);
            }
        }
        return List.copyOf(variants.values());
    }

    /** Reads a single component, labelled by its id, and expands its grid. */
    static List<Variant> one(JsonNode node, String key) {
        return new Variant(id(node), key, node).expand();
    }

    private List<Variant> expand() {
        JsonNode grid = component.path(GRID);
        if (grid.isMissingNode()) return List.of(this);
        if (!grid.isObject())
            throw new InvalidInputException(
                    place + "." + GRID, "must be an object that gives a list of values for each setting");
        List<Variant> variants = List.of(
                new Variant(name, place, component.<ObjectNode>deepCopy().without(GRID)));
        for (Map.Entry<String, JsonNode> axis : grid.properties()) {
            String at = place + "." + GRID + "." + axis.getKey();
            if (!axis.getValue().isArray() || axis.getValue().isEmpty())
                throw new InvalidInputException(at, "must be a list of one or more values");
            if ((long) variants.size() * axis.getValue().size() > MOST) throw tooMany(place + "." + GRID);
            variants = variants.stream()
                    .flatMap(variant -> axis.getValue().valueStream().map(value -> {
                        JsonNode copy = variant.component.deepCopy();
                        InvalidInputException.check(at, () -> TreePath.set(copy, axis.getKey(), value.deepCopy()));
                        Map<String, JsonNode> further = new LinkedHashMap<>(variant.point);
                        further.put(axis.getKey(), Scalars.unquoted(value));
                        return new Variant(name, place, copy, further);
                    }))
                    .toList();
        }
        return variants;
    }

    private static InvalidInputException tooMany(String place) {
        return new InvalidInputException(
                place,
                "makes more than the limit of " + Digits.count(MOST)
                        + " combinations. Use fewer values, or several studies");
    }

    private static String id(JsonNode component) {
        return (component.isObject() ? component.path(Binder.TYPE) : component)
                .asText()
                .strip()
                .toLowerCase(Locale.ROOT);
    }

    private static String word(JsonNode given) {
        JsonNode value = Scalars.unquoted(given);
        return value.isObject()
                ? id(value) + settings(value)
                : value.isDouble()
                        ? Digits.exact(value.doubleValue()).replaceAll("\\.0$", "")
                        : value.isArray() ? value.toString() : value.asText();
    }

    private static String settings(JsonNode component) {
        return component
                .propertyStream()
                .filter(entry ->
                        !entry.getKey().equals(Binder.TYPE) && !entry.getKey().equals(GRID))
                .map(entry -> " " + entry.getKey() + "=" + word(entry.getValue()))
                .collect(joining());
    }
}
