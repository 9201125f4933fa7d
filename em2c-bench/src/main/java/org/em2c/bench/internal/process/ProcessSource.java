package org.em2c.bench.internal.process;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Limits;
import org.em2c.api.Setting;
import org.em2c.api.Target;
import org.em2c.api.TargetProvider;
import org.em2c.api.TargetSource;
import org.jspecify.annotations.Nullable;

/** The settings of a target that a program computes. The files among the command's arguments join {@code inputs}. */
public record ProcessSource(
        @Setting(help = "The program and its arguments. It starts without a shell.")
        List<String> command,

        @Setting(help = "The number of coordinates.", min = 1, max = Limits.DIMENSION)
        int dimension,

        @Setting(help = "Whether the program answers gradient requests.", byDefault = "false")
        boolean gradient,

        @Setting(help = "A name for each coordinate. x1, x2 and so on if not given.") @Nullable
        List<String> names,

        @Setting(help = "The lower bound of each coordinate, null for none.") @Nullable
        List<@Nullable Double> lower,

        @Setting(help = "The upper bound of each coordinate, null for none. Equal bounds fix a coordinate.") @Nullable
        List<@Nullable Double> upper,

        @Setting(help = "The most seconds to wait for the next line of a reply.", byDefault = "60", above = 0)
        double timeout,

        @Setting(help = "The folder that the program starts in.", byDefault = "\".\"")
        Path folder,

        @Setting(
                help =
                        "Files that the program reads. A change to one, or to a file named in the command, redoes stored runs.",
                byDefault = "[]")
        List<Path> inputs,

        @Setting(help = "The names of coordinates whose two bounds are one point, as an angle's are.") @Nullable
        List<String> periodic,

        @Setting(help = "Groups of names, each of coordinates that increase in that order.") @Nullable
        List<List<String>> ordered,

        @Setting(
                help =
                        "Groups of names, each of positive coordinates that sum to 1. The density is with respect to all but the last.")
        @Nullable
        List<List<String>> simplex,

        @Setting(help = "The names of further numbers at the end of each reply line, to be written beside the draws.")
        @Nullable
        List<String> derived,

        @Setting(
                help =
                        "Statements such as \"mu ~ normal(0, 5)\" that give every coordinate a prior. The program then returns the log likelihood alone.")
        @Nullable
        List<String> prior)
        implements TargetSource {
    /** Makes the settings of a target whose coordinates have bounds at most. */
    public ProcessSource(
            List<String> command,
            int dimension,
            boolean gradient,
            @Nullable List<String> names,
            @Nullable List<@Nullable Double> lower,
            @Nullable List<@Nullable Double> upper,
            double timeout,
            Path folder,
            List<Path> inputs) {
        this(command, dimension, gradient, names, lower, upper, timeout, folder, inputs, null, null, null, null, null);
    }

    public ProcessSource {
        if (command.isEmpty() || command.get(0).isBlank())
            throw new InvalidInputException("command", "must begin with a program, as in [\"python3\", \"model.py\"]");
        if (command.stream().anyMatch(word -> word.indexOf(0) >= 0))
            throw new InvalidInputException("command", "cannot hold a NUL character");
        requireSize("names", names, dimension);
        requireSize("lower", lower, dimension);
        requireSize("upper", upper, dimension);
        command = List.copyOf(command);
        inputs = Stream.concat(new Program(command, folder).files().stream(), inputs.stream())
                .distinct()
                .toList();
    }

    @Override
    public Target open() {
        if (!Files.isDirectory(folder)) throw new InvalidInputException("folder", folder + " is not a folder");
        for (Path input : inputs) {
            if (!Files.isRegularFile(input)) throw new InvalidInputException("inputs", input + " is not a file");
        }
        Program program = new Program(command, folder);
        InvalidInputException.check("command", program::executable);
        return ProcessTarget.of(this, new Pool(program, timeout));
    }

    private static void requireSize(String key, @Nullable List<? extends @Nullable Object> list, int dimension) {
        if (list != null && list.size() != dimension)
            throw new InvalidInputException(key, "has " + list.size() + " entries for " + dimension + " coordinates");
    }

    public static final class Plugin extends TargetProvider {
        public Plugin() {
            super(
                    "process",
                    "A density that a program in any language computes, over its stdin and stdout.",
                    ProcessSource.class);
        }
    }
}
