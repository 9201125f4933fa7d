package org.em2c.bench.internal.study;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.em2c.api.Metric;
import org.em2c.bench.internal.rank.Summary;
import org.em2c.bench.internal.run.Setup;
import org.em2c.bench.internal.store.RunRecord;
import org.em2c.bench.internal.store.RunStore;
import org.em2c.bench.internal.store.TuningRecord;

/**
 * The search of one sampler's grid, on one target at one budget.
 *
 * @param seeds seeds that the study never scores
 */
public record Search(List<Candidate> candidates, List<Long> seeds) {
    /** Searches take the seeds from here on, so that scoring more seeds leaves their choice alone. */
    private static final long FIRST_SEED = 1_000_000_001;

    /**
     * One point of the grid.
     *
     * @param point the value of each setting of the grid, by path
     * @param trial how it is run in the search, which draws no curves
     * @param scored how it is run if it wins
     */
    public record Candidate(Map<String, JsonNode> point, Setup trial, Setup scored) {}

    /** The winner, and how it won. */
    record Choice(Setup setup, TuningRecord tuning) {}

    /** A candidate and those of its runs that are stored. */
    private record Tried(Candidate candidate, List<RunRecord> runs) {
        Summary summary(String metric) {
            return Summary.of(runs.stream()
                    .map(run -> run.metrics().get(metric))
                    .filter(Objects::nonNull)
                    .toList());
        }

        int succeeded() {
            return (int) runs.stream().filter(RunRecord::succeeded).count();
        }
    }

    /** Returns so many seeds, none of which is among the scored ones. */
    static List<Long> seedsApartFrom(List<Long> scored, int count) {
        Set<Long> taken = Set.copyOf(scored);
        return Stream.iterate(FIRST_SEED, seed -> seed + 1)
                .filter(seed -> !taken.contains(seed))
                .limit(count)
                .toList();
    }

    /** Returns the metrics that can rank the runs of a setup, in order. */
    static List<String> rankingMetrics(Setup setup) {
        return setup.goals().keySet().stream()
                .filter(metric -> setup.goals().get(metric) != Metric.Goal.NONE)
                .toList();
    }

    List<Study.Task> tasks() {
        return seeds.stream()
                .flatMap(seed -> candidates.stream().map(candidate -> new Study.Task(candidate.trial, seed)))
                .toList();
    }

    /**
     * Chooses the candidate with the fewest failed runs and then the best mean of the ranking metric. Later metrics
     * break ties, as where {@code ks} is 1 all over the grid, and after them the order of the grid.
     */
    Choice choose(RunStore store) {
        Setup first = candidates.get(0).trial;
        List<String> metrics = rankingMetrics(first);
        Comparator<Tried> order = Comparator.comparingInt(tried -> -tried.succeeded());
        for (String metric : metrics) {
            int sign = first.goals().get(metric) == Metric.Goal.HIGHER ? -1 : 1;
            order = order.thenComparingInt(tried -> -tried.summary(metric).count())
                    .thenComparingDouble(tried -> sign * tried.summary(metric).mean());
        }
        List<Tried> ranked = candidates.stream()
                .map(candidate -> new Tried(
                        candidate,
                        seeds.stream()
                                .flatMap(seed -> store.find(candidate.trial.key(seed)).stream())
                                .toList()))
                .sorted(order)
                .toList();
        Tried best = ranked.get(0);
        String metric = metrics.stream()
                .filter(id -> best.summary(id).count() > 0)
                .findFirst()
                .orElse(metrics.get(0));
        List<RunRecord> runs =
                ranked.stream().flatMap(tried -> tried.runs.stream()).toList();
        return new Choice(
                best.candidate.scored,
                new TuningRecord(
                        seeds,
                        metric,
                        ranked.stream().map(tried -> describe(tried, metric)).toList(),
                        edges(best.candidate),
                        runs.stream()
                                .mapToLong(run -> run.evaluations().total())
                                .sum(),
                        runs.stream().mapToDouble(RunRecord::seconds).sum()));
    }

    private TuningRecord.Candidate describe(Tried tried, String metric) {
        Summary scores = tried.summary(metric);
        return new TuningRecord.Candidate(
                Variant.words(tried.candidate.point),
                scores.count() == 0 ? null : scores.mean(),
                seeds.size() - tried.succeeded());
    }

    /** Only a setting that takes several numbers has edges. */
    private List<String> edges(Candidate best) {
        List<String> edges = new ArrayList<>();
        best.point.forEach((path, value) -> {
            DoubleSummaryStatistics range = candidates.stream()
                    .map(candidate -> requireNonNull(candidate.point.get(path)))
                    .filter(JsonNode::isNumber)
                    .mapToDouble(JsonNode::doubleValue)
                    .summaryStatistics();
            if (value.isNumber()
                    && range.getMin() < range.getMax()
                    && (value.doubleValue() == range.getMin() || value.doubleValue() == range.getMax()))
                edges.add(Variant.words(Map.of(path, value)));
        });
        return edges;
    }
}
