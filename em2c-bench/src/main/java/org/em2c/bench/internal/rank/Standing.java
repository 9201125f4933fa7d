package org.em2c.bench.internal.rank;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.core.internal.text.Digits;

/**
 * Where one sampler stands in its contest.
 *
 * @param rank 1 plus the number of samplers that are significantly better, but no better than the one above it; 0 if it
 *     has no score
 * @param ties the labels of the samplers that it cannot be told apart from
 * @param atFloor whether it is as good as exact draws, as far as the seeds can tell
 */
public record Standing(StudyIndex.Arm arm, int rank, List<String> ties, boolean atFloor) {
    public Summary summary(String metric) {
        return Summary.of(arm.scores(metric).values());
    }

    /**
     * Returns the view that was most often the worst on a metric, with its count unless all runs agree; or nothing if
     * the metric names none.
     */
    public Optional<String> worstView(String metric) {
        List<String> views = arm.rows().stream()
                .flatMap(row -> row.worstView(metric).stream())
                .toList();
        return views.stream()
                .collect(Collectors.groupingBy(view -> view, LinkedHashMap::new, Collectors.counting()))
                .entrySet()
                .stream()
                .max(Map.Entry.comparingByValue())
                .map(most -> most.getKey()
                        + (most.getValue() == views.size()
                                ? ""
                                : " (" + most.getValue() + " of " + views.size() + ")"));
    }

    public long succeeded() {
        return arm.rows().stream().filter(StudyIndex.Row::succeeded).count();
    }

    public double meanEvaluations() {
        return arm.rows().stream()
                .mapToLong(StudyIndex.Row::evaluations)
                .average()
                .orElse(0);
    }

    public double meanSeconds() {
        return arm.rows().stream()
                .mapToDouble(StudyIndex.Row::seconds)
                .average()
                .orElse(0);
    }

    /**
     * Returns the failures and warnings of its runs. Those that differ only in their numbers are given once, with a
     * count.
     */
    public List<String> warnings() {
        Map<String, List<String>> kinds = new LinkedHashMap<>();
        for (StudyIndex.Row row : arm.rows()) {
            for (String text : row.succeeded() ? row.warnings() : List.of(row.status())) {
                kinds.computeIfAbsent(text.replaceAll("-?[0-9][0-9.,eE+-]*", ""), kind -> new ArrayList<>())
                        .add("seed " + row.seed() + ": " + text);
            }
        }
        List<String> warnings = new ArrayList<>();
        kinds.values()
                .forEach(same -> warnings.add(
                        same.size() == 1
                                ? "In " + same.get(0)
                                : "In " + same.size() + " of " + arm.rows().size() + " runs, such as " + same.get(0)));
        disagreement().ifPresent(warnings::add);
        return warnings;
    }

    /** Seeds disagree when their estimates of log Z scatter by more than twice their own errors, and beyond chance. */
    private Optional<String> disagreement() {
        List<StudyIndex.Row> rows = arm.rows().stream()
                .filter(row -> row.logZ() != null && row.logZError() != null)
                .toList();
        Summary logZ =
                Summary.of(rows.stream().map(row -> requireNonNull(row.logZ())).toList());
        double error = Math.sqrt(rows.stream()
                .mapToDouble(row -> square(requireNonNull(row.logZError())))
                .average()
                .orElse(0));
        if (!(logZ.sd() > 2 * error + 1e-9)
                || (error > 0
                        && ChiSquaredDistribution.of(rows.size() - 1)
                                        .survivalProbability((rows.size() - 1) * square(logZ.sd() / error))
                                > 0.001)) {
            return Optional.empty();
        }
        return Optional.of("The seeds disagree: log Z varies by " + Digits.significant(logZ.sd(), 2)
                + " between them, while a run reports an error of " + Digits.significant(error, 2)
                + ". Some runs have probably missed mass, so trust no single one.");
    }
}
