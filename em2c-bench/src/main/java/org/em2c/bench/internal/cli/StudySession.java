package org.em2c.bench.internal.cli;

import static java.util.stream.Collectors.joining;

import jakarta.inject.Inject;
import jakarta.inject.Provider;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.em2c.bench.internal.rank.Contest;
import org.em2c.bench.internal.rank.Leaderboard;
import org.em2c.bench.internal.rank.Verdict;
import org.em2c.bench.internal.report.Page;
import org.em2c.bench.internal.report.StudyReport;
import org.em2c.bench.internal.run.Setup;
import org.em2c.bench.internal.store.OutputFolder;
import org.em2c.bench.internal.store.RunStore;
import org.em2c.bench.internal.store.Sealed;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.store.TuningRecord;
import org.em2c.bench.internal.study.BudgetLadder;
import org.em2c.bench.internal.study.Executor;
import org.em2c.bench.internal.study.Search;
import org.em2c.bench.internal.study.Study;
import org.em2c.bench.internal.study.StudyRun;
import org.em2c.bench.internal.table.ContestTables;
import org.em2c.bench.internal.table.SummaryTables;
import org.em2c.bench.internal.table.TextTable;
import org.em2c.bench.internal.table.TuningTables;
import org.em2c.bench.internal.table.VerdictTables;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.text.Digits;

