package org.em2c.bench.internal.table;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.em2c.bench.internal.csv.CsvText;
import org.em2c.bench.internal.metrics.LogZError;
import org.em2c.bench.internal.rank.Contest;
import org.em2c.bench.internal.rank.Friedman;
import org.em2c.bench.internal.rank.Holm;
import org.em2c.bench.internal.rank.Leaderboard;
import org.em2c.bench.internal.rank.Placing;
import org.em2c.bench.internal.rank.Standing;
import org.em2c.bench.internal.rank.Summary;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.store.TuningRecord;
import org.em2c.core.internal.text.Digits;

/** Lays out the answer of a whole study. */
public final class SummaryTables {
    /** Samplers in the grid of targets, the best first. More would not fit a screen. */
    public static final int GRID_SAMPLERS = 8;

    /** Samplers in the table of mean ranks. */
    private static final int MOST_LISTED = 100;

    private SummaryTables() {}

    /** Returns whether a study has several comparisons to sum up. Readings of a paper have verdicts in their place. */
    public static boolean applyTo(List<Contest> contests) {
        return contests.size() > 1
                && contests.stream().allMatch(contest -> contest.reading().isEmpty())
                && contests.stream().anyMatch(contest -> contest.ranking() != null);
    }

    /** Returns the mean ranks, with the test across targets. */
    public static TextTable ranks(Leaderboard board) {
        List<Column<Leaderboard.Entry>> columns = new ArrayList<>();
        columns.add(Column.text("sampler", Leaderboard.Entry::sampler));
        columns.add(Column.number("mean rank", entry -> rank(entry.meanRank())));
        if (board.isJudged())
            columns.add(
                    Column.number("targets solved", entry -> entry.solvedTargets() + " of " + entry.judgedTargets()));
        if (board.entries().stream().anyMatch(entry -> failures(entry) > 0))
            columns.add(Column.number("failed runs", entry -> Digits.count(failures(entry))));
        if (board.entries().stream().anyMatch(entry -> !entry.tunings().isEmpty())) {
            columns.add(Column.number("tuning evaluations", entry -> Digits.count(tuningEvaluations(entry))));
            columns.add(Column.number(
                    "at grid's edge",
                    entry -> entry.tunings().isEmpty()
                            ? ""
                            : atEdge(entry) + " of " + entry.tunings().size()));
        }
        if (board.test() != null)
            columns.add(Column.text("better than", entry -> ContestTables.names(board.beatenBy(entry), ", ", 4)));
        int listed = Math.min(MOST_LISTED, board.entries().size());
        List<String> notes = new ArrayList<>(List.of(test(board)));
        if (listed < board.entries().size())
            notes.add("These are the best " + listed + " samplers. The file summary.csv has them all.");
        return Column.table(
                "Mean ranks over " + Digits.count(board.targets().size(), "target"),
                columns,
                board.entries().subList(0, listed),
                notes);
    }

    /** Returns a row for each target and a column for each of the best samplers. */
    public static TextTable grid(Leaderboard board) {
        return byTarget(
                board,
                "Targets by samplers",
                SummaryTables::cell,
                board.isJudged()
                        ? "The least budget that solves the target (mean ks within twice the floor), or else the ks at the largest."
                        : "The rank at the largest budget. Solving a target is judged by ks, which this study does not score.");
    }

    /** Returns what it cost each of the best samplers to solve each target, and how far its log Z was off then. */
    public static TextTable costs(Leaderboard board) {
        return byTarget(
                board,
                "Cost of solving",
                SummaryTables::cost,
                "Mean evaluations, seconds and any error of log Z, at the least budget that solves the target. In brackets: ks, seconds and that error at the largest, where none does.");
    }

    private static TextTable byTarget(
            Leaderboard board, String title, Function<List<Placing>, String> cell, String note) {
        List<Column<String>> columns = new ArrayList<>(List.of(Column.text("target", target -> target)));
        board.entries().stream()
                .limit(GRID_SAMPLERS)
                .forEach(entry -> columns.add(Column.number(
                        entry.sampler(), target -> cell.apply(entry.placings().getOrDefault(target, List.of())))));
        return Column.table(title, columns, board.targets(), List.of(note));
    }

