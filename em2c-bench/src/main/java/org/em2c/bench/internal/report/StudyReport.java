package org.em2c.bench.internal.report;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.em2c.bench.internal.rank.Contest;
import org.em2c.bench.internal.store.OutputFolder;
import org.em2c.bench.internal.store.RunStore;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.table.TextTable;
import org.em2c.core.internal.text.Digits;
import org.jspecify.annotations.Nullable;

/** The report of a study, drawn from its index and whatever its store still holds. */
public final class StudyReport {
    private static final int MOST_FAILURES = 50;

    private record Data(
            String title,
            String summary,
            String command,
            List<String> omissions,
            List<String> notes,
            @Nullable SummaryView overview,
            VerdictView verdicts,
            List<Plate> plates,
            List<ContestView> contests,
            TextTable failures,
            TextTable provenance) {}

    private StudyReport() {}

    /** Writes {@link Page#FILE}. The contests are those of the index. */
    public static void write(StudyIndex index, List<Contest> contests, OutputFolder folder) {
        Map<String, Integer> styles = new HashMap<>();
        for (StudyIndex.Arm arm : index.arms()) styles.putIfAbsent(arm.sampler(), styles.size());
        List<Contest> shown = Excerpts.first(contests, Allowance.CONTESTS);
        List<String> omissions = new ArrayList<>();
        if (shown.size() < contests.size()) {
            omissions.add("This report has the first " + shown.size() + " of " + Digits.count(contests.size())
                    + " comparisons. The file table.csv has them all.");
        }
        VerdictView verdicts = VerdictView.of(index, omissions::add);
        Gallery gallery = Gallery.of(index, folder, omissions::add);
        Allowance allowance = Allowance.of(shown);
        Provenances provenances = new Provenances();
        try (RunStore store = new RunStore(folder.path())) {
            List<ContestView> views = shown.stream()
                    .map(contest -> ContestView.of(contest, styles, store, allowance, provenances::add))
                    .toList();
            Page.write(
                    folder,
                    new Data(
                            index.title(),
                            summary(index, styles.size()),
                            index.command(),
                            omissions,
                            gallery.notes(),
                            SummaryView.of(contests, shown, styles),
                            verdicts,
                            Plate.of(gallery, contests, store),
                            views,
                            failures(index),
                            provenances.table()),
                    List.of("summary.js", "contest.js", "verdicts.js", "gallery.js", "study.js"));
        }
    }

    private static String summary(StudyIndex index, int samplers) {
        long targets =
                index.arms().stream().map(StudyIndex.Arm::target).distinct().count();
        long runs = index.arms().stream().mapToLong(arm -> arm.rows().size()).sum();
        return Digits.count(samplers, "sampler") + " on " + Digits.count(targets, "target") + ", in "
                + Digits.count(runs, "run");
    }

    private static TextTable failures(StudyIndex index) {
        List<List<String>> rows = new ArrayList<>();
        int failed = 0;
        for (StudyIndex.Arm arm : index.arms()) {
            for (StudyIndex.Row row : arm.rows()) {
                if (row.succeeded() || ++failed > MOST_FAILURES) continue;
                String target = arm.target() + (arm.reading().isEmpty() ? "" : " (" + arm.reading() + ")");
                rows.add(List.of(
                        target,
                        arm.sampler(),
                        Long.toString(row.seed()),
                        Digits.count(row.evaluations()),
                        Excerpts.text(row.status(), 500)));
            }
        }
        return new TextTable(
                Digits.count(failed, "run") + " failed",
                List.of("target", "sampler", "seed", "evaluations", "cause"),
                List.of(false, false, true, true, false),
                rows,
                failed > MOST_FAILURES
                        ? List.of("These are the first " + MOST_FAILURES + ". The file runs.csv has them all.")
                        : List.of());
    }
}
