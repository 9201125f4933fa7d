package org.em2c.bench.internal.report;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.em2c.bench.internal.rank.Contest;
import org.em2c.bench.internal.rank.Standing;
import org.em2c.bench.internal.rank.Summary;
import org.em2c.bench.internal.store.Sketch;
import org.em2c.bench.internal.store.Sketches;
import org.em2c.bench.internal.table.ContestTables;
import org.em2c.bench.internal.table.TextTable;
import org.em2c.core.internal.spec.Json;
import org.jspecify.annotations.Nullable;

/**
 * What a report shows of one sampler in one contest.
 *
 * @param style the number of its colour and symbol, which is the same throughout a study
 * @param means the mean of each metric of the contest, in order
 * @param scores the ranking metric of each seed, where they are few enough to draw
 * @param runsRead how many stored runs the curve and the statistics are means of
 */
record ArmView(
        String label,
        int style,
        List<@Nullable Mean> means,
        List<Float> scores,
        List<String> warnings,
        List<Curve.Point> curve,
        int runsRead,
        @Nullable Detail detail) {
    private static final int MOST_SCORES = 30;
    private static final int MOST_WARNINGS = 4;

    /** The draws and diagnostics of one seed, and the sampler's own statistics over all. */
    record Detail(
            String seed,
            Sketch draws,
            List<Sketches.Snapshot> frames,
            List<Trace> traces,
            TextTable statistics,
            String spec) {
        static Detail of(ArmRuns.Example example, Map<String, List<Double>> statistics, Allowance allowance) {
            List<List<String>> rows = statistics.entrySet().stream()
                    .map(entry -> List.of(entry.getKey(), ContestTables.interval(Summary.of(entry.getValue()))))
                    .toList();
            return new Detail(
                    Long.toString(example.seed()),
                    allowance.draws(example.sketches().draws()),
                    allowance.frames(example.sketches().frames()),
                    Trace.of(example.run(), allowance.tracePoints()),
                    new TextTable("", List.of("statistic", "mean over seeds"), List.of(false, true), rows, List.of()),
                    Excerpts.text(Json.pretty(example.run().spec()), 3000));
        }
    }

    /**
     * Reads what the allowance gives to one place of a contest.
     *
     * @param example the run to show in detail, if any
     */
    static ArmView of(
            Contest contest,
            int place,
            int style,
            ArmRuns runs,
            ArmRuns.@Nullable Example example,
            Allowance allowance) {
        Standing standing = contest.standings().get(place);
        String ranking = Objects.requireNonNullElse(contest.ranking(), "");
        Curve curve = new Curve(ranking);
        Map<String, List<Double>> statistics = new LinkedHashMap<>();
        int read = place >= Allowance.CURVES && example == null
                ? 0
                : runs.forEach(run -> {
                    curve.add(run);
                    run.statistics().forEach((name, value) -> {
                        if (Double.isFinite(value))
                            statistics
                                    .computeIfAbsent(name, key -> new ArrayList<>())
                                    .add(value);
                    });
                });
        List<@Nullable Mean> means = new ArrayList<>();
        for (String metric : contest.metrics()) means.add(Mean.of(standing.summary(metric)));
        Collection<Double> scores = standing.arm().scores(ranking).values();
        return new ArmView(
                standing.arm().sampler(),
                style,
                means,
                scores.size() > MOST_SCORES
                        ? List.of()
                        : scores.stream()
                                .map(Double::floatValue)
                                .filter(Float::isFinite)
                                .toList(),
                warnings(standing),
                place < Allowance.CURVES ? curve.points() : List.of(),
                read,
                example == null ? null : Detail.of(example, statistics, allowance));
    }

    private static List<String> warnings(Standing standing) {
        List<String> all = standing.warnings();
        List<String> kept = new ArrayList<>();
        for (String warning : Excerpts.first(all, MOST_WARNINGS)) kept.add(Excerpts.text(warning, 500));
        if (kept.size() < all.size())
            kept.add((all.size() - kept.size()) + " more kinds of warning are in index.json.");
        return kept;
    }
}