    /** Returns {@code summary.csv}: a row for each sampler. */
    public static String csv(Leaderboard board) {
        Friedman test = board.test();
        List<Column<Leaderboard.Entry>> columns = List.of(
                Column.text("sampler", Leaderboard.Entry::sampler),
                Column.number("mean_rank", entry -> CsvText.cell(entry.meanRank())),
                Column.number(
                        "solved",
                        entry ->
                                CsvText.cell((double) count(entry, Placing::solved) / count(entry, Placing::isJudged))),
                Column.number("cases", entry -> Long.toString(entry.all().count())),
                Column.number("cases_solved", entry -> ifJudged(entry, count(entry, Placing::solved))),
                Column.number(
                        "targets", entry -> Integer.toString(entry.placings().size())),
                Column.number("targets_solved", entry -> ifJudged(entry, entry.solvedTargets())),
                Column.text("better_than", entry -> ContestTables.names(board.beatenBy(entry), "; ", 50)),
                Column.number("friedman_p", entry -> test == null ? "" : CsvText.cell(test.p())),
                Column.number(
                        "critical_difference", entry -> test == null ? "" : CsvText.cell(test.criticalDifference())),
                Column.number("runs", entry -> Long.toString(runs(entry).count())),
                Column.number("failed_runs", entry -> Long.toString(failures(entry))),
                Column.number(
                        "evaluations",
                        entry -> Long.toString(runs(entry)
                                .mapToLong(StudyIndex.Row::evaluations)
                                .sum())),
                Column.number(
                        "seconds",
                        entry -> Digits.significant(
                                runs(entry).mapToDouble(StudyIndex.Row::seconds).sum(), 4)),
                Column.number("tuning_evaluations", entry -> Long.toString(tuningEvaluations(entry))),
                Column.number(
                        "tuning_seconds",
                        entry -> Digits.significant(
                                entry.tunings().stream()
                                        .mapToDouble(TuningRecord::seconds)
                                        .sum(),
                                4)),
                Column.number("choices_at_edge", entry -> Long.toString(atEdge(entry))));
        return Column.table("", columns, board.entries(), List.of()).csv();
    }

    private static String test(Leaderboard board) {
        Friedman test = board.test();
        if (test == null)
            return "A test across targets needs two or more of them, all with the same two or more samplers.";
        return "Friedman's test across targets: p = " + Digits.significant(test.p(), 2) + ". "
                + (test.p() <= Holm.LEVEL
                        ? "Mean ranks more than " + rank(test.criticalDifference()) + " apart differ at 5%."
                        : "These targets do not show that the samplers differ.");
    }

    private static String cell(List<Placing> placings) {
        if (placings.isEmpty()) return "";
        for (Placing placing : placings) {
            Long budget = placing.contest().budget();
            if (placing.solved()) return budget == null ? "solved" : Digits.count(budget);
        }
        Placing last = placings.get(placings.size() - 1);
        if (last.failed()) return "failed";
        if (last.ks().count() > 0) return "ks " + Digits.significant(last.ks().mean(), 2);
        return Double.isNaN(last.rank()) ? "" : "rank " + Digits.statistic(last.rank());
    }

    private static String cost(List<Placing> placings) {
        if (placings.isEmpty()) return "";
        Placing shown = placings.stream().filter(Placing::solved).findFirst().orElse(placings.get(placings.size() - 1));
        if (shown.failed() || !shown.isJudged()) return cell(placings);
        Standing standing = shown.standing();
        Summary error = standing.summary(LogZError.ID);
        String rest = "; " + Digits.significant(standing.meanSeconds(), 2) + " s"
                + (error.count() == 0 ? "" : "; " + Digits.significant(error.mean(), 2));
        return shown.solved()
                ? Digits.count(Math.round(standing.meanEvaluations())) + rest
                : "(" + cell(placings) + rest + ")";
    }

    private static String rank(double rank) {
        return Double.isNaN(rank) ? "" : String.format(Locale.ROOT, "%.2f", rank);
    }

    private static String ifJudged(Leaderboard.Entry entry, long solved) {
        return entry.judgedTargets() == 0 ? "" : Long.toString(solved);
    }

    private static long count(Leaderboard.Entry entry, Predicate<Placing> test) {
        return entry.all().filter(test).count();
    }

    private static Stream<StudyIndex.Row> runs(Leaderboard.Entry entry) {
        return entry.all().flatMap(placing -> placing.standing().arm().rows().stream());
    }

    private static long failures(Leaderboard.Entry entry) {
        return runs(entry).filter(row -> !row.succeeded()).count();
    }

    private static long tuningEvaluations(Leaderboard.Entry entry) {
        return entry.tunings().stream().mapToLong(TuningRecord::evaluations).sum();
    }

    private static long atEdge(Leaderboard.Entry entry) {
        return entry.tunings().stream()
                .filter(tuning -> !tuning.edges().isEmpty())
                .count();
    }
}
