package org.em2c.bench.internal.slurm;

import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.em2c.api.InvalidInputException;
import org.em2c.core.internal.text.Nearest;
import org.em2c.core.internal.text.Shell;

/**
 * How runs are to be submitted.
 *
 * @param worker the command that does an {@link Assignment}, less the thread count and the file
 * @param environment the variables that it needs
 * @param sbatch the user's options, one word each
 * @param mostTasks the most tasks of an array, if the cluster allows so many
 * @param resubmissions how often lost runs are submitted again
 */
public record Submission(
        List<String> worker, Map<String, String> environment, List<String> sbatch, int mostTasks, int resubmissions) {
    private static final Pattern RESERVED =
            Pattern.compile("--(array|wrap|wait|test-only|quiet)(=.*)?|-a.*|-[WQ]", Pattern.DOTALL);

    private static final Pattern CLUSTERS = Pattern.compile("--clusters?(?:=(.*))?|-M(.+)?");

    public Submission {
        if (mostTasks < 1) throw new InvalidInputException("--tasks", "must be at least 1, not " + mostTasks);
        if (resubmissions < 0)
            throw new InvalidInputException("--resubmit", "must be at least 0, not " + resubmissions);
        for (String word : sbatch) {
            if (RESERVED.matcher(word).matches()) {
                throw new InvalidInputException(
                        "--sbatch",
                        Nearest.brief(word)
                                + " cannot be passed on, because em2c makes and follows the array itself. --tasks sets its size, and --dry-run prints the plan");
            }
        }
    }

    /** Returns the clusters that the options let sbatch choose from: one with an empty name for the local one. */
    List<String> clusters() {
        String chosen = "";
        for (int at = 0; at < sbatch.size(); at++) {
            Matcher option = CLUSTERS.matcher(sbatch.get(at));
            if (!option.matches()) continue;
            String attached = option.group(1) != null ? option.group(1) : option.group(2);
            chosen = attached != null ? attached : at + 1 < sbatch.size() ? sbatch.get(at + 1) : "";
        }
        return List.of(chosen.split(",", -1));
    }

    /** Splits a text at spaces outside quotes, and drops the quotes. Nothing is expanded. */
    public static List<String> words(String text) {
        List<String> words = new ArrayList<>();
        StringBuilder word = new StringBuilder();
        char quote = 0;
        for (int at = 0; at <= text.length(); at++) {
            char c = at < text.length() ? text.charAt(at) : ' ';
            if (quote == 0 && Character.isWhitespace(c)) {
                if (!word.isEmpty()) words.add(word.toString());
                word.setLength(0);
            } else if (quote == 0 ? c == '\'' || c == '"' : c == quote) {
                quote = quote == 0 ? c : 0;
            } else {
                word.append(c);
            }
        }
        if (quote != 0) throw new InvalidInputException("--sbatch", "a quote is not closed in " + Nearest.brief(text));
        return words;
    }

    /** Returns the batch script of an array whose assignments lie in a folder. Of the study it holds nothing. */
    String script(Path folder) {
        StringBuilder script = new StringBuilder("#!/bin/sh\n");
        new TreeMap<>(environment)
                .forEach((name, value) -> script.append("export " + name + "=" + Shell.quote(value) + "\n"));
        return script.append("cd " + Shell.quote(Path.of("").toAbsolutePath().toString()) + " || exit\n")
                .append("exec " + worker.stream().map(Shell::quote).collect(joining(" ")))
                .append(" --threads \"${SLURM_CPUS_PER_TASK:-1}\" " + Shell.quote(folder + "/task-")
                        + "\"$SLURM_ARRAY_TASK_ID\".json\n")
                .toString();
    }
}
