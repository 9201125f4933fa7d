package org.em2c.core.internal.spec;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.lang.reflect.AnnotatedType;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Numbers;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.plugin.Plugin;
import org.jspecify.annotations.Nullable;

/**
 * Writes settings as the tree that binds to them again, with every default filled in. It notes the plugins that it
 * meets.
 */
public final class SpecWriter {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    private final Catalogue catalogue;
    private final Function<Path, String> paths;
    private final Set<Plugin> plugins = new LinkedHashSet<>();

    /** Makes a writer that spells each path with a function. */
    public SpecWriter(Catalogue catalogue, Function<Path, String> paths) {
        this.catalogue = catalogue;
        this.paths = paths;
    }

    /** Returns the plugins of all that has been written. */
    public Set<Plugin> plugins() {
        return plugins;
    }

    public ObjectNode record(Record settings) {
        ObjectNode node = NODES.objectNode();
        for (Field field : Field.of(settings.getClass()))
            node.set(
                    field.name(),
                    value(field.valueIn(settings), field.component().getAnnotatedType()));
        return node;
    }

    private ObjectNode scripted(Script.Instance component) {
        ObjectNode node = NODES.objectNode();
        List<Field> fields = component.script().fields();
        for (int f = 0; f < fields.size(); f++)
            node.set(
                    fields.get(f).name(),
                    value(component.values().get(f), fields.get(f).component().getAnnotatedType()));
        return node;
    }

    public ObjectNode component(Object component, Kind kind) {
        Plugin plugin = (component instanceof Script.Instance instance
                        ? catalogue.registry().find(kind, instance.script().id())
                        : catalogue.registry().of(kind, component))
                .orElseThrow(() ->
                        new InvalidInputException(component.getClass().getName() + " is not a registered " + kind));
        plugins.add(plugin);
        ObjectNode settings =
                component instanceof Script.Instance instance ? scripted(instance) : record((Record) component);
        ObjectNode node = NODES.objectNode().put(Binder.TYPE, plugin.id());
        for (Field field : Field.of(plugin)) {
            if (field.isInline()
                    && settings.get(field.name()) instanceof ObjectNode inner
                    && standsFor(inner, plugin, settings)) {
                settings.remove(field.name());
                node.setAll(inner);
            }
        }
        return node.setAll(settings);
    }

    /** The inner id is written for its owner unless a plugin has that id itself, or the two share a key. */
    private boolean standsFor(ObjectNode inner, Plugin owner, ObjectNode settings) {
        return catalogue
                        .get(owner.kind(), inner.path(Binder.TYPE).asText())
                        .plugin()
                        .equals(owner)
                && inner.properties().stream().noneMatch(entry -> settings.has(entry.getKey()));
    }

    private JsonNode value(@Nullable Object value, AnnotatedType type) {
        if (value == null) return NODES.nullNode();
        if (value instanceof JsonNode tree) return tree;
        Optional<Kind> kind = Kind.ofContract(Field.raw(type));
        if (kind.isPresent()) return component(value, kind.get());
        if (value instanceof Numbers numbers) {
            ArrayNode array = NODES.arrayNode();
            numbers.values().forEach(array::add);
            return numbers.isConstant() ? array.get(0) : array;
        }
        if (value instanceof List<?> list) {
            ArrayNode array = NODES.arrayNode();
            list.forEach(item -> array.add(value(item, Field.element(type))));
            return array;
        }
        if (value instanceof Record settings) return record(settings);
        if (value instanceof Double number)
            return Double.isFinite(number) ? NODES.numberNode(number) : NODES.nullNode();
        if (value instanceof Number number) return NODES.numberNode(number.longValue());
        if (value instanceof Boolean flag) return NODES.booleanNode(flag);
        return NODES.textNode(
                value instanceof Path path
                        ? paths.apply(path)
                        : value instanceof Enum<?> constant ? Field.word(constant) : value.toString());
    }
}
