package org.em2c.bench.internal.slurm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.inject.Injector;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import org.em2c.api.InvalidInputException;
import org.em2c.api.SamplingException;
import org.em2c.bench.internal.run.Setups;
import org.em2c.bench.internal.run.Trials;
import org.em2c.bench.internal.store.RunStore;
import org.em2c.bench.internal.store.Sealed;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.study.Executor;
import org.em2c.bench.internal.study.LocalExecutor;
import org.em2c.bench.internal.study.Study;
import org.em2c.bench.internal.study.StudyReader;
import org.em2c.bench.internal.study.StudyRun;
import org.em2c.bench.internal.wiring.Wiring;
import org.em2c.core.internal.plugin.PluginLoader;
import org.em2c.core.internal.spec.Documents;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.text.SafeFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against a stand-in for Slurm's commands that does the tasks in this JVM. {@code .ci/slurm} uses the real ones. */
class SlurmExecutorTest {
    private static final String STUDY = """
            {"target": "dual-moons", "budget": 3000, "draws": 50, "seeds": 4, "curvePoints": 0, "metrics": ["sw2"], "samplers": {"a": "rw", "b": "mala"}}""";

    private final Injector injector = Wiring.injector(PluginLoader.load(List.of()));
    private final LocalExecutor local = new LocalExecutor(injector.getInstance(Trials.class), 1);
    private final List<List<String>> calls = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    /** Whether a task is killed before a run, given the number of the submission and the run. */
    private BiPredicate<Integer, Study.Task> kills = (submission, run) -> false;

    private final Deque<Slurm.Reply> queue = new ArrayDeque<>();

    /** Whether the tasks' results stay out of sight until the executor says that it waits for them. */
    private boolean isLate;

    @TempDir
    Path folder;

    private Slurm.Reply answer(List<String> words) {
        calls.add(words);
        if (words.get(0).equals("scontrol"))
            return new Slurm.Reply(
                    true, "MaxArraySize            = 1001\nSchedulerParameters     = bf_continue,max_array_tasks=3\n");
        if (words.get(0).equals("squeue"))
            return queue.isEmpty()
                    ? new Slurm.Reply(false, "slurm_load_jobs error: Invalid job id specified")
                    : queue.pop();
        if (words.get(0).equals("scancel")) return new Slurm.Reply(true, "");
        if (words.contains("--partition=none"))
            return new Slurm.Reply(false, "sbatch: error: invalid partition specified: none");
        int submission = called("sbatch").size();
        int last = Integer.parseInt(words.get(words.size() - 2).substring("--array=0-".length()));
        for (int task = 0; task <= last; task++) {
            Assignment.work(
                    Path.of(words.get(words.size() - 1)).resolveSibling("task-" + task + ".json"),
                    injector.getInstance(Setups.class),
                    (runs, store, finished) -> local.run(
                            runs.stream()
                                    .takeWhile(run -> !kills.test(submission, run))
                                    .toList(),
                            store,
                            finished));
        }
        if (isLate) move("runs", "unseen");
        return new Slurm.Reply(true, "sbatch: a notice from the site\n" + submission + ";east\n");
    }

    private void note(String note) {
        notes.add(note);
        if (isLate && note.contains("Waiting")) move("unseen", "runs");
    }

