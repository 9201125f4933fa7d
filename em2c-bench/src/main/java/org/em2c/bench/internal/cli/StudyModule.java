package org.em2c.bench.internal.cli;

import com.google.inject.AbstractModule;
import com.google.inject.Provides;
import java.util.Optional;
import org.em2c.bench.internal.run.Trials;
import org.em2c.bench.internal.slurm.SlurmExecutor;
import org.em2c.bench.internal.slurm.Submission;
import org.em2c.bench.internal.store.OutputFolder;
import org.em2c.bench.internal.store.RunStore;
import org.em2c.bench.internal.study.Executor;
import org.em2c.bench.internal.study.LocalExecutor;

/** Binds where a study's runs are stored, and what does them. */
final class StudyModule extends AbstractModule {
    private final OutputFolder folder;
    private final ThreadsOption threads;
    private final Optional<Submission> submission;

    /** With a submission the runs go to Slurm, and otherwise to this process's threads. */
    StudyModule(OutputFolder folder, ThreadsOption threads, Optional<Submission> submission) {
        this.folder = folder;
        this.threads = threads;
        this.submission = submission;
    }

    @Provides
    OutputFolder folder() {
        return folder;
    }

    @Provides
    RunStore store() {
        return new RunStore(folder.path());
    }

    @Provides
    Executor executor(Trials trials, Terminal terminal) {
        if (submission.isEmpty()) return new LocalExecutor(trials, threads.count());
        return new SlurmExecutor(submission.get(), folder.path(), line -> terminal.note(Progress.eraser() + line));
    }
}
