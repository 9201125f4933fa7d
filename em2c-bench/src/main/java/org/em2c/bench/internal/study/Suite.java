package org.em2c.bench.internal.study;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.em2c.core.internal.spec.Documents;
import org.em2c.core.internal.text.TextFile;

/**
 * A named list of targets. Each is a file under {@code suites} with a {@code summary} and a study's {@code targets}.
 */
public enum Suite {
    PAPER,
    BENCHMARKS,
    COUPLED,
    MODELS;

    /** Returns a line that says what the suite is. */
    public String summary() {
        return file().required("summary").asText();
    }

    /** Returns the labels of its targets. */
    public List<String> labels() {
        return Variant.all(file().required("targets"), "suite").stream()
                .map(Variant::label)
                .toList();
    }

    /** Returns its targets, without any start of their own where the study gives one for all. */
    JsonNode targets(JsonNode study) {
        JsonNode targets = file().required("targets");
        for (JsonNode target : targets) {
            if (study.hasNonNull("start") && target instanceof ObjectNode settings) settings.remove("start");
        }
        return targets;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }

    private JsonNode file() {
        String name = "suites/" + this + ".yaml";
        return Documents.read(Path.of(name), TextFile.resource(Suite.class, name));
    }
}
