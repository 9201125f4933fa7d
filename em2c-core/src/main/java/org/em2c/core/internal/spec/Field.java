package org.em2c.core.internal.spec;

import com.fasterxml.jackson.databind.JsonNode;
import java.lang.reflect.AnnotatedParameterizedType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Numbers;
import org.em2c.api.Setting;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.plugin.Plugin;
import org.em2c.core.internal.text.Digits;
import org.jspecify.annotations.Nullable;

/**
 * One setting, with what its declaration says.
 *
 * @param component its component of a settings record. For a {@link Script}, any component of its type
 * @param isNullable whether it may be left without a value
 */
public record Field(
        String name, RecordComponent component, @Nullable Setting setting, boolean isNullable) {
    private static final ClassValue<List<Field>> FIELDS = new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
            return Arrays.stream(type.getRecordComponents())
                    .map(component -> new Field(
                            component.getName(),
                            component,
                            component.getAnnotation(Setting.class),
                            isNullable(component)))
                    .toList();
        }
    };

    public static List<Field> of(Class<? extends Record> type) {
        return FIELDS.get(type);
    }

    public static List<Field> of(Plugin plugin) {
        return plugin.provider() instanceof Script script ? script.fields() : of(plugin.settings());
    }

    public String help() {
        return setting == null ? "" : setting.help();
    }

    /** Returns the default as it is declared, or an empty text. */
    public String byDefault() {
        return setting == null ? "" : setting.byDefault();
    }

    public boolean isInline() {
        return setting != null && setting.inline();
    }

    private static boolean isNullable(RecordComponent component) {
        return Number.class.isAssignableFrom(component.getType())
                || component.getType() == Boolean.class
                || component.getAnnotatedType().isAnnotationPresent(Nullable.class);
    }

    public @Nullable Object valueIn(Record owner) {
        try {
            Method accessor = component.getAccessor();
            accessor.trySetAccessible();
            return accessor.invoke(owner);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("cannot read " + component, e);
        }
    }

    /** Returns the range in words, or an empty text. */
    public String range() {
        if (setting == null) return "";
        StringJoiner words = new StringJoiner(" and ");
        if (setting.above() > Double.NEGATIVE_INFINITY) words.add("above " + number(setting.above()));
        if (setting.min() > Double.NEGATIVE_INFINITY) words.add("at least " + number(setting.min()));
        if (setting.max() < Double.POSITIVE_INFINITY) words.add("at most " + number(setting.max()));
        return words.toString();
    }

    /** Returns the type in words. */
    public String typeName() {
        return typeName(component.getAnnotatedType());
    }

    static String typeName(AnnotatedType annotated) {
        Class<?> type = raw(annotated);
        if (type == int.class || type == Integer.class || type == long.class || type == Long.class)
            return "a whole number";
        if (type == double.class || type == Double.class) return "a number";
        if (type == boolean.class || type == Boolean.class) return "true or false";
        if (type == Numbers.class) return "a number or a list of numbers";
        if (type == String.class) return "a text";
        if (type == Path.class) return "a path";
        if (type == JsonNode.class) return "the value described";
        if (type == List.class) return "a list, each entry " + typeName(element(annotated));
        if (type.isEnum()) return String.join(" or ", words(type));
        return Kind.ofContract(type).map(kind -> "a " + kind).orElse("an object");
    }

    /** Checks the ranges of a record that was made in Java, and of all the records inside it. */
    public static void checkAll(Object settings) {
        if (settings instanceof List<?> list) {
            for (int i = 0; i < list.size(); i++) {
                Object item = list.get(i);
                if (item != null) InvalidInputException.check("[" + i + "]", () -> checkAll(item));
            }
        } else if (settings instanceof Record owner) {
            for (Field field : of(owner.getClass())) {
                Object value = field.valueIn(owner);
                if (field.setting != null && value == null && !field.isNullable())
                    throw new InvalidInputException(field.name(), "cannot be null. Give " + field.typeName());
                if (field.setting != null && value != null) {
                    InvalidInputException.check(field.name(), () -> {
                        field.checkRange(value);
                        checkAll(value);
                    });
                }
            }
        }
    }

    void checkRange(@Nullable Object value) {
        if (value instanceof Numbers numbers) {
            checkRange(numbers.values());
        } else if (value instanceof List<?> list) {
            list.forEach(this::checkRange);
        } else if (value instanceof Number given && setting != null) {
            double x = given.doubleValue();
            if (!Double.isFinite(x)) throw new InvalidInputException("must be a finite number, not " + x);
            if (!(x >= setting.min() && x <= setting.max() && x > setting.above())) {
                throw new InvalidInputException("must be " + range() + ", not " + number(x));
            }
        }
    }

    static Class<?> raw(AnnotatedType type) {
        return (Class<?>) (type.getType() instanceof ParameterizedType generic ? generic.getRawType() : type.getType());
    }

    static AnnotatedType element(AnnotatedType list) {
        return ((AnnotatedParameterizedType) list).getAnnotatedActualTypeArguments()[0];
    }

    static List<String> words(Class<?> enumeration) {
        return Arrays.stream(enumeration.getEnumConstants())
                .map(constant -> word((Enum<?>) constant))
                .toList();
    }

    static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    private static String number(double value) {
        if (value == Math.rint(value) && Math.abs(value) < 1e15) return Long.toString((long) value);
        return Digits.exact(value).replaceFirst("(\\.0)?E", "e");
    }
}
