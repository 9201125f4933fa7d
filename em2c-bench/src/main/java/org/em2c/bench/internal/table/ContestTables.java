package org.em2c.bench.internal.table;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.em2c.api.Metric;
import org.em2c.bench.internal.csv.CsvText;
import org.em2c.bench.internal.rank.Contest;
import org.em2c.bench.internal.rank.Standing;
import org.em2c.bench.internal.rank.Summary;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.core.internal.text.Digits;

/** Lays out contests and runs as tables. */
public final class ContestTables {
    private static final int MOST_TIES_NAMED = 4;

    private ContestTables() {}

    /** Returns the ranking of one contest. It leaves out diagnostics unless there is nothing else. */
    public static TextTable ranking(Contest contest) {
        List<RankColumn> columns = columns(contest);
        List<List<String>> rows = new ArrayList<>();
        for (Standing standing : contest.standings())
            rows.add(columns.stream().map(column -> column.cell.apply(standing)).toList());
        if (columns.stream().filter(RankColumn::numeric).anyMatch(column -> !column.floor.isEmpty()))
            rows.add(columns.stream().map(RankColumn::floor).toList());
        return new TextTable(
                contest.title(),
                columns.stream().map(RankColumn::header).toList(),
                columns.stream().map(RankColumn::numeric).toList(),
                rows,
                notes(contest));
    }

    /** A column of a ranking, with its cell in the row of the noise floor. */
    private record RankColumn(String header, boolean numeric, Function<Standing, String> cell, String floor) {
        static RankColumn of(String header, Function<Standing, String> cell) {
            return new RankColumn(header, true, cell, "");
        }
    }

    private static List<RankColumn> columns(Contest contest) {
        Map<String, Metric.Goal> goals = contest.standings().get(0).arm().goals();
        List<RankColumn> columns = new ArrayList<>();
        columns.add(RankColumn.of("rank", standing -> standing.rank() == 0 ? "" : Integer.toString(standing.rank())));
        columns.add(new RankColumn("sampler", false, standing -> standing.arm().sampler(), "noise floor"));
        boolean viewNamed = false;
        for (String metric : contest.metrics()) {
            if (contest.ranking() != null && goals.get(metric) == Metric.Goal.NONE) continue;
            columns.add(new RankColumn(
                    metric, true, standing -> interval(standing.summary(metric)), interval(contest.floor(metric))));
            if (!viewNamed
                    && contest.standings().stream()
                            .anyMatch(standing -> standing.worstView(metric).isPresent())) {
                columns.add(new RankColumn(
                        "worst view",
                        false,
                        standing -> standing.worstView(metric).orElse(""),
                        ""));
                viewNamed = true;
            }
        }
        if (contest.standings().stream().anyMatch(standing -> logZ(standing).count() > 0))
            columns.add(RankColumn.of("log Z", standing -> interval(logZ(standing))));
        columns.add(RankColumn.of("evaluations", standing -> Digits.count(Math.round(standing.meanEvaluations()))));
        columns.add(RankColumn.of("seconds", standing -> Digits.significant(standing.meanSeconds(), 2)));
        columns.add(RankColumn.of(
                "runs",
                standing -> standing.succeeded()
                        + (standing.succeeded() == standing.arm().rows().size()
                                ? ""
                                : " of " + standing.arm().rows().size())));
        return columns;
    }

    private static List<String> notes(Contest contest) {
        String ranking = contest.ranking();
        if (ranking == null)
            return List.of(
                    "No metric ranks these samplers: give the study a reference file, or list a metric that can rank, such as ess-per-evaluation.");
        List<String> notes = new ArrayList<>();
        for (Standing standing : contest.standings()) {
            notes.addAll(remarks(contest, standing));
            int runs = standing.arm().rows().size();
            int scored = standing.summary(ranking).count();
            if (scored > 0 && scored < runs)
                notes.add(standing.arm().sampler() + " has a score in only " + scored + " of " + runs
                        + " runs, and is listed after those that have all.");
            if (scored == 0 && standing.succeeded() > 0)
                notes.add(standing.arm().sampler() + " gives no " + ranking + ", and has no rank.");
        }
        notes.add("Means +/- 95% intervals over seeds. Ranked by " + ranking
                + ", with paired t tests and Holm's correction at 5%.");
        return notes;
    }

    /** Returns, for example, "0.780 +/- 0.064". */
    public static String interval(Summary summary) {
        if (summary.count() == 0) return "";
        double halfWidth = summary.halfWidth();
        if (!(halfWidth > 0)) return Digits.significant(summary.mean(), 3);
        int digits = 2
                + (int) (Math.floor(StrictMath.log10(Math.abs(summary.mean())))
                        - Math.floor(StrictMath.log10(halfWidth)));
        return Digits.significant(summary.mean(), summary.mean() == 0 ? 1 : Math.max(2, Math.min(digits, 12))) + " +/- "
                + Digits.significant(halfWidth, 2);
    }

