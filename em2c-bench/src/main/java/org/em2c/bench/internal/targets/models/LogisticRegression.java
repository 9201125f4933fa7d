package org.em2c.bench.internal.targets.models;

import static java.util.Objects.requireNonNullElse;
import static org.em2c.core.internal.numerics.Elementary.sigmoid;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.em2c.api.InvalidInputException;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Target;
import org.em2c.api.TargetProvider;
import org.em2c.api.TargetSource;
import org.em2c.bench.internal.csv.DataFrame;
import org.em2c.core.Stages;
import org.em2c.core.internal.text.Nearest;
import org.jspecify.annotations.Nullable;

/** Logistic regression on standardised inputs, with independent normal priors on the intercept and the coefficients. */
public record LogisticRegression(
        @Setting(help = "CSV file of cases. Without it, dataSeed makes them.") @Nullable
        Path data,

        @Setting(help = "The column to predict, which holds two distinct numbers or words. The last if not given.")
        @Nullable
        String response,

        @Setting(help = "The columns that are inputs. All others if not given.") @Nullable
        List<String> columns,

        @Setting(help = "Number of coordinates: the inputs plus 1. Without data, 25 if not given.", min = 2, max = 200)
        @Nullable
        Integer dimension,

        @Setting(help = "Seed of the cases, without data.", byDefault = "1")
        long dataSeed,

        @Setting(
                help = "Prior standard deviation of the intercept and of each coefficient.",
                byDefault = "1",
                min = 1e-6,
                max = 1e6)
        double priorSd)
        implements TargetSource {
    private static final int DEFAULT_DIMENSION = 25;

    // The seeded data.
    private static final int CASES_PER_COORDINATE = 20;
    private static final double CORRELATION = 0.7;
    private static final double LOG_ODDS_SD = 2;

    /** Refuses the names of columns without data. */
    public LogisticRegression {
        Columns.requireData(data, "response", response);
        Columns.requireData(data, "columns", columns);
    }

    @Override
    public Target open() {
        return Posterior.open(data, this::seeded, this::read);
    }

    private Posterior read(DataFrame frame) {
        String predicted = Design.response(frame, response);
        DataFrame.Factor outcomes = Columns.factor(frame, predicted);
        List<String> levels = outcomes.levels();
        if (levels.size() != 2) {
            throw new InvalidInputException(
                    "response",
                    "needs a column with two distinct values, and '" + Nearest.brief(predicted) + "' has "
                            + levels.size() + ": " + Nearest.brief(String.join(", ", levels)));
        }
        List<String> inputs = Design.inputs(frame, columns, predicted);
        Columns.requireDimension(dimension, inputs.size() + 1);
        return new LogisticPosterior(
                new Design(inputs, Columns.numbers(frame, inputs)).standardised(), outcomes.codes(), priorSd);
    }

    private Posterior seeded() {
        int coefficients = requireNonNullElse(dimension, DEFAULT_DIMENSION);
        int cases = CASES_PER_COORDINATE * coefficients;
        RandomStream random = Stages.of(dataSeed).stage("data", 0).random(0);
        Design design =
                Design.correlated(coefficients - 1, cases, CORRELATION, random).standardised();
        double[] logOdds = new double[cases];
        for (double[] column : design.withIntercept(cases)) {
            double effect = LOG_ODDS_SD * random.normal() / Math.sqrt(coefficients);
            for (int i = 0; i < cases; i++) logOdds[i] += effect * column[i];
        }
        int[] outcomes = new int[cases];
        Arrays.setAll(outcomes, i -> random.uniform() < sigmoid(logOdds[i]) ? 1 : 0);
        return new LogisticPosterior(design, outcomes, priorSd);
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super(
                    "logistic-regression",
                    "Logistic regression on your CSV file, or on seeded data.",
                    LogisticRegression.class);
        }
    }
}