    private void move(String from, String to) {
        try {
            Files.move(folder.resolve(from), folder.resolve(to));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private List<List<String>> called(String program) {
        return calls.stream().filter(words -> words.get(0).equals(program)).toList();
    }

    private Study study() {
        return injector.getInstance(StudyReader.class)
                .read(Documents.value(STUDY), folder, "study", new StudyReader.Overrides(List.of(), null));
    }

    private List<String> digests(Path results, Executor executor) {
        try (RunStore store = new RunStore(results)) {
            StudyRun run = new StudyRun(study(), store);
            return run.complete(run.missing(), executor, finished -> {}, "").arms().stream()
                    .flatMap(arm -> arm.rows().stream())
                    .map(StudyIndex.Row::digest)
                    .toList();
        }
    }

    private List<String> onSlurm(int mostTasks, String... options) {
        Submission submission = new Submission(List.of("em2c", "worker"), Map.of(), List.of(options), mostTasks, 2);
        return digests(
                folder, new SlurmExecutor(new Slurm(this::answer), Duration.ZERO, submission, folder, this::note));
    }

    @Test
    void resubmitsWhatWasLostAndGivesTheDigestsOfALocalRun() {
        kills = (submission, run) -> submission == 1 && run.seed() == 4;
        queue.addAll(List.of(
                new Slurm.Reply(true, "CLUSTER: east\ntask PENDING PartitionTimeLimit\n"),
                new Slurm.Reply(false, "Socket timed out"),
                new Slurm.Reply(true, "task RUNNING None\n")));
        assertThat(onSlurm(200, "--time=5")).doesNotContain("").isEqualTo(digests(folder.resolve("local"), local));
        assertThat(called("sbatch")).hasSize(2);
        assertThat(called("sbatch").get(0)).contains("--time=5", "--array=0-2");
        assertThat(called("sbatch").get(1)).contains("--time=5", "--array=0-1");
        assertThat(called("squeue")).hasSize(5).allMatch(words -> words.contains("--clusters=east"));
        assertThat(called("scancel")).isEmpty();
        assertThat(notes).contains("Job 1 waits: PartitionTimeLimit");
    }

    @Test
    void givesUpOnARunThatKillsEveryTaskButDoesTheOthers() {
        String poison = study().tasks().get(0).key();
        kills = (submission, run) -> run.key().equals(poison);
        assertThat(onSlurm(1)).hasSize(8).containsOnlyOnce("");
        assertThat(called("sbatch")).hasSize(3);
        assertThat(notes).last().asString().startsWith("Gave up on 1 run.");
    }

    @Test
    void waitsForRunsThatTheFileSystemShowsLate() {
        isLate = true;
        assertThat(onSlurm(3)).hasSize(8).doesNotContain("");
        assertThat(called("sbatch")).hasSize(1);
    }

    @Test
    void waitsForAKilledTasksRunsOnlyBeforeItGivesUp() {
        kills = (submission, run) -> true;
        queue.addAll(Collections.nCopies(3, new Slurm.Reply(true, "task TIMEOUT TimeLimit\n")));
        assertThat(onSlurm(1)).containsOnly("");
        assertThat(notes)
                .filteredOn(note -> note.startsWith("Submitted") || note.contains("Waiting"))
                .map(note -> note.startsWith("Submitted"))
                .containsExactly(true, true, true, false);
    }

    @Test
    void saysOnceWhyAJobIsHeld() {
        for (String state : List.of(
                "REQUEUE_HOLD job requeued in held state",
                "RESV_DEL_HOLD None",
                "SPECIAL_EXIT JobHeldUser",
                "SUSPENDED None",
                "PENDING Priority",
                "COMPLETING None"))
            queue.addAll(Collections.nCopies(2, new Slurm.Reply(true, "task COMPLETED None\ntask " + state + "\n")));
        onSlurm(2);
        String advice = ". It is held until `scontrol --clusters=east release 1`";
        assertThat(notes)
                .filteredOn(note -> note.contains("waits"))
                .containsExactly(
                        "Job 1 waits: REQUEUE_HOLD (job requeued in held state)" + advice,
                        "Job 1 waits: RESV_DEL_HOLD" + advice,
                        "Job 1 waits: SPECIAL_EXIT (JobHeldUser)" + advice,
                        "Job 1 waits: SUSPENDED");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--clusters=east,west",
                "--clusters east,west",
                "-Meast,west",
                "-M north --cluster east,west --cluster-constraint=big"
            })
    void asksAndCancelsOnTheClustersThatSbatchMayChoose(String options) {
        String[] words = Submission.words(options + " --partition=none").toArray(String[]::new);
        assertThatThrownBy(() -> onSlurm(9, words)).isInstanceOf(InvalidInputException.class);
        for (String program : List.of("scontrol", "scancel"))
            assertThat(called(program)).map(call -> call.get(1)).containsExactly("--clusters=east", "--clusters=west");
    }

    @Test
    void cancelsAJobThatItCanNoLongerFollow() {
        queue.addAll(Collections.nCopies(100, new Slurm.Reply(false, "Unable to contact slurm controller")));
        assertThatThrownBy(() -> onSlurm(1))
                .isInstanceOf(SamplingException.class)
                .hasMessageContaining("squeue");
        assertThat(called("scancel")).containsExactly(List.of("scancel", "--clusters=east", "1"));
    }

    @Test
    void takesARefusalOrAMissingSbatchForBadInput() {
        assertThatThrownBy(() -> onSlurm(1, "--partition=none"))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("invalid partition");
        assertThatThrownBy(() -> onSlurm(1, "--array=1-5"))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("--tasks");
        Slurm absent = new Slurm(words -> {
            throw new IOException("No such file");
        });
        assertThatThrownBy(() -> absent.submit(List.of()))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("cannot run sbatch");
    }

    @Test
    void refusesAnAssignmentWhoseRunsHaveChanged() {
        Assignment made = Assignment.of(study().tasks(), folder);
        Path file = folder.resolve("task.json");
        SafeFile.write(
                file,
                Json.compact(Sealed.seal(new Assignment(
                        made.formatVersion(),
                        made.results(),
                        made.specs(),
                        List.of(new Assignment.Entry(0, 1, "another key"))))));
        assertThatThrownBy(() -> Assignment.work(file, injector.getInstance(Setups.class), local))
                .hasMessageContaining("not as it was");
    }

    @Test
    void splitsOptionsAtSpacesOutsideQuotes() {
        assertThat(Submission.words(" -p short\t--comment=\"it's $HOME\" '-J' "))
                .containsExactly("-p", "short", "--comment=it's $HOME", "-J");
        assertThatThrownBy(() -> Submission.words("--comment='open")).isInstanceOf(InvalidInputException.class);
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void keepsOddTextAsTextInTheScript() throws Exception {
        String odd = "a b'c\"$(echo d)`echo e`;\n#SBATCH *";
        Submission submission = new Submission(
                List.of("sh", "-c", "printf '%s|' \"$JAVA_OPTS\" \"$@\"", "sh", odd),
                Map.of("JAVA_OPTS", odd),
                List.of(),
                1,
                0);
        ProcessBuilder shell = new ProcessBuilder("sh", "-c", submission.script(folder.resolve(odd)));
        shell.environment().putAll(Map.of("SLURM_ARRAY_TASK_ID", "7", "SLURM_CPUS_PER_TASK", "4"));
        assertThat(new String(shell.start().getInputStream().readAllBytes(), UTF_8))
                .isEqualTo(odd + "|" + odd + "|--threads|4|" + folder.resolve(odd) + "/task-7.json|");
    }
}
