package org.em2c.core.internal.spec;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Numbers;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.plugin.Plugin;
import org.em2c.core.internal.text.Nearest;
import org.jspecify.annotations.Nullable;

/**
 * Makes settings records from a tree. It walks records and components itself, so that every problem is reported with
 * its place. A setting's type decides what a scalar is, so "0.5" is a number where one is expected.
 */
public final class Binder {
    public static final String TYPE = "type";

    private static final Pattern UNDERSCORE = Pattern.compile("(?<=[a-z0-9])_([a-z])");
    private static final Pattern WITH_SEPARATORS = Pattern.compile("[-+.0-9]++[, ][-+.,0-9 eE]++");

    private final Catalogue catalogue;
    private final Path folder;

    /** Makes a binder that resolves relative paths against a folder. */
    public Binder(Catalogue catalogue, Path folder) {
        this.catalogue = catalogue;
        this.folder = folder.toAbsolutePath();
    }

    /** Binds an object to a settings record, with its defaults filled in and its ranges checked. */
    public <R extends Record> R record(JsonNode node, Class<R> type) {
        return construct(type, values(node, Field.of(type)));
    }

    private Object settings(JsonNode node, Plugin plugin) {
        return plugin.provider() instanceof Script script
                ? script.create(Arrays.asList(values(node, script.fields())))
                : record(node, plugin.settings());
    }

    private @Nullable Object[] values(JsonNode node, List<Field> fields) {
        requireKeys(node, fields.stream().map(Field::name).toList());
        @Nullable Object[] values = new Object[fields.size()];
        for (int f = 0; f < values.length; f++) {
            Field field = fields.get(f);
            try {
                values[f] = field(node.get(field.name()), field);
            } catch (InvalidInputException e) {
                throw e.inside(field.name());
            }
        }
        return values;
    }

    /** Binds an id, or an object with a type, to a component with the given contract. */
    public <T> T component(JsonNode node, Class<T> contract) {
        return contract.cast(component(node, Kind.ofContract(contract).orElseThrow(), NullNode.getInstance()));
    }

    /** Throws unless the node is an object with none but the given keys. */
    public static void requireKeys(JsonNode node, List<String> keys) {
        if (!node.isObject()) throw mismatch("an object with the keys " + String.join(", ", keys), node);
        for (Map.Entry<String, JsonNode> entry : node.properties()) {
            if (!keys.contains(entry.getKey()))
                throw new InvalidInputException(
                        Nearest.brief(entry.getKey()), Nearest.unknown("key", entry.getKey(), keys));
        }
    }

    private @Nullable Object field(@Nullable JsonNode given, Field field) {
        JsonNode fallback = Documents.value(field.byDefault());
        JsonNode node = given == null || (given.isNull() && !field.isNullable()) ? fallback : given;
        if (node.isNull()) {
            if (field.isNullable()) return null;
            throw new InvalidInputException(("is missing. Give " + field.typeName() + ". " + field.help()).strip());
        }
        Object value = value(node, field.component().getAnnotatedType(), fallback);
        field.checkRange(value);
        return value;
    }

    private Object value(JsonNode node, AnnotatedType annotated, JsonNode fallback) {
        Class<?> type = Field.raw(annotated);
        Optional<Kind> kind = Kind.ofContract(type);
        if (kind.isPresent()) return component(node, kind.get(), fallback);
        if (type == JsonNode.class) return node;
        if (type == List.class) {
            if (!node.isArray()) throw mismatch(Field.typeName(annotated), node);
            AnnotatedType element = Field.element(annotated);
            boolean optional = element.isAnnotationPresent(Nullable.class);
            return each(
                    node, item -> optional && meansNone(item) ? null : value(item, element, NullNode.getInstance()));
        }
        if (type == Numbers.class) {
            if (!node.isArray() && !Scalars.unquoted(node).isNumber())
                throw notANumber(Field.typeName(annotated), node);
            return new Numbers(node.isArray() ? each(node, Binder::finite) : List.of(finite(node)));
        }
        if (type.isRecord()) return record(node, type.asSubclass(Record.class));
        return scalar(node, annotated);
    }

    /** An infinite entry where null is allowed, such as a bound, means none. */
    private static boolean meansNone(JsonNode entry) {
        return entry.isNull() || Double.isInfinite(Scalars.unquoted(entry).doubleValue());
    }

    private Object scalar(JsonNode node, AnnotatedType annotated) {
        Class<?> type = Field.raw(annotated);
        if (type == double.class || type == Double.class) return finite(node);
        if (type.isEnum() && node.isTextual()) {
            int index = Field.words(type).indexOf(node.textValue().strip().toLowerCase(Locale.ROOT));
            if (index < 0)
                throw new InvalidInputException(Nearest.unknown("value", node.textValue(), Field.words(type)));
            return type.getEnumConstants()[index];
        }
        if (type == String.class && node.isValueNode() && !node.isNull()) return node.asText();
        if (type == Path.class && node.isTextual()) {
            try {
                return folder.resolve(node.textValue()).normalize();
            } catch (InvalidPathException e) {
                throw new InvalidInputException("is not a path that this system can use: " + e.getReason());
            }
        }
        if (type == int.class || type == Integer.class) return (int) whole(node, JsonNode::canConvertToInt);
        if (type == long.class || type == Long.class) return whole(node, JsonNode::canConvertToLong);
        JsonNode flag = Scalars.unquoted(node);
        if ((type == boolean.class || type == Boolean.class) && flag.isBoolean()) return flag.booleanValue();
        throw mismatch(Field.typeName(annotated), node);
    }

