package org.em2c.bench.internal.table;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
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
                                + Optional.ofNullable(run.floors().get(id))
                                        .map(floor -> " (noise floor " + Digits.significant(floor, 3) + ")")
                                        .orElse("")));
        if (estimates.logZ() != null)
            lines.put(
                    "log Z",
                    EstimateTables.withError(estimates.logZ(), Objects.requireNonNullElse(estimates.logZError(), Double.NaN)));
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
                .append(EstimateTables.coordinates(run.names(), estimates, MOST_ROWS).terminal());
EstimateTables.modes(run.names(), estimates, MOST_ROWS).ifPresent(modes -> text.append('\n').append(modes.terminal()));
        run.warnings()
                .forEach(warning -> text.append("\nWarning: ")
                        .append(TextTable.oneLine(warning))
                        .append('\n'));
        return text.toString();
    }
}
