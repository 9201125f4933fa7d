package org.em2c.bench.internal.targets.models;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.em2c.api.InvalidInputException;
import org.em2c.bench.internal.csv.DataFrame;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.internal.text.Nearest;
import org.jspecify.annotations.Nullable;

/** Reads the columns of a user's data, and places each problem at the setting that can mend it. */
final class Columns {
    /** Within this factor of 1, the squares of ratios of values are still doubles. */
    private static final double LARGEST_SIZE = 1e50;

    private Columns() {}

    static DataFrame read(Path file) {
        return at("data", () -> DataFrame.read(file));
    }

    /** Returns a name, or throws at a key unless exactly one column has it. */
    static String named(DataFrame frame, String key, String name) {
        return at(key, () -> frame.require(name));
    }

    static DataFrame.Factor factor(DataFrame frame, String name) {
        return at("data", () -> frame.factor(name));
    }

    static double[][] numbers(DataFrame frame, List<String> names) {
        double[][] columns = at("data", () -> frame.numbers(names));
        for (int j = 0; j < columns.length; j++) {
            double size = Arrays.stream(columns[j]).map(Math::abs).max().orElse(0);
            if (size > LARGEST_SIZE || (size > 0 && size < 1 / LARGEST_SIZE)) {
                throw new InvalidInputException(
                        "data",
                        "the column '" + Nearest.brief(names.get(j)) + "' has values of size "
                                + Digits.significant(size, 2) + ". Rescale it to lie between 1e-50 and 1e50");
            }
        }
        return columns;
    }

    /** Throws if a setting that names a column is given without data. */
    static void requireData(@Nullable Path data, String key, @Nullable Object value) {
        if (data == null && value != null) throw new InvalidInputException(key, "names a column, so it needs `data`");
    }

    /** Throws unless the dimension that a user gave, if any, is the one that the data make. */
    static void requireDimension(@Nullable Integer given, int actual) {
        if (given != null && given != actual)
            throw new InvalidInputException(
                    "dimension", "is " + given + ", but the data give " + actual + ". Leave it out");
    }

    private static <T> T at(String key, Supplier<T> step) {
        try {
            return step.get();
        } catch (InvalidInputException e) {
            throw e.inside(key);
        }
    }
}
