package org.em2c.bench.internal.slurm;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.em2c.api.InvalidInputException;

/** Slurm's commands. */
final class Slurm {
    private static final long PATIENCE_MINUTES = 5;
    private static final Pattern ARRAY_LIMIT = Pattern.compile("(?:MaxArraySize\\s*=\\s*|max_array_tasks=)(\\d{1,9})");
    private static final Pattern SUBMITTED = Pattern.compile("^(\\d+)(?:;(\\S+))?$", Pattern.MULTILINE);

    private final Commands commands;

    /** Runs a program to its end. */
    interface Commands {
        Reply run(List<String> words) throws IOException, InterruptedException;
    }

    /** What a program printed on both streams, and whether it succeeded. */
    record Reply(boolean succeeded, String text) {}

    /**
     * A job that was accepted.
     *
     * @param cluster empty unless sbatch was told to choose one
     */
    record JobId(String number, String cluster) {
        List<String> command(String program, String... arguments) {
            return on(cluster, program, arguments);
        }
    }

    Slurm(Commands commands) {
        this.commands = commands;
    }

    /** Returns the Slurm whose commands are on the PATH. */
    static Slurm installed() {
        return new Slurm(Slurm::execute);
    }

    /** Returns a command that goes to a cluster, or to the local one if the name is empty. */
    private static List<String> on(String cluster, String program, String... arguments) {
        List<String> words = new ArrayList<>(List.of(program));
        if (!cluster.isEmpty()) words.add("--clusters=" + cluster);
        words.addAll(List.of(arguments));
        return words;
    }

    /** Returns the most tasks of one array on any of some clusters. If they will not say, sbatch is left to judge. */
    int arrayLimit(List<String> clusters) {
        return clusters.stream()
                .map(cluster -> run(on(cluster, "scontrol", "show", "config")).text)
                .flatMap(settings -> ARRAY_LIMIT.matcher(settings).results())
                .mapToInt(found -> Integer.parseInt(found.group(1)))
                .min()
                .orElse(Integer.MAX_VALUE);
    }

    /** @throws InvalidInputException if sbatch is missing or refuses */
    JobId submit(List<String> arguments) {
        Reply reply = run(Stream.concat(Stream.of("sbatch", "--parsable"), arguments.stream())
                .toList());
        Matcher id = SUBMITTED.matcher(reply.text);
        if (!reply.succeeded || !id.find()) {
            throw new InvalidInputException(
                    "--on slurm",
                    "the job was not submitted"
                            + (reply.text.contains("Submit") || reply.text.contains("job array")
                                    ? "; a lower --tasks may help"
                                    : "")
                            + ":\n" + reply.text.strip().indent(2).stripTrailing());
        }
        return new JobId(id.group(1), Objects.requireNonNullElse(id.group(2), ""));
    }

    /** Returns the states of the tasks that Slurm still remembers, or nothing if it does not answer. */
    Optional<List<TaskState>> states(JobId job) {
        Reply reply = run(job.command(
                "squeue", "--noheader", "--all", "--states=all", "--jobs=" + job.number, "--format=task %T %r"));
        // Slurm forgets a job some minutes after its end.
        if (!reply.succeeded && !reply.text.contains("Invalid job id")) return Optional.empty();
        return Optional.of(reply.text
                .lines()
                .filter(line -> line.startsWith("task "))
                .map(line -> TaskState.parse(line.substring("task ".length())))
                .toList());
    }

    Reply cancel(JobId job) {
        return run(job.command("scancel", job.number));
    }

    /** Cancels a job whose number never arrived, on whichever of some clusters took it. */
    void cancelNamed(String name, List<String> clusters) {
        for (String cluster : clusters) run(on(cluster, "scancel", "--name=" + name));
    }

    private Reply run(List<String> words) {
        try {
            return commands.run(words);
        } catch (IOException e) {
            return new Reply(
                    false,
                    "cannot run " + words.get(0)
                            + ". Start em2c on a machine of the cluster that has it on the PATH, or leave out --on slurm ("
                            + e.getMessage() + ")");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return new Reply(false, words.get(0) + " was interrupted");
        }
    }

    private static Reply execute(List<String> words) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder(words).redirectErrorStream(true);
        // A user's standing filters could hide our job, and these two would keep sbatch from returning its number.
        builder.environment()
                .keySet()
                .removeIf(name -> name.matches("SQUEUE_.*|SCANCEL_.*|SBATCH_WAIT|SBATCH_ARRAY_INX"));
        Process process = builder.start();
        process.getOutputStream().close();
        CompletableFuture<Process> limit = process.onExit().orTimeout(PATIENCE_MINUTES, TimeUnit.MINUTES);
        var unused = limit.whenComplete((ended, late) -> process.toHandle().destroyForcibly());
        try (InputStream output = process.getInputStream()) {
            String text = new String(output.readAllBytes(), UTF_8);
            return new Reply(
                    process.waitFor() == 0,
                    limit.isCompletedExceptionally()
                            ? text + words.get(0) + " gave no answer for " + PATIENCE_MINUTES + " minutes"
                            : text);
        }
    }
}
