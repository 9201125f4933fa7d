package org.em2c.bench.internal.slurm;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.em2c.api.InvalidInputException;
import org.em2c.api.SamplingException;
import org.em2c.bench.internal.store.RunStore;
import org.em2c.bench.internal.study.Executor;
import org.em2c.bench.internal.study.Study;
import org.em2c.core.internal.text.Digits;

/**
 * Does runs as a job array, and submits those of lost tasks again. The store alone says what is done, so the cluster
 * needs no accounting. A run that is lost every time stays out of the store.
 */
public final class SlurmExecutor implements Executor {
    /** The queue is asked after a twentieth of the time waited so far, but within these many of the shortest pause. */
    private static final int LONGEST_PAUSE = 30;
    /** So many questions in a row may go unanswered, as while the controller restarts. */
    private static final int MOST_SILENCES = 60;

    /**
     * So many of the shortest pause pass before a missing run counts as lost. NFS may take a name for missing for 60
     * seconds after another node has made the file.
     */
    private static final int PAUSES_FOR_LATE_FILES = 70;

    private final Slurm slurm;
    private final Duration pause;
    private final Submission submission;
    private final Path results;
    private final Consumer<String> notes;

    /** Makes an executor for a folder of results, which tells the user what happens through {@code notes}. */
    public SlurmExecutor(Submission submission, Path results, Consumer<String> notes) {
        this(Slurm.installed(), Duration.ofSeconds(1), submission, results, notes);
    }

    SlurmExecutor(Slurm slurm, Duration pause, Submission submission, Path results, Consumer<String> notes) {
        this.slurm = slurm;
        this.pause = pause;
        this.submission = submission;
        this.results = results;
        this.notes = notes;
    }

    @Override
    public void run(List<Study.Task> tasks, RunStore store, IntConsumer finished) {
        int mostTasks = Math.min(submission.mostTasks(), slurm.arrayLimit(submission.clusters()));
        if (mostTasks == 0)
            throw new InvalidInputException(
                    "--on slurm", "this cluster allows no job arrays. Run em2c without --on inside one job");
        List<Study.Task> left = tasks;
        Set<String> suspects = new HashSet<>();
        for (int attempt = 0; !left.isEmpty() && attempt <= submission.resubmissions(); attempt++) {
            List<List<Study.Task>> shares = deal(left, mostTasks, suspects);
            try (JobArray array = new JobArray(slurm, submission, results, shares, notes)) {
                Slurm.JobId job = array.submit();
                notes.accept("Submitted job " + job.number() + ": " + Digits.count(left.size(), "run") + " in "
                        + Digits.count(shares.size(), "task") + ", with logs in " + array.folder());
                int before = tasks.size() - left.size();
                long killed = follow(job, shares, store, done -> finished.accept(before + done));
                array.ended();
                // A killed task's runs go in again at once, since the next task skips any that are only late.
                boolean isLast = attempt == submission.resubmissions();
                left = lost(array, awaitLateFiles(shares, store, isLast ? 0 : killed), suspects);
                finished.accept(tasks.size() - left.size());
            }
        }
        if (!left.isEmpty())
            notes.accept("Gave up on " + Digits.count(left.size(), "run")
                    + ". More time or memory (--sbatch) may help, and the same command tries them again.");
    }

    /**
     * Cuts the runs into consecutive shares, each of which thus has its part of the slow samplers. A run that may have
     * killed its task goes last in its share, where it holds up no other.
     */
    private static List<List<Study.Task>> deal(List<Study.Task> runs, int mostTasks, Set<String> suspects) {
        int count = Math.min(runs.size(), mostTasks);
        return LongStream.range(0, count)
                .mapToObj(task ->
                        runs
                                .subList((int) (task * runs.size() / count), (int) ((task + 1) * runs.size() / count))
                                .stream()
                                .sorted(Comparator.comparing(run -> suspects.contains(run.key())))
                                .toList())
                .toList();
    }

