package org.em2c.bench.internal.slurm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import org.em2c.api.SamplingException;
import org.em2c.bench.internal.store.Sealed;
import org.em2c.bench.internal.study.Study;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.text.SafeFile;
import org.jspecify.annotations.Nullable;

/** One array: a folder with its script, assignments and logs, and its job, which is cancelled if the JVM ends first. */
final class JobArray implements AutoCloseable {
    private static final int LOG_LINES = 8;
    private static final int LOG_BYTES = 4096;

    private final Slurm slurm;
    private final Submission submission;
    private final Path results;
    private final Path folder;
    private final List<List<Study.Task>> shares;
    private final Consumer<String> notes;
    private final String name = "em2c-" + UUID.randomUUID().toString().substring(0, 8);
    private final Thread hook = new Thread(this::interrupt, "em2c job cleanup");
    private Slurm.@Nullable JobId job;
    private boolean mayBeQueued;
    private volatile boolean interrupted;

    /** Makes an array with a task for each share of the runs. */
    JobArray(Slurm slurm, Submission submission, Path results, List<List<Study.Task>> shares, Consumer<String> notes) {
        this.slurm = slurm;
        this.submission = submission;
        this.results = results.toAbsolutePath();
        this.shares = shares;
        this.notes = notes;
        folder = newFolder(this.results.resolve("slurm"));
    }

    /** @throws InvalidInputException if Slurm does not take it */
    Slurm.JobId submit() {
        Path script = folder.resolve("job.sh");
        SafeFile.write(script, submission.script(folder));
        for (int task = 0; task < shares.size(); task++)
            SafeFile.write(file(task, "json"), Json.compact(Sealed.seal(Assignment.of(shares.get(task), results))));
        // The user's options come after our defaults, and so win. Options outrank SBATCH_OUTPUT and SBATCH_ERROR.
        String log = folder.toString().replace("%", "%%") + "/task-%a.log";
        List<String> arguments = new ArrayList<>(List.of("--job-name=" + name, "--output=" + log, "--error=" + log));
        arguments.addAll(submission.sbatch());
        arguments.addAll(List.of("--array=0-" + (shares.size() - 1), script.toString()));
        Runtime.getRuntime().addShutdownHook(hook);
        synchronized (this) {
            requireUninterrupted();
            mayBeQueued = true;
            job = slurm.submit(arguments);
            return job;
        }
    }

    Path folder() {
        return folder;
    }

    /** Notes that the job has left the queue. */
    synchronized void ended() {
        requireUninterrupted();
        mayBeQueued = false;
    }

    /** Returns the end of a task's log, for a message. */
    String lastWords(int task) {
        Path log = file(task, "log");
        try (InputStream in = Files.newInputStream(log)) {
            in.skipNBytes(Math.max(0, Files.size(log) - LOG_BYTES));
            List<String> lines = new String(in.readNBytes(LOG_BYTES), UTF_8)
                    .lines()
                    .filter(line -> !line.isBlank() && !line.contains("incubator modules"))
                    .toList();
            return lines.isEmpty()
                    ? log + " gives no reason."
                    : log + " ends:"
                            + lines.stream()
                                    .skip(Math.max(0, lines.size() - LOG_LINES))
                                    .map(line -> "\n  " + line.replaceAll("\\p{Cc}", " "))
                                    .collect(joining());
        } catch (IOException e) {
            return "It left no log in " + folder + ". Check that the nodes can write there.";
        }
    }

    /** Cancels what is still queued, and removes the assignments. The script and the logs stay. */
    @Override
    public void close() {
        release();
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException shuttingDown) {
            // The hook is running, and finds nothing left to cancel.
        }
    }

    private void interrupt() {
        interrupted = true;
        release();
    }

    private synchronized void release() {
        if (mayBeQueued && job != null) {
            Slurm.Reply reply = slurm.cancel(job);
            notes.accept(
                    reply.succeeded()
                            ? "Cancelled job " + job.number()
                                    + ". Finished runs are kept, and the same command goes on from them."
                            : "Job " + job.number() + " could not be cancelled; use scancel. "
                                    + reply.text().strip());
        } else if (mayBeQueued) {
            // Ctrl-C reaches sbatch too, and may end it between submitting and answering.
            slurm.cancelNamed(name, submission.clusters());
        }
        mayBeQueued = false;
        try {
            for (int task = 0; task < shares.size(); task++) Files.deleteIfExists(file(task, "json"));
        } catch (IOException e) {
            notes.accept("Cannot tidy " + folder + ": " + e.getMessage());
        }
    }

    private void requireUninterrupted() {
        if (interrupted) throw new SamplingException("interrupted");
    }

    private Path file(int task, String extension) {
        return folder.resolve("task-" + task + "." + extension);
    }

    private static Path newFolder(Path parent) {
        try {
            Files.createDirectories(parent);
            for (int number = 1; ; number++) {
                try {
                    return Files.createDirectory(parent.resolve("array-" + number));
                } catch (FileAlreadyExistsException taken) {
                    // By an earlier array, or by another process just now.
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot make a folder in " + parent + ": " + e.getMessage(), e);
        }
    }
}
