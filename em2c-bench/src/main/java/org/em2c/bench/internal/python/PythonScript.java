package org.em2c.bench.internal.python;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.em2c.api.KernelProvider;
import org.em2c.api.Provider;
import org.em2c.api.SamplerProvider;
import org.em2c.api.TargetProvider;
import org.em2c.core.internal.spec.Field;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.spec.Script;
import org.jspecify.annotations.Nullable;

/** A decorated Python function. Every call names it and gives its settings, so any process can answer. */
final class PythonScript {
    private final Declaration declaration;
    private final Interpreter interpreter;
    private final List<Field> fields;
    private final Map<String, Message> answers = new ConcurrentHashMap<>();

    private record Code(Map<String, String> code) {}

    PythonScript(Declaration declaration, Interpreter interpreter) {
        this.declaration = declaration;
        this.interpreter = interpreter;
        fields = declaration.settings().stream()
                .map(Declaration.Parameter::field)
                .toList();
    }

    /** The function with a value for each setting, and the script that made it. */
    final class Configured implements Script.Instance {
        private final Script script;
        private final List<@Nullable Object> values;
        private final String settings;

        private Configured(Script script, List<@Nullable Object> values) {
            this.script = script;
            this.values = values;
            ObjectNode tree = Json.MAPPER.createObjectNode();
            for (int f = 0; f < fields.size(); f++) {
                Object value = values.get(f);
                tree.set(
                        fields.get(f).name(),
                        Json.MAPPER.valueToTree(value instanceof Path path ? path.toString() : value));
            }
            settings = Json.compact(tree);
        }

        @Override
        public Script script() {
            return script;
        }

        @Override
        public List<@Nullable Object> values() {
            return values;
        }

        /** Returns the value of a setting, or null if it has none or there is no such setting. */
        @Nullable
        Object value(String name) {
            int index = fields.stream().map(Field::name).toList().indexOf(name);
            return index < 0 ? null : values.get(index);
        }

        boolean has(String ability) {
            return declaration.abilities().contains(ability);
        }

        Message call(Message request) {
            return interpreter.call(addressed(request).with("settings", settings));
        }

        Message call(Message request, UnaryOperator<Message> callbacks) {
            return interpreter.call(addressed(request).with("settings", settings), callbacks);
        }

        /** Makes a call whose answer never changes, once. */
        Message ask(Message request) {
            return remembered(request.with("settings", settings));
        }
    }

    private Message addressed(Message request) {
        return request.with("kind", declaration.kind()).with("id", declaration.id());
    }

    /** Not by computeIfAbsent, which would hold a lock while Python is busy with another thread's call. */
    private Message remembered(Message request) {
        String key = Json.compact(request.head());
        Message answer = answers.get(key);
        if (answer == null) {
            answer = interpreter.call(addressed(request));
            answers.put(key, answer);
        }
        return answer;
    }

    Provider<?> provider() {
        return switch (declaration.kind()) {
            case "target" -> new OfTarget();
            case "kernel" -> new OfKernel();
            default -> new OfSampler();
        };
    }

    private interface Scripted extends Script {
        PythonScript python();

        @Override
        default List<Field> fields() {
            return python().fields;
        }

        @Override
        default Map<String, String> code() {
            return python().remembered(Message.call("code")).as(Code.class).code();
        }

        default Configured configured(List<@Nullable Object> values) {
            return python().new Configured(this, values);
        }
    }

    private final class OfTarget extends TargetProvider implements Scripted {
        OfTarget() {
            super(declaration.id(), declaration.summary(), PythonTarget.Source.class);
        }

        @Override
        public PythonScript python() {
            return PythonScript.this;
        }

        @Override
        public Object create(List<@Nullable Object> values) {
            return new PythonTarget.Source(configured(values));
        }
    }

    private final class OfKernel extends KernelProvider implements Scripted {
        OfKernel() {
            super(declaration.id(), declaration.summary(), PythonKernel.class);
        }

        @Override
        public PythonScript python() {
            return PythonScript.this;
        }

        @Override
        public Object create(List<@Nullable Object> values) {
            return PythonKernel.of(configured(values));
        }
    }

    private final class OfSampler extends SamplerProvider implements Scripted {
        OfSampler() {
            super(declaration.id(), declaration.summary(), PythonSampler.class);
        }

        @Override
        public PythonScript python() {
            return PythonScript.this;
        }

        @Override
        public Object create(List<@Nullable Object> values) {
            return new PythonSampler(configured(values));
        }
    }
}
