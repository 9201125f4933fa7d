package org.em2c.bench.internal.table;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.em2c.bench.internal.csv.CsvText;
import org.em2c.bench.internal.rank.Contest;
import org.em2c.bench.internal.rank.Standing;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.store.TuningRecord;
import org.em2c.core.internal.text.Digits;

/** Lays out how the settings of tuned samplers were chosen. */
public final class TuningTables {
    private record Tuned(StudyIndex.Arm arm, TuningRecord tuning) {}

    private TuningTables() {}

    /** Returns what was chosen for each tuned sampler of a contest and what that cost, unless none was tuned. */
    public static Optional<TextTable> of(Contest contest) {
        List<Tuned> tuned = tuned(contest.standings().stream().map(Standing::arm));
        if (tuned.isEmpty()) return Optional.empty();
        List<Column<Tuned>> columns = List.of(
                Column.text("sampler", one -> one.arm.sampler()),
                Column.text("chosen", one -> one.tuning.chosen().settings()),
                Column.number(
                        "of", one -> Integer.toString(one.tuning.candidates().size())),
                Column.number("runs", one -> Digits.count(one.tuning.runs())),
                Column.number("failed", one -> Digits.count(one.tuning.failures())),
                Column.number("evaluations", one -> Digits.count(one.tuning.evaluations())),
                Column.number("seconds", one -> Digits.significant(one.tuning.seconds(), 2)),
                Column.text("at the edge of its grid", one -> String.join(" ", one.tuning.edges())));
        String note = "Each setting was tried on "
                + Digits.count(tuned.get(0).tuning.seeds().size(), "seed")
                + " that the ranking does not use. The search is not part of the budget."
                + (tuned.stream().allMatch(one -> one.tuning.edges().isEmpty())
                        ? ""
                        : " A better value may lie beyond an edge.");
        return Optional.of(Column.table("Tuning on " + contest.title(), columns, tuned, List.of(note)));
    }

    /** Returns {@code tuning.csv}, with a row for each point of each grid, unless nothing was tuned. */
    public static Optional<String> csv(StudyIndex study) {
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of(
                "target",
                "budget",
                "sampler",
                "settings",
                "chosen",
                "at_edge",
                "metric",
                "mean",
                "runs",
                "failed_runs"));
        for (Tuned one : tuned(study.arms().stream())) {
            for (TuningRecord.Candidate candidate : one.tuning.candidates()) {
                boolean chosen = candidate.equals(one.tuning.chosen());
                rows.add(List.of(
                        one.arm.target(),
                        Objects.toString(one.arm.budget(), ""),
                        one.arm.sampler(),
                        candidate.settings(),
                        Boolean.toString(chosen),
                        chosen ? String.join(" ", one.tuning.edges()) : "",
                        one.tuning.metric(),
                        CsvText.cell(candidate.score()),
                        Integer.toString(one.tuning.seeds().size()),
                        Integer.toString(candidate.failures())));
            }
        }
        return rows.size() == 1 ? Optional.empty() : Optional.of(CsvText.of(rows));
    }

    private static List<Tuned> tuned(Stream<StudyIndex.Arm> arms) {
        return arms.flatMap(arm -> Stream.ofNullable(arm.tuning()).map(tuning -> new Tuned(arm, tuning)))
                .toList();
    }
}
