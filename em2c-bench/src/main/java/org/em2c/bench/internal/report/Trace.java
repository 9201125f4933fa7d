package org.em2c.bench.internal.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.em2c.bench.internal.store.RunRecord;
import org.em2c.core.result.Iteration;

/** One of a sampler's own diagnostics, by iteration. */
record Trace(String name, List<Integer> iterations, List<Float> values) {
    /** Returns a trace of at most so many points for each diagnostic of a run. */
    static List<Trace> of(RunRecord run, int mostPoints) {
        Map<String, Trace> traces = new LinkedHashMap<>();
        for (Iteration step : run.iterations()) {
            for (Map.Entry<String, Double> entry : step.diagnostics().entrySet()) {
                if (!Float.isFinite(entry.getValue().floatValue())) continue;
                Trace trace = traces.computeIfAbsent(
                        entry.getKey(), name -> new Trace(name, new ArrayList<>(), new ArrayList<>()));
                trace.iterations.add(step.iteration());
                trace.values.add(entry.getValue().floatValue());
            }
        }
        return traces.values().stream()
                .map(trace -> new Trace(
                        trace.name,
                        Excerpts.spread(trace.iterations, mostPoints),
                        Excerpts.spread(trace.values, mostPoints)))
                .toList();
    }
}