    private Object component(JsonNode node, Kind kind, JsonNode fallback) {
        JsonNode id = node.isObject() ? node.path(TYPE) : node;
        if (node.isObject() && id.isMissingNode()) {
            throw new InvalidInputException(
                    TYPE,
                    "is missing. Give the id of a " + kind + ": "
                            + catalogue.all(kind).stream()
                                    .map(Catalogue.Entry::id)
                                    .collect(joining(", ")));
        }
        if (!id.isTextual()) throw mismatch("the id of a " + kind + ", or an object with a type", id);
        Catalogue.Entry entry;
        try {
            entry = catalogue.get(kind, id.textValue());
        } catch (InvalidInputException e) {
            throw node.isObject() ? e.inside(TYPE) : e;
        }
        ObjectNode settings = JsonNodeFactory.instance.objectNode();
        for (Field field : entry.fields()) {
            if (fallback.has(field.name())) settings.set(field.name(), fallback.get(field.name()));
        }
        if (node instanceof ObjectNode given) settings.setAll(given);
        settings.remove(TYPE);
        Plugin inner = entry.inner();
        if (Objects.requireNonNullElse(inner, entry.plugin()).provider() instanceof Script) camelCase(settings);
        return inner == null ? settings(settings, entry.plugin()) : inline(settings, entry, inner);
    }

    /** A script's setting may also be spelled as its function spells it: step_size for stepSize. */
    private static void camelCase(ObjectNode settings) {
        for (String key : settings.propertyStream().map(Map.Entry::getKey).toList()) {
            String camel =
                    UNDERSCORE.matcher(key).replaceAll(letter -> letter.group(1).toUpperCase(Locale.ROOT));
            if (!camel.equals(key)) settings.set(camel, settings.remove(key));
        }
    }

    /** Moves the inner plugin's keys under the inline setting, after checking them where the user wrote them. */
    private Object inline(ObjectNode settings, Catalogue.Entry entry, Plugin inner) {
        requireKeys(settings, entry.fields().stream().map(Field::name).toList());
        List<Field> own = Field.of(entry.plugin().settings());
        ObjectNode nested = settings.deepCopy()
                .without(own.stream()
                        .filter(field -> !field.isInline())
                        .map(Field::name)
                        .toList());
        settings(nested, inner);
        nested.fieldNames().forEachRemaining(settings::remove);
        settings.set(
                own.stream().filter(Field::isInline).findFirst().orElseThrow().name(), nested.put(TYPE, inner.id()));
        return record(settings, entry.plugin().settings());
    }

    private static <R extends Record> R construct(Class<R> type, @Nullable Object[] values) {
        try {
            Constructor<R> constructor = type.getDeclaredConstructor(Field.of(type).stream()
                    .map(field -> field.component().getType())
                    .toArray(Class<?>[]::new));
            constructor.trySetAccessible();
            return constructor.newInstance(values);
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof InvalidInputException invalid) throw invalid;
            throw new InvalidInputException(String.valueOf(
                    e.getCause() instanceof IllegalArgumentException refusal ? refusal.getMessage() : e.getCause()));
        } catch (ReflectiveOperationException | LinkageError e) {
            throw new InvalidInputException(
                    type.getName() + " cannot be made: " + (e.getCause() == null ? e : e.getCause()));
        }
    }

    private static <T extends @Nullable Object> List<T> each(JsonNode array, Function<JsonNode, T> bind) {
        List<T> values = new ArrayList<>();
        for (JsonNode item : array) {
            try {
                values.add(bind.apply(item));
            } catch (InvalidInputException e) {
                throw e.inside("[" + values.size() + "]");
            }
        }
        return Collections.unmodifiableList(values);
    }

    private static double finite(JsonNode node) {
        JsonNode number = Scalars.unquoted(node);
        if (!number.isNumber() || !Double.isFinite(number.doubleValue())) throw notANumber("a finite number", node);
        return number.doubleValue();
    }

    private static long whole(JsonNode node, Predicate<JsonNode> fits) {
        JsonNode number = Scalars.unquoted(node);
        if (!number.isNumber() || !number.canConvertToExactIntegral()) throw notANumber("a whole number", node);
        if (!fits.test(number)) {
            throw new InvalidInputException(Nearest.brief(number.toString())
                    + " is past the limit for this setting; `em2c describe` gives its range");
        }
        return number.longValue();
    }

    /** A comma is never guessed at: 1,500 may be one and a half, fifteen hundred or a list. */
    private static InvalidInputException notANumber(String expected, JsonNode node) {
        InvalidInputException mismatch = mismatch(expected, node);
        return node.isTextual() && WITH_SEPARATORS.matcher(node.textValue()).matches()
                ? new InvalidInputException(mismatch.getMessage()
                        + ". Write a decimal point and no thousands separator, and put a list in brackets")
                : mismatch;
    }

    private static InvalidInputException mismatch(String expected, JsonNode node) {
        return new InvalidInputException("must be " + expected + ", not " + Nearest.brief(node.toString()));
    }
}