    /** Returns {@code table.csv}: a row for each sampler and metric, with exact numbers. */
    public static String rankingCsv(List<Contest> contests) {
        List<List<String>> rows = new ArrayList<>(List.of(List.of(
                "target",
                "reading",
                "budget",
                "sampler",
                "metric",
                "runs",
                "mean",
                "sd",
                "low",
                "high",
                "floor",
                "rank",
                "cannot_be_told_apart_from",
                "worst_view")));
        for (Contest contest : contests) {
            Map<String, Summary> floors =
                    contest.metrics().stream().collect(Collectors.toMap(metric -> metric, contest::floor));
            for (Standing standing : contest.standings()) {
                for (String metric : contest.metrics()) {
                    Summary summary = standing.summary(metric);
                    boolean ranks = metric.equals(contest.ranking()) && standing.rank() > 0;
                    rows.add(List.of(
                            contest.target(),
                            contest.reading(),
                            Objects.toString(contest.budget(), ""),
                            standing.arm().sampler(),
                            metric,
                            Integer.toString(summary.count()),
                            CsvText.cell(summary.mean()),
                            CsvText.cell(summary.sd()),
                            CsvText.cell(summary.mean() - summary.halfWidth()),
                            CsvText.cell(summary.mean() + summary.halfWidth()),
                            CsvText.cell(requireNonNull(floors.get(metric)).mean()),
                            ranks ? Integer.toString(standing.rank()) : "",
                            ranks ? names(standing.ties(), "; ", 50) : "",
                            standing.worstView(metric).orElse("")));
                }
            }
        }
        return CsvText.of(rows);
    }

    /** Returns {@code runs.csv}: a row for each run. */
    public static String runsCsv(StudyIndex study) {
        List<StudyIndex.Row> all =
                study.arms().stream().flatMap(arm -> arm.rows().stream()).toList();
        List<String> metrics = study.arms().stream()
                .flatMap(arm -> arm.goals().keySet().stream())
                .distinct()
                .toList();
        List<String> floors = metrics.stream()
                .filter(metric -> all.stream().anyMatch(run -> run.floors().containsKey(metric)))
                .toList();
        List<String> viewed = metrics.stream()
                .filter(metric ->
                        all.stream().anyMatch(run -> run.worstView(metric).isPresent()))
                .toList();
        List<List<String>> rows = new ArrayList<>();
        rows.add(concat(
                Stream.of("target", "sampler", "seed", "status", "evaluations", "nominal", "seconds", "digest"),
                metrics.stream(),
                floors.stream().map(metric -> metric + "_floor"),
                Stream.of("log_z", "log_z_se", "warnings", "budget", "reading", "key"),
                viewed.stream().map(metric -> metric + "_view")));
        for (StudyIndex.Arm arm : study.arms()) {
            for (StudyIndex.Row run : arm.rows()) {
                rows.add(concat(
                        Stream.of(
                                arm.target(),
                                arm.sampler(),
                                Long.toString(run.seed()),
                                TextTable.oneLine(run.status()),
                                Long.toString(run.evaluations()),
                                Long.toString(run.nominal()),
                                Digits.significant(run.seconds(), 4),
                                run.digest()),
                        metrics.stream()
                                .map(metric -> CsvText.cell(run.metrics().get(metric))),
                        floors.stream().map(metric -> CsvText.cell(run.floors().get(metric))),
                        Stream.of(
                                CsvText.cell(run.logZ()),
                                CsvText.cell(run.logZError()),
                                Integer.toString(run.warnings().size()),
                                Objects.toString(arm.budget(), ""),
                                arm.reading(),
                                run.key()),
                        viewed.stream().map(metric -> run.worstView(metric).orElse(""))));
            }
        }
        return CsvText.of(rows);
    }

    /** Names each tie once, at the better of the two. */
    private static List<String> remarks(Contest contest, Standing standing) {
        Set<String> later = contest.standings().stream()
                .dropWhile(other -> !other.arm().sampler().equals(standing.arm().sampler()))
                .map(other -> other.arm().sampler())
                .collect(Collectors.toSet());
        List<String> ties = new ArrayList<>(standing.atFloor() ? List.of("exact draws") : List.of());
        standing.ties().stream().filter(later::contains).forEach(ties::add);
        return ties.isEmpty()
                ? List.of()
                : List.of(standing.arm().sampler() + " cannot be told apart from " + names(ties, ", ", MOST_TIES_NAMED)
                        + ".");
    }

    static String names(List<String> labels, String between, int most) {
        return labels.size() <= most
                ? String.join(between, labels)
                : String.join(between, labels.subList(0, most - 1)) + " and " + (labels.size() - most + 1) + " more";
    }

    private static Summary logZ(Standing standing) {
        return Summary.of(standing.arm().rows().stream()
                .map(StudyIndex.Row::logZ)
                .filter(Objects::nonNull)
                .toList());
    }

    @SafeVarargs
    private static List<String> concat(Stream<String>... parts) {
        List<String> cells = new ArrayList<>();
        for (Stream<String> part : parts) part.forEach(cells::add);
        return cells;
    }
}
