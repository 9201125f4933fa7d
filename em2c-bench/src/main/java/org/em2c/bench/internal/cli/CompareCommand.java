package org.em2c.bench.internal.cli;

import com.google.inject.Module;
import jakarta.inject.Inject;
import java.util.ArrayList;
import java.util.List;
import org.em2c.bench.internal.rank.Contest;
import org.em2c.bench.internal.rank.Leaderboard;
import org.em2c.bench.internal.rank.Standing;
import org.em2c.bench.internal.rank.Verdict;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.study.Study;
import org.em2c.bench.internal.study.StudyReader;
import org.em2c.bench.internal.table.ContestTables;
import org.em2c.bench.internal.table.SummaryTables;
import org.em2c.bench.internal.table.TextTable;
import org.em2c.bench.internal.table.TuningTables;
import org.em2c.bench.internal.table.VerdictTables;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "compare",
        description = "Compare several samplers at one budget. Runs that the folder holds already are not done again.")
final class CompareCommand implements WiredCommand {
    @CommandLine.Spec
    CommandLine.Model.CommandSpec command;

    @Mixin
    SpecOptions spec;

    @Option(
            names = "--budget",
            split = ",",
            paramLabel = "B",
            description = "The budget of evaluations, or several, in place of the study's.")
    List<Long> budgets = new ArrayList<>();

    @Option(names = "--seeds", paramLabel = "R", description = "How many seeds to run, in place of the study's.")
    @Nullable
    Integer seeds;

    @Mixin
    ThreadsOption threads;

    @Mixin
    PluginOption plugins;

    @Mixin
    ClusterOptions cluster;

    @Inject
    StudyReader reader;

    @Inject
    StudySession session;

    @Inject
    Terminal terminal;

    @Override
    public List<Module> modules() {
        return List.of(
                plugins.module(),
                new StudyModule(
                        spec.folder(),
                        threads,
                        cluster.submission(
                                threads, plugins, command.commandLine().getParseResult())));
    }

    @Override
    public Integer call() {

        Study study = spec.read(
                (tree, folder) -> reader.read(tree, folder, spec.title(), new StudyReader.Overrides(budgets, seeds)));
        if (spec.dryRun) {
            session.printPlan(study);
            return 0;
        }
        StudyIndex index = session.run(study);
        List<Contest> contests = Contest.of(index);
        for (Contest contest : contests) {
            terminal.print(ContestTables.ranking(contest).terminal());
            TuningTables.of(contest).ifPresent(table -> terminal.print(table.terminal()));
            for (Standing standing : contest.standings()) {
                standing.warnings()
                        .forEach(warning -> terminal.print(
                                TextTable.oneLine(
                                                "Warning for " + standing.arm().sampler() + ". " + warning) + "\n"));
            }
            terminal.print("\n");
        }
        VerdictTables.of(Verdict.of(index)).forEach(table -> terminal.print(table.terminal() + "\n"));
        if (SummaryTables.applyTo(contests)) {
            Leaderboard board = Leaderboard.of(contests);
            terminal.print(SummaryTables.ranks(board).terminal() + "\n"
                    + SummaryTables.grid(board).terminal() + "\n");
        }
        return session.finish(index);
    }
}
