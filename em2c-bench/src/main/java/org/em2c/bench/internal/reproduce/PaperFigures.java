package org.em2c.bench.internal.reproduce;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import org.em2c.api.Points;
import org.em2c.api.Target;
import org.em2c.bench.internal.report.Gallery;
import org.em2c.bench.internal.run.Setup;
import org.em2c.bench.internal.store.Sealed;
import org.em2c.bench.internal.study.Study;
import org.em2c.bench.internal.theory.ExactMaps;
import org.em2c.core.internal.spec.Json;

/** The paper's figures, as {@code figures.yaml} describes them. */
public final class PaperFigures {
    private static final String FILE = "figures.yaml";
    private static final int NODES = 221;

    private PaperFigures() {}

    /**
     * Returns the figures for a study of the paper. Exact densities are worked out now, since a report opens no target.
     */
    public static Gallery of(Study study) {
        ObjectNode tree = Paper.resource(FILE);
        for (JsonNode figure : tree.path("figures")) {
            if (!figure.has("mirror")) continue;
            study.arms().stream()
                    .filter(arm -> arm.target().equals(figure.at("/targets/0").asText()))
                    .findFirst()
                    .ifPresent(arm -> ((ObjectNode) figure)
                            .set("densities", Json.MAPPER.valueToTree(mirror(arm.setup(), figure.path("mirror")))));
        }
        return Sealed.bind(
                tree.put("formatVersion", Json.FORMAT_VERSION).put("study", study.title()),
                Gallery.class,
                Path.of(FILE));
    }

    /** Returns the exact mirror map over a range, with the start, exponent and iterations of a run. */
    private static Gallery.Densities mirror(Setup setup, JsonNode range) {
        try (Target target = setup.spec().target().open()) {
            ExactMaps maps = new ExactMaps(
                    target,
                    x -> {
                        double[] logDensity = new double[1];
                        setup.start().logDensity(Points.wrap(1, new double[] {x}), logDensity);
                        return logDensity[0];
                    },
                    range.required("from").asDouble(),
                    range.required("to").asDouble(),
                    NODES);
            JsonNode sampler = setup.tree().required("sampler");
            List<ExactMaps.Iterate> iterates = maps.mirror(
                    sampler.required("epsilon").asDouble(),
                    sampler.required("iterations").asInt());
            return new Gallery.Densities(
                    maps.nodes(),
                    maps.target(),
                    iterates.stream().map(ExactMaps.Iterate::density).toList());
        }
    }
}
