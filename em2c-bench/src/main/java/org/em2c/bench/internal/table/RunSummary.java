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
    private static final int MOST_COORDINATES = 12;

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
                    withError(estimates.logZ(), Objects.requireNonNullElse(estimates.logZError(), Double.NaN)));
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
                .append(coordinates(run.names(), estimates, MOST_COORDINATES).terminal());
        run.warnings()
                .forEach(warning -> text.append("\nWarning: ")
                        .append(TextTable.oneLine(warning))
                        .append('\n'));
        return text.toString();
    }

    /** Returns the mean and standard deviation of at most so many coordinates. */
    public static TextTable coordinates(List<String> names, Estimates estimates, int most) {
        double[] errors = estimates.meanError();
        List<List<String>> rows = IntStream.range(0, Math.min(most, names.size()))
                .mapToObj(j -> List.of(
                        names.get(j),
                        errors == null
                                ? toPrecision(estimates.mean()[j], estimates.sd()[j] / 10)
                                : withError(estimates.mean()[j], errors[j]),
                        Digits.significant(estimates.sd()[j], 3)))
                .toList();
        return new TextTable(
                "",
                List.of("coordinate", "mean", "sd"),
                List.of(false, true, true),
                rows,
                names.size() > most ? List.of("result.json has " + (names.size() - most) + " more.") : List.of());
    }

    /** Returns an estimate to the precision that its error allows, and that error. */
    public static String withError(double value, double error) {
        return toPrecision(value, error) + (error > 0 ? " +/- " + Digits.significant(error, 2) : "");
    }

    private static String toPrecision(double value, double error) {
        if (!(error > 0) || value == 0) return Digits.significant(value, 6);
        return Digits.significant(value, (int)
                clamp(2 + Math.floor(StrictMath.log10(Math.abs(value))) - Math.floor(StrictMath.log10(error)), 1, 15));
    }
}
