package org.em2c.bench.internal.table;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.em2c.bench.internal.store.RunRecord;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.result.Estimates;
import org.em2c.core.result.Evaluations;

/** What {@code run} prints. */
public final class RunSummary {
    private static final int MOST_ROWS = 12;

    private RunSummary() {}

    public static String of(RunRecord run) {
        Estimates estimates = requireNonNull(run.estimates());
        Evaluations spent = run.evaluations();
        StringBuilder text = new StringBuilder(run.spec().at("/sampler/type").asText() + " on "
                + run.spec().at("/target/type").asText() + ", seed "
                + run.spec().path("seed") + "\n");
        Map<String, String> lines = new LinkedHashMap<>();
        lines.put(
                "evaluations",
                Digits.count(spent.total()) + " (" + Digits.count(spent.density()) + " densities, "
                        + Digits.count(spent.gradient()) + " gradients; nominal " + Digits.count(spent.nominal())
                        + ")");
        run.metrics()
                .forEach((id, score) -> lines.put(
                        id,
                        Digits.significant(score, 3)
                                + remark(run, id)
                                        .map(words -> " (" + words + ")")
                                        .orElse("")));
        if (estimates.logZ() != null)
            lines.put(
                    "log Z",
                    EstimateTables.withError(
                            estimates.logZ(), Objects.requireNonNullElse(estimates.logZError(), Double.NaN)));
        if (estimates.ess() != null)
            lines.put(
                    "weights",
                    "ESS " + Digits.count(Math.round(estimates.ess()))
                            + (estimates.paretoK() == null
                                    ? ""
                                    : ", Pareto k-hat " + Digits.significant(estimates.paretoK(), 2)));
        run.statistics().forEach((name, value) -> lines.put(name, Digits.statistic(value)));
        lines.put("seconds", Digits.significant(run.seconds(), 3));
        lines.put("digest", run.digest());
        int width = lines.keySet().stream().mapToInt(String::length).max().orElse(0);
        lines.forEach((name, value) -> text.append(name)
                .append(" ".repeat(width + 2 - name.length()))
                .append(value)
                .append('\n'));
        text.append('\n')
                .append(EstimateTables.coordinates(run.names(), estimates, MOST_ROWS)
                        .terminal());
        EstimateTables.modes(run.names(), estimates, MOST_ROWS)
                .ifPresent(modes -> text.append('\n').append(modes.terminal()));
        run.warnings()
                .forEach(warning -> text.append("\nWarning: ")
                        .append(TextTable.oneLine(warning))
                        .append('\n'));
        return text.toString();
    }

    /**
     * Returns what is to be said beside a metric's score: its noise floor, and the view in which the draws are worst.
     */
    public static Optional<String> remark(RunRecord run, String metric) {
        return Stream.of(
                        Optional.ofNullable(run.floors().get(metric))
                                .map(floor -> "noise floor " + Digits.significant(floor, 3)),
                        run.worstView(metric).map(view -> "worst view: " + TextTable.oneLine(view)))
                .flatMap(Optional::stream)
                .reduce((first, second) -> first + "; " + second);
    }
}
