package org.em2c.bench.internal.targets.models;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.InvalidInputException;
import org.em2c.api.RandomStream;
import org.em2c.bench.internal.csv.DataFrame;
import org.em2c.core.internal.text.Nearest;
import org.jspecify.annotations.Nullable;

/**
 * The inputs of a regression, without the intercept.
 *
 * @param columns the values of each input, case by case
 */
record Design(List<String> names, double[][] columns) {
    /** More inputs than this are refused: a regression's set-up takes cases × inputs² operations. */
    static final int MOST_INPUTS = 1000;

    /** Returns standard normal inputs, where the correlation of any two is a power of that of neighbours. */
    static Design correlated(int inputs, int cases, double correlation, RandomStream random) {
        double[][] columns = new double[inputs][cases];
        double innovation = Math.sqrt(1 - correlation * correlation);
        for (int j = 0; j < inputs; j++) {
            for (int i = 0; i < cases; i++)
                columns[j][i] =
                        j == 0 ? random.normal() : correlation * columns[j - 1][i] + innovation * random.normal();
        }
        return new Design(
                IntStream.rangeClosed(1, inputs).mapToObj(j -> "x" + j).toList(), columns);
    }

    /** Returns the name of the response in a user's data, which is by default the last column. */
    static String response(DataFrame frame, @Nullable String given) {
        return given == null ? frame.names().get(frame.names().size() - 1) : Columns.named(frame, "response", given);
    }

    /** Returns the names of the inputs in a user's data, which are by default all columns but the response. */
    static List<String> inputs(DataFrame frame, @Nullable List<String> given, String response) {
        List<String> names = given != null
                ? given.stream()
                        .map(name -> Columns.named(frame, "columns", name))
                        .toList()
                : frame.names().stream().filter(name -> !name.equals(response)).toList();
        if (names.size() > MOST_INPUTS)
            throw new InvalidInputException("data", "has " + names.size() + " inputs, and the limit is " + MOST_INPUTS);
        if (given != null && Set.copyOf(names).size() < names.size())
            throw new InvalidInputException("columns", "names a column twice");
        for (String name : names) {
            Columns.named(frame, "data", name);
            if (name.equals(response))
                throw new InvalidInputException("columns", "holds the response, '" + Nearest.brief(name) + "'");
            if (frame.isText(name)) {
                throw new InvalidInputException(
                        "data",
                        "the column '" + Nearest.brief(name)
                                + "' holds text. Code it as numbers, or list the inputs to use in `columns`");
            }
        }
        return names;
    }

    /** Returns the names of the intercept and the coefficients. */
    List<String> coefficients() {
        return Stream.concat(Stream.of("intercept"), names.stream().map(name -> "b_" + name))
                .toList();
    }

    /** Returns a copy of the columns, after a column of ones. */
    double[][] withIntercept(int cases) {
        double[] ones = new double[cases];
        Arrays.fill(ones, 1);
        return Stream.concat(Stream.of(ones), Arrays.stream(columns).map(double[]::clone))
                .toArray(double[][]::new);
    }

    /** Returns the inputs less their means, over their sds. A constant input becomes zero. */
    Design standardised() {
        double[][] standard = new double[columns.length][];
        for (int j = 0; j < columns.length; j++) {
            Spread spread = Spread.of(columns[j]);
            standard[j] = Arrays.stream(columns[j])
                    .map(x -> spread.sd() == 0 ? 0 : (x - spread.mean()) / spread.sd())
                    .toArray();
        }
        return new Design(names, standard);
    }
}