/** What {@code compare} and {@code reproduce} share: planning a study, doing it, and writing its files. */
record StudySession(
        OutputFolder folder,
        Provider<RunStore> stores,
        Executor executor,
        Terminal terminal,
        Progress.Factory progresses) {
    private static final String VERDICTS = "verdicts.csv";
    private static final String TUNING = "tuning.csv";
    private static final String SUMMARY = "summary.csv";
    static final List<String> FILES =
            List.of(StudyIndex.FILE, "runs.csv", "table.csv", "table.md", "table.tex", SUMMARY, Page.FILE);

    @Inject
    StudySession {}

    /** Prints how each sampler has been sized, and how much is left to do. */
    void printPlan(Study study) {
        try (RunStore store = stores.get()) {
            StudyRun given = new StudyRun(study, store);
            StudyRun run = given.afterStoredSearches();
            Set<String> missing = run.missing().stream().map(Study.Task::key).collect(Collectors.toSet());
            int waiting = run.study().arms().stream()
                    .filter(arm -> arm.search() != null)
                    .mapToInt(arm -> arm.seeds().size())
                    .sum();
            List<String> notes = new ArrayList<>();
            if (!study.searchTasks().isEmpty())
                notes.add(given.missingTrials().size() + " of "
                        + study.searchTasks().size() + " tuning runs are to do.");
            notes.add(
                    (missing.size() + waiting) + " of " + (run.study().tasks().size() + waiting) + " runs are to do.");
            if (study.untilSolved())
                notes.add("That is at most, since untilSolved leaves out those that cannot change the answer.");
            terminal.print(new TextTable(
                            "",
                            List.of("target", "sampler", "budget", "nominal", "runs to do", "size"),
                            List.of(false, false, true, true, true, false),
                            run.study().arms().stream()
                                    .map(arm -> plan(arm, missing))
                                    .toList(),
                            notes)
                    .terminal());
        }
    }

    private static List<String> plan(Study.Arm arm, Set<String> missing) {
        Setup setup = arm.setup();
        Search search = arm.search();
        long toDo = arm.seeds().stream()
                .filter(seed -> search != null || missing.contains(setup.key(seed)))
                .count();
        String size = setup.tree()
                .path("sampler")
                .propertyStream()
                .filter(setting -> setting.getValue().isIntegralNumber())
                .map(setting -> setting.getKey() + "=" + setting.getValue())
                .collect(joining(" "));
        TuningRecord tuning = arm.tuning();
        return List.of(
                arm.target(),
                arm.sampler(),
                Optional.ofNullable(setup.spec().budget()).map(Digits::count).orElse("none"),
                search == null ? Digits.count(setup.nominalCost()) : "",
                toDo + " of " + arm.seeds().size(),
                search != null
                        ? "the best of " + Digits.count(search.candidates().size(), "setting")
                        : size
                                + (tuning == null
                                        ? ""
                                        : " (tuned to " + tuning.chosen().settings() + ")"));
    }

    StudyIndex run(Study study) {
        folder.claim(FILES);
        if (!Files.isDirectory(folder.resolve(RunStore.FOLDER))) folder.claim(List.of(RunStore.FOLDER));
        if (study.arms().stream().anyMatch(arm -> !arm.published().isEmpty())) folder.claim(List.of(VERDICTS));
        if (!study.searchTasks().isEmpty()) folder.claim(List.of(TUNING));
        StudyIndex index;
        try (RunStore store = stores.get()) {
            index = study.untilSolved()
                    ? new StudyIndex(
                            Json.FORMAT_VERSION,
                            study.title(),
                            terminal.commandLine(),
                            BudgetLadder.climb(study, part -> complete(part, store)))
                    : complete(study, store);
        }
        store(index, folder);
        return index;
    }

    private StudyIndex complete(Study study, RunStore store) {
        StudyRun run = tuned(new StudyRun(study, store));
        List<Study.Task> missing = run.missing();
        terminal.note(missing.size() + " of " + run.study().tasks().size() + " runs to do");
        try (Progress progress = progresses.start("runs", missing.size())) {
            return run.complete(missing, executor, progress::set, terminal.commandLine());
        }
    }

    private StudyRun tuned(StudyRun run) {
        Study study = run.study();
        if (study.searchTasks().isEmpty()) return run;
        List<Study.Task> missing = run.missingTrials();
        terminal.note(missing.size() + " of " + study.searchTasks().size() + " tuning runs to do");
        try (Progress progress = progresses.start("tuning runs", missing.size())) {
            return run.search(missing, executor, progress::set);
        }
    }

    static void store(StudyIndex index, OutputFolder folder) {
        folder.write(StudyIndex.FILE, Json.pretty(Sealed.seal(index, folder.path())));
        writeViews(index, folder);
    }

    /** Writes all that is derived from an index. */
    static void writeViews(StudyIndex index, OutputFolder folder) {
        List<Contest> contests = Contest.of(index);
        Leaderboard board = Leaderboard.of(contests);
        List<TextTable> tables = new ArrayList<>();
        for (Contest contest : contests) {
            tables.add(ContestTables.ranking(contest));
            TuningTables.of(contest).ifPresent(tables::add);
        }
        if (SummaryTables.applyTo(contests)) {
            tables.addAll(List.of(SummaryTables.ranks(board), SummaryTables.grid(board)));
            if (board.isJudged()) tables.add(SummaryTables.costs(board));
        }
        List<Verdict> verdicts = Verdict.of(index);
        if (verdicts.isEmpty()) folder.discard(VERDICTS);
        else folder.write(VERDICTS, VerdictTables.csv(verdicts));
        TuningTables.csv(index).ifPresentOrElse(csv -> folder.write(TUNING, csv), () -> folder.discard(TUNING));
        folder.write("runs.csv", ContestTables.runsCsv(index));
        folder.write("table.csv", ContestTables.rankingCsv(contests));
        folder.write("table.md", tables.stream().map(TextTable::markdown).collect(joining("\n")));
        folder.write("table.tex", TextTable.latex(tables));
        StudyReport.write(index, contests, folder);
        // Last, since a folder from before there were summaries may hold a user's file of this name.
        folder.write(SUMMARY, SummaryTables.csv(board));
    }

    /** Says where the results are, and returns the exit status. */
    int finish(StudyIndex index) {
        long failed = index.arms().stream()
                .flatMap(arm -> arm.rows().stream())
                .filter(row -> !row.succeeded())
                .count();
        terminal.note((failed == 0 ? "" : failed + " of the runs failed; runs.csv says why. ") + "Results are in "
                + folder.path() + ". Open " + folder.resolve(Page.FILE));
        return failed == 0 ? 0 : Main.FAILED;
    }
}
