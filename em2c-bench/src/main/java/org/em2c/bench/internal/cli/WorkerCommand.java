package org.em2c.bench.internal.cli;

import com.google.inject.Injector;
import java.nio.file.Path;
import java.util.concurrent.Callable;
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
final class WorkerCommand implements Callable<Integer> {
    static final String NAME = "worker";

    @CommandLine.Parameters(index = "0", paramLabel = "FILE", description = "The task's runs.")
    Path file;

    @Mixin
    ThreadsOption threads;

    @Mixin
    PluginOption plugins;

    @Override
    public Integer call() {
        Injector injector = plugins.injector();
        Assignment.work(
                file,
                injector.getInstance(Setups.class),
                new LocalExecutor(injector.getInstance(Trials.class), threads.count()));
        return 0;
    }
}
