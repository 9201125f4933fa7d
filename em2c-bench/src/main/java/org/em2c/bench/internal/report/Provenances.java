package org.em2c.bench.internal.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.em2c.bench.internal.store.RunRecord;
import org.em2c.bench.internal.table.TextTable;

/** How the runs of a report were made. */
final class Provenances {
    private static final int MOST_VALUES = 4;
    private final Map<String, Set<String>> facts = new LinkedHashMap<>();
    private final TreeSet<String> times = new TreeSet<>();

    void add(RunRecord.Provenance run) {
        note("em2c", run.version());
        note("Java", run.java() + (run.vectorApi() ? ", with the Vector API" : ""));
        note("platform", run.platform());
        run.code().forEach((name, hash) -> note("hash of " + name, hash));
        times.add(run.time());
    }

    void note(String name, String value) {
        facts.computeIfAbsent(name, key -> new LinkedHashSet<>()).add(value);
    }

    TextTable table() {
        List<List<String>> rows = new ArrayList<>();
        if (!times.isEmpty())
            rows.add(List.of("time", times.size() == 1 ? times.first() : times.first() + " to " + times.last()));
        facts.forEach((name, values) -> rows.add(List.of(
                name,
                String.join("; ", Excerpts.first(List.copyOf(values), MOST_VALUES))
                        + (values.size() > MOST_VALUES ? "; and more" : ""))));
        return new TextTable("", List.of(), List.of(false, false), rows, List.of());
    }
}
