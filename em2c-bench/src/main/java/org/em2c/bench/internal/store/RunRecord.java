package org.em2c.bench.internal.store;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.em2c.core.result.Estimates;
import org.em2c.core.result.Evaluations;
import org.em2c.core.result.Iteration;
import org.jspecify.annotations.Nullable;

/**
 * One run as {@code result.json} holds it.
 *
 * @param spec the spec that repeats it, with every default filled in
 * @param status {@code ok}, or why it failed. A failed run has no estimates and an empty digest
 * @param floors what exact draws score on the same metrics
 * @param modeMasses the share of the draws in each known mode
 * @param worstViews the worst view of each metric that names one, if any does
 */
public record RunRecord(
        int formatVersion,
        JsonNode spec,
        String status,
        List<String> names,
        Evaluations evaluations,
        Map<String, Double> metrics,
        Map<String, Double> floors,
        @Nullable Estimates estimates,
        double @Nullable [] modeMasses,
        Map<String, Double> statistics,
        List<String> warnings,
        String digest,
        double seconds,
        Provenance provenance,
        List<Iteration> iterations,
        @Nullable Map<String, String> worstViews) {

    public static final String FILE = "result.json";
    public static final String OK = "ok";

    /**
     * How a run was made.
     *
     * @param key the hash of its spec, seed, data and code
     * @param code the hash of each jar or folder whose code it used, by file name
     */
    public record Provenance(
            String key,
            String version,
            String java,
            String platform,
            boolean vectorApi,
            String time,
            Map<String, String> code) {}

    /** Returns the view of the draws that scored worst on a metric, if the metric names one. */
    public Optional<String> worstView(String metric) {
        return Optional.ofNullable(worstViews).map(views -> views.get(metric));
    }

    public boolean succeeded() {
        return status.equals(OK);
    }
}
