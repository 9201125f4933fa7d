package org.em2c.bench.internal.cli;

import com.google.inject.Module;
import jakarta.inject.Inject;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.em2c.bench.internal.rank.Verdict;
import org.em2c.bench.internal.reproduce.Paper;
import org.em2c.bench.internal.reproduce.PaperFigures;
import org.em2c.bench.internal.reproduce.Pins;
import org.em2c.bench.internal.store.OutputFolder;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.study.Study;
import org.em2c.bench.internal.table.VerdictTables;
import org.em2c.bench.internal.wiring.PluginModule;
import org.em2c.core.internal.plugin.PluginLoader;
import org.em2c.core.internal.text.Nearest;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "reproduce", description = "Rerun the paper's tables and figures, and say cell by cell what holds.")
final class ReproduceCommand implements WiredCommand {

    @CommandLine.Parameters(
            paramLabel = "TABLE",
            description = "Any of gm4, mixtures, planar and bnn. By default all but bnn, which takes about an hour.")
    List<String> names = new ArrayList<>();

    @Option(names = "--out", paramLabel = "DIR", description = "Where to write; by default results/paper.")
    Path out = Path.of("results", "paper");

    @Option(names = "--seeds", paramLabel = "R", description = "Seeds for each cell; 10 by default.")
    Integer seeds = 10;

    @Option(
            names = "--reading",
            paramLabel = "READING",
            description = "One of ${COMPLETION-CANDIDATES}; both by default.")
    Paper.Reading reading = Paper.Reading.BOTH;

    @Option(names = "--dry-run", description = "Print the plan, without running anything.")
    boolean dryRun;

    @Option(names = "--pin", description = "In a checkout, make these the project's pinned results.")
    boolean pin;

    @Mixin
    ThreadsOption threads;

    @Inject
    Paper paper;

    @Inject
    StudySession session;

    @Inject
    OutputFolder folder;

    @Inject
    Terminal terminal;

    @Override
    public List<Module> modules() {
        return List.of(
                new PluginModule(PluginLoader.load(List.of())),
                new StudyModule(new OutputFolder(out), threads, Optional.empty()));
    }

    @Override
    public Integer call() {

        List<Paper.Table> tables = names.stream()
                .map(name -> Nearest.constant("table", name, Paper.Table.values()))
                .toList();
        Optional<Pins> pins = pin ? Optional.of(Pins.ofCheckout()) : Optional.empty();
        Study study = paper.study(tables.isEmpty() ? Paper.Table.USUAL : tables, reading, seeds);
        if (dryRun) {
            session.printPlan(study);
            return 0;
        }
        PaperFigures.of(study).store(folder);
        StudyIndex index = session.run(study);
        List<Verdict> verdicts = Verdict.of(index);
        VerdictTables.of(verdicts).forEach(table -> terminal.print(table.terminal() + "\n"));
        VerdictTables.tally(verdicts).forEach(line -> terminal.print(line + "\n"));
        if (reading != Paper.Reading.PRINTED)
            terminal.print(
                    "The stabilised reading is inferred from the published numbers; the authors' code was not available.\n");
        pins.ifPresent(project -> project.update(index.arms()));
        return session.finish(index);
    }
}
