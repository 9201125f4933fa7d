package org.em2c.bench.internal.cli;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.em2c.bench.internal.report.Page;
import org.em2c.bench.internal.report.RunReport;
import org.em2c.bench.internal.store.OutputFolder;
import org.em2c.bench.internal.store.RunRecord;
import org.em2c.bench.internal.store.Sealed;
import org.em2c.bench.internal.store.StudyIndex;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(
        name = "report",
        description = "Redraw the report and the tables of a folder of results. It runs nothing, and needs no plugins.")
final class ReportCommand implements Callable<Integer> {
    @CommandLine.Spec
    CommandLine.Model.CommandSpec command;

    @CommandLine.Parameters(
            index = "0",
            paramLabel = "DIR",
            description = "A folder that run, compare or reproduce wrote.")
    Path directory;

    @Override
    public Integer call() {
        Terminal terminal = new Terminal(command);
        Path file = StudyIndex.latestIn(directory);
        OutputFolder folder = new OutputFolder(directory);
        if (file.endsWith(StudyIndex.FILE)) StudySession.writeViews(Sealed.read(file, StudyIndex.class), folder);
        else RunReport.redraw(Sealed.read(file, RunRecord.class), folder, terminal::note);
        terminal.note("The report is " + folder.resolve(Page.FILE));
        return 0;
    }
}
