package org.em2c.bench.internal.cli;

import static java.util.stream.Collectors.joining;

import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.em2c.bench.internal.rank.Contest;
import org.em2c.bench.internal.rank.Verdict;
import org.em2c.bench.internal.report.Page;
import org.em2c.bench.internal.report.StudyReport;
import org.em2c.bench.internal.store.OutputFolder;
import org.em2c.bench.internal.store.RunStore;
import org.em2c.bench.internal.store.Sealed;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.study.Executor;
import org.em2c.bench.internal.study.Study;
import org.em2c.bench.internal.study.StudyRun;
import org.em2c.bench.internal.table.ContestTables;
import org.em2c.bench.internal.table.TextTable;
import org.em2c.bench.internal.table.VerdictTables;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.text.Digits;

/** What {@code compare} and {@code reproduce} share: planning a study, doing it, and writing its files. */
record StudySession(Study study, OutputFolder folder, Terminal terminal) {
    private static final String VERDICTS = "verdicts.csv";
    static final List<String> FILES =
            List.of(StudyIndex.FILE, "runs.csv", "table.csv", "table.md", "table.tex", Page.FILE);

    /** Prints how each sampler has been sized, and how much is left to do. */
    void printPlan() {
        try (RunStore store = new RunStore(folder.path())) {
            Set<String> missing = new StudyRun(study, store)
                    .missing().stream().map(Study.Task::key).collect(Collectors.toSet());
            List<List<String>> rows = study.arms().stream()
                    .map(arm -> List.of(
                            arm.target(),
                            arm.sampler(),
                            Optional.ofNullable(arm.setup().spec().budget())
                                    .map(Digits::count)
                                    .orElse("none"),
                            Digits.count(arm.setup().nominalCost()),
                            arm.seeds().stream()
                                            .filter(seed ->
                                                    missing.contains(arm.setup().key(seed)))
                                            .count() + " of " + arm.seeds().size(),
                            arm.setup()
                                    .tree()
                                    .path("sampler")
                                    .propertyStream()
                                    .filter(setting -> setting.getValue().isIntegralNumber())
                                    .map(setting -> setting.getKey() + "=" + setting.getValue())
                                    .collect(joining(" "))))
                    .toList();
            terminal.print(new TextTable(
                            "",
                            List.of("target", "sampler", "budget", "nominal", "runs to do", "size"),
                            List.of(false, false, true, true, true, false),
                            rows,
                            List.of(missing.size() + " of " + study.tasks().size() + " runs are to do."))
                    .terminal());
        }
    }

    StudyIndex run(Executor executor) {
        folder.claim(FILES);
        if (!Files.isDirectory(folder.resolve(RunStore.FOLDER))) folder.claim(List.of(RunStore.FOLDER));
        if (study.arms().stream().anyMatch(arm -> !arm.published().isEmpty())) folder.claim(List.of(VERDICTS));
        StudyIndex index;
        try (RunStore store = new RunStore(folder.path())) {
            StudyRun run = new StudyRun(study, store);
            List<Study.Task> missing = run.missing();
            terminal.note(missing.size() + " of " + study.tasks().size() + " runs to do");
            try (Progress progress = terminal.progress("runs", missing.size())) {
                index = run.complete(missing, executor, progress::set, terminal.commandLine());
            }
        }
        store(index, folder);
        return index;
    }

    static void store(StudyIndex index, OutputFolder folder) {
        folder.write(StudyIndex.FILE, Json.pretty(Sealed.seal(index, folder.path())));
        writeViews(index, folder);
    }

    /** Writes all that is derived from an index. */
    static void writeViews(StudyIndex index, OutputFolder folder) {
        List<Contest> contests = Contest.of(index);
        List<TextTable> tables =
                contests.stream().map(contest -> ContestTables.ranking(contest)).toList();
        List<Verdict> verdicts = Verdict.of(index);
        if (verdicts.isEmpty()) folder.discard(VERDICTS);
        else folder.write(VERDICTS, VerdictTables.csv(verdicts));
        folder.write("runs.csv", ContestTables.runsCsv(index));
        folder.write("table.csv", ContestTables.rankingCsv(contests));
        folder.write("table.md", tables.stream().map(TextTable::markdown).collect(joining("\n")));
        folder.write("table.tex", tables.stream().map(TextTable::latex).collect(joining("\n")));
        StudyReport.write(index, contests, folder);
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
