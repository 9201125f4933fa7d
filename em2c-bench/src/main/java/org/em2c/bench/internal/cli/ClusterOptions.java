package org.em2c.bench.internal.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.em2c.api.InvalidInputException;
import org.em2c.bench.internal.python.PythonPlugins;
import org.em2c.bench.internal.slurm.Submission;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The options that say where a study's runs are done. */
final class ClusterOptions {
    private static final List<String> SLURM_ONLY = List.of("--sbatch", "--tasks", "--resubmit");

    enum Place {
        LOCAL,
        SLURM
    }

    @Option(
            names = "--on",
            paramLabel = "PLACE",
            description =
                    "Where to do the runs: local (the default) or slurm. On slurm, --threads is the CPUs of each task, by default 1.")
    Place place = Place.LOCAL;

    @Option(
            names = "--sbatch",
            paramLabel = "OPTIONS",
            description = "Options for sbatch, such as '--partition=short --time=30'. May be repeated.")
    List<String> sbatch = new ArrayList<>();

    @Option(
            names = "--tasks",
            paramLabel = "N",
            description =
                    "The most tasks of a job array, which share the runs; by default 200, or the cluster's limit.")
    Integer tasks = 200;

    @Option(
            names = "--resubmit",
            paramLabel = "N",
            description = "How often the runs of lost tasks are submitted again; by default 3.")
    Integer resubmissions = 3;

    /** Returns what to ask of Slurm, or nothing if the runs are done here. */
    Optional<Submission> submission(ThreadsOption threads, PluginOption plugins, CommandLine.ParseResult given) {
        if (place == Place.LOCAL) {
            for (String option : SLURM_ONLY) {
                if (given.hasMatchedOption(option)) throw new InvalidInputException(option, "needs --on slurm");
            }
            return Optional.empty();
        }
        List<String> options = new ArrayList<>();
        // As an option, so that scontrol and scancel, which do not read this variable, go to the same cluster.
        Optional.ofNullable(System.getenv("SBATCH_CLUSTERS"))
                .filter(names -> !names.isEmpty())
                .ifPresent(names -> options.add("--clusters=" + names));
        if (given.hasMatchedOption("--threads")) options.add("--cpus-per-task=" + threads.count());
        sbatch.forEach(text -> options.addAll(Submission.words(text)));
        return Optional.of(new Submission(worker(plugins), environment(), options, tasks, resubmissions));
    }

    private static List<String> worker(PluginOption plugins) {
        String launcher = System.getProperty("em2c.launcher");
        if (launcher == null)
            throw new InvalidInputException(
                    "--on slurm",
                    "needs em2c to be started by its launcher, the script `em2c`, which the tasks start too");
        return Stream.concat(
                        Stream.of(launcher, WorkerCommand.NAME),
                        plugins.paths.stream().map(path -> "--plugin=" + path.toAbsolutePath()))
                .toList();
    }

    /** Written into the script, so that they reach the tasks whatever sbatch exports. */
    private static Map<String, String> environment() {
        Map<String, String> variables = new TreeMap<>(Map.of("EM2C_BUILD", "never"));
        for (String name : List.of("JAVA_HOME", "JAVA_OPTS", PythonPlugins.VARIABLE))
            Optional.ofNullable(System.getenv(name)).ifPresent(value -> variables.put(name, value));
        return variables;
    }
}
