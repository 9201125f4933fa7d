package org.em2c.bench.internal.run;

import com.fasterxml.jackson.databind.node.TextNode;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Metric;
import org.em2c.api.Target;
import org.em2c.bench.internal.metrics.KolmogorovSmirnov;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.spec.Binder;
import org.em2c.core.internal.spec.Catalogue;
import org.em2c.core.internal.spec.Field;
import org.jspecify.annotations.Nullable;

/** Chooses the metrics of a spec. Each result is by id, in order. */
public record Metrics(Catalogue catalogue) {
    /**
     * Returns the metrics that need no settings and pass a test: headlines first, a plugin's before em2c's own, and
     * diagnostics last.
     */
    public Map<String, Metric> defaults(Predicate<Metric> test) {
        Binder binder = new Binder(catalogue, Path.of(""));
        Map<String, Metric> metrics = new LinkedHashMap<>();
        catalogue.registry().all(Kind.METRIC).stream()
                .filter(plugin -> Field.of(plugin.settings()).stream()
                        .allMatch(field ->
                                field.isNullable() || !field.byDefault().isEmpty()))
                .map(plugin -> binder.component(TextNode.valueOf(plugin.id()), Metric.class))
                .filter(test)
                .sorted(Comparator.comparing((Metric metric) -> !metric.isHeadline())
                        .thenComparing(metric -> metric.isHeadline() && isBuiltIn(metric))
                        .thenComparing(Metric::isDiagnostic))
                .forEach(metric -> metrics.put(id(metric), metric));
        return metrics;
    }

    /** Returns the metrics that a spec lists, or the defaults for its target if it has no list. */
    Map<String, Metric> of(@Nullable List<Metric> listed, Target target, boolean hasReference, int draws) {
        if (listed == null)
            return defaults(
                    metric -> metric.obstacle(target, hasReference).isEmpty() && metric.isDefault(target, draws));
        Map<String, Metric> metrics = new LinkedHashMap<>();
        for (Metric metric : listed) {
            String id = id(metric);
            String place = "metrics[" + metrics.size() + "]";
            Optional<String> obstacle = metric.obstacle(target, hasReference);
            if (obstacle.isPresent()) throw new InvalidInputException(place, id + " " + obstacle.get());
            if (metrics.put(id, metric) != null) throw new InvalidInputException(place, id + " is listed twice");
        }
        return metrics;
    }

    /** Returns how a study reads each metric. A diagnostic ranks only where the spec lists it. */
    static Map<String, Metric.Goal> goals(Map<String, Metric> metrics, boolean listed) {
        Map<String, Metric.Goal> goals = new LinkedHashMap<>();
        metrics.forEach(
                (id, metric) -> goals.put(id, listed || !metric.isDiagnostic() ? metric.goal() : Metric.Goal.NONE));
        return goals;
    }

    private String id(Metric metric) {
        return catalogue.registry().of(Kind.METRIC, metric).orElseThrow().id();
    }

    private static boolean isBuiltIn(Metric metric) {
        return metric.getClass().getPackageName().equals(KolmogorovSmirnov.class.getPackageName());
    }
}
