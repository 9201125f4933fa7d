package org.em2c.bench.internal.cli;

import com.google.inject.Module;
import jakarta.inject.Inject;
import java.nio.file.Path;
import java.util.List;
import org.em2c.bench.internal.run.Setups;
import org.em2c.bench.internal.run.Trials;
import org.em2c.bench.internal.slurm.Assignment;
import org.em2c.bench.internal.study.LocalExecutor;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = WorkerCommand.NAME,
        hidden = true,
        description = "Do the runs of one task of a job array. `compare --on slurm` starts this.")
final class WorkerCommand implements WiredCommand {
    static final String NAME = "worker";

    @CommandLine.Parameters(index = "0", paramLabel = "FILE", description = "The task's runs.")
    Path file;

    @Mixin
    ThreadsOption threads;

    @Mixin
    PluginOption plugins;

    @Inject
    Setups setups;

    @Inject
    Trials trials;

    @Override
    public List<Module> modules() {
        return List.of(plugins.module());
    }

    @Override
    public Integer call() {

        Assignment.work(file, setups, new LocalExecutor(trials, threads.count()));
        return 0;
    }
}
