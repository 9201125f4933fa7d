package org.em2c.bench.internal.python;

import com.fasterxml.jackson.databind.JsonNode;
import java.lang.annotation.Annotation;
import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.em2c.api.Preconditioning;
import org.em2c.api.Setting;
import org.em2c.core.internal.spec.Field;

/**
 * What a decorator says of a plugin.
 *
 * @param origin where it is defined
 * @param source the hash of that file
 * @param yields whether another plugin of its id takes its place, which is otherwise an error
 */
record Declaration(
        String kind,
        String id,
        String summary,
        String origin,
        String source,
        boolean yields,
        List<Parameter> settings,
        List<String> abilities) {

    /** All that one Python process declares. */
    record Manifest(List<Declaration> plugins) {}

    /** Lends each type of setting the Java type by which specs are checked. */
    record Types(
            double number,
            long whole,
            boolean flag,
            String text,
            Path path,
            List<Double> numbers,
            List<Long> wholes,
            Preconditioning metric,
            JsonNode any) {}

    /** One keyword parameter of the Python function, whose type is named as in {@link Types}. */
    record Parameter(
            String name,
            String type,
            boolean optional,
            String help,
            String byDefault,
            double min,
            double above,
            double max)
            implements Setting {

        Field field() {
            RecordComponent like = Arrays.stream(Types.class.getRecordComponents())
                    .filter(component -> component.getName().equals(type))
                    .findFirst()
                    .orElseThrow();
            return new Field(name, like, this, optional);
        }

        @Override
        public boolean inline() {
            return false;
        }

        @Override
        public Class<? extends Annotation> annotationType() {
            return Setting.class;
        }
    }
}