    /**
     * Waits until every task has ended, and returns how many Slurm reports as killed. Each look costs one file for each
     * task, however many runs there are.
     */
    private long follow(Slurm.JobId job, List<List<Study.Task>> shares, RunStore store, IntConsumer finished) {
        int[] done = new int[shares.size()];
        Set<String> told = new HashSet<>();
        long waited = 0;
        for (int silences = 0; silences < MOST_SILENCES; ) {
            long pauses = Math.min(LONGEST_PAUSE, 1 + waited / 20 + silences);
            sleep(pause.multipliedBy(pauses));
            waited += pauses;
            Optional<List<TaskState>> answer = slurm.states(job);
            silences = answer.isEmpty() ? silences + 1 : 0;
            if (silences == 2) notes.accept("squeue does not answer; still trying");
            List<TaskState> states = answer.orElse(List.of());
            if (answer.isPresent() && states.stream().allMatch(TaskState::hasEnded))
                return states.stream().filter(TaskState::wasKilled).count();
            for (TaskState state : states) {
                state.obstacle(job)
                        .filter(told::add)
                        .ifPresent(why -> notes.accept("Job " + job.number() + " waits: " + why));
            }
            for (int task = 0; task < done.length; task++) {
                while (done[task] < shares.get(task).size()
                        && isStored(shares.get(task).get(done[task]), store)) done[task]++;
            }
            finished.accept(Arrays.stream(done).sum());
        }
        throw new SamplingException(
                "squeue has stopped answering. Finished runs are kept, and the same command goes on from them");
    }

    /** Waits a while until at most so many tasks have runs that cannot be seen, and returns those runs of each task. */
    private List<List<Study.Task>> awaitLateFiles(List<List<Study.Task>> shares, RunStore store, long excused) {
        List<List<Study.Task>> missing = shares;
        for (int waited = 0; ; waited++) {
            reread(results);
            reread(results.resolve(RunStore.FOLDER));
            missing = missing.stream()
                    .map(share ->
                            share.stream().filter(run -> !isStored(run, store)).toList())
                    .toList();
            if (missing.stream().filter(share -> !share.isEmpty()).count() <= excused
                    || waited == PAUSES_FOR_LATE_FILES) return missing;
            if (waited == 0)
                notes.accept(
                        "The job has ended, but not all of its runs can be seen. Waiting a minute for the file system");
            sleep(pause);
        }
    }

    /** Reading a folder makes an NFS client ask the server whether it has changed. */
    private static void reread(Path folder) {
        try (Stream<Path> names = Files.list(folder)) {
            var unused = names.findAny();
        } catch (IOException | UncheckedIOException e) {
            // It is not there yet, and so neither are the runs in it.
        }
    }

    /** Returns the runs that the tasks did not store, and adds the first of each task to the suspects. */
    private List<Study.Task> lost(JobArray array, List<List<Study.Task>> undone, Set<String> suspects) {
        List<Study.Task> lost = new ArrayList<>();
        List<Integer> losers = new ArrayList<>();
        for (int task = 0; task < undone.size(); task++) {
            List<Study.Task> missing = undone.get(task);
            if (!missing.isEmpty()) {
                losers.add(task);
                suspects.add(missing.get(0).key());
                lost.addAll(missing);
            }
        }
        if (!lost.isEmpty())
            notes.accept(Digits.count(losers.size(), "task") + " ended with " + Digits.count(lost.size(), "run")
                    + " not done. " + array.lastWords(losers.get(0)));
        return lost;
    }

    /** A run that failed is stored too, and would only fail again. */
    private static boolean isStored(Study.Task run, RunStore store) {
        return store.find(run.key())
                .filter(record ->
                        !record.succeeded() || store.sketches(run.key()).isPresent())
                .isPresent();
    }

    private static void sleep(Duration time) {
        try {
            Thread.sleep(time.toMillis());
        } catch (InterruptedException e) {
            throw new SamplingException("interrupted while waiting for the cluster", e);
        }
    }
}
