package org.em2c.bench.internal.targets.models;

import static java.util.Objects.requireNonNullElse;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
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

/**
 * The centred hierarchical normal model: each group has a true mean θ ~ N(μ, τ²), and each case is normal about its
 * group's θ. Where τ may be small, the posterior is a funnel.
 */
public record HierarchicalNormal(
        @Setting(
                help =
                        "CSV file of cases. Without it, dataSeed makes one estimate for each group, with its standard error.")
        @Nullable
        Path data,

        @Setting(help = "The column of responses. Needed unless it is the last of two.") @Nullable
        String response,

        @Setting(
                help =
                        "The column that labels each case's group. Needed unless it is the only other one. Without any, each case is a group.")
        @Nullable
        String group,

        @Setting(
                help =
                        "The column of each case's known standard error. Without it, the cases share an unknown one, sigma.")
        @Nullable
        String standardError,

        @Setting(
                help = "Number of coordinates: the groups plus 2, or plus 3 with sigma. Without data, 10 if not given.",
                min = 3,
                max = MOST_GROUPS + 3)
        @Nullable
        Integer dimension,

        @Setting(help = "Seed of the cases, without data.", byDefault = "1")
        long dataSeed,

        @Setting(help = "Prior mean of mu. The mean response if not given.", min = -1e50, max = 1e50) @Nullable
        Double priorMean,

        @Setting(
                help = "Prior standard deviation of mu. 2.5 times the responses' if not given.",
                min = 1e-50,
                max = 1e50)
        @Nullable
        Double priorSd,

        @Setting(
                help =
                        "Scale of the half-Cauchy priors of tau and sigma. The responses' standard deviation if not given.",
                min = 1e-50,
                max = 1e50)
        @Nullable
        Double priorScale)
        implements TargetSource {
    private static final int MOST_GROUPS = 10_000;
    private static final int DEFAULT_DIMENSION = 10;
    private static final double PRIOR_SD_IN_SDS = 2.5;

    // The seeded data: the errors exceed the spread of the true means, as with Rubin's eight schools.
    private static final double TRUE_MU = 5;
    private static final double TRUE_TAU = 5;
    private static final double LEAST_ERROR = 9;

    /** Refuses the names of columns without data. */
    public HierarchicalNormal {
        Columns.requireData(data, "response", response);
        Columns.requireData(data, "group", group);
        Columns.requireData(data, "standardError", standardError);
    }

    @Override
    public Target open() {
        return Posterior.open(data, this::seeded, this::read);
    }

    private Posterior read(DataFrame frame) {
        List<String> free = new ArrayList<>(frame.names());
        claim(frame, free, "response", response);
        claim(frame, free, "group", group);
        claim(frame, free, "standardError", standardError);
        if (response == null && free.isEmpty())
            throw new InvalidInputException("data", "has no column left for the response");
        if (free.size() > (response == null ? 1 : 0) + (group == null ? 1 : 0) && (response == null || group == null)) {
            throw new InvalidInputException(
                    response == null ? "response" : "group",
                    "is needed, since it could be any of " + Nearest.brief(String.join(", ", free))
                            + ". Name the columns with `response`, `group` and, if the errors are known, `standardError`");
        }
        String measured = response != null ? response : free.remove(free.size() - 1);
        String labels = group != null ? group : free.isEmpty() ? null : free.get(0);
        double[][] values =
                Columns.numbers(frame, standardError == null ? List.of(measured) : List.of(measured, standardError));
        if (standardError != null && Arrays.stream(values[1]).anyMatch(error -> error < 1e-50))
            throw new InvalidInputException("standardError", "names a column with a value that is not positive");
        DataFrame.Factor groups = labels == null ? oneEach(frame.size()) : Columns.factor(frame, labels);
        return posterior(groups, values[0], standardError == null ? null : values[1]);
    }

    /** Takes the column that a setting names, if it is given, from those that are free. */
    private static void claim(DataFrame frame, List<String> free, String key, @Nullable String name) {
        if (name != null && !free.remove(Columns.named(frame, key, name)))
            throw new InvalidInputException(key, "names a column that another setting names too");
    }

    private Posterior seeded() {
        RandomStream random = Stages.of(dataSeed).stage("data", 0).random(0);
        double[] errors = new double[requireNonNullElse(dimension, DEFAULT_DIMENSION) - 2];
        Arrays.setAll(errors, j -> LEAST_ERROR * (1 + random.uniform()));
        double[] y = Arrays.stream(errors)
                .map(error -> TRUE_MU + TRUE_TAU * random.normal() + error * random.normal())
                .toArray();
        return posterior(oneEach(y.length), y, errors);
    }

    private static DataFrame.Factor oneEach(int cases) {
        return new DataFrame.Factor(
                IntStream.rangeClosed(1, cases).mapToObj(Integer::toString).toList(),
                IntStream.range(0, cases).toArray());
    }

    private Posterior posterior(DataFrame.Factor labels, double[] y, double @Nullable [] errors) {
        Groups groups = Groups.of(labels, y, errors);
        if (data != null && groups.count() > MOST_GROUPS)
            throw new InvalidInputException(
                    "data", "has " + groups.count() + " groups, and the limit is " + MOST_GROUPS);
        if (errors == null && groups.within() == 0) {
            throw new InvalidInputException(
                    "data",
                    "no group has two different responses, so the noise cannot be told from the groups' spread. Look at `group`, or name the column of known errors in `standardError`");
        }
        Spread spread = Spread.of(y);
        HierarchicalPrior prior = new HierarchicalPrior(
                groups.count(),
                errors == null,
                requireNonNullElse(priorMean, spread.mean()),
                requireNonNullElse(priorSd, PRIOR_SD_IN_SDS * spread.scale()),
                requireNonNullElse(priorScale, spread.scale()));
        Columns.requireDimension(dimension, prior.dimension());
        return new HierarchicalPosterior(groups, prior);
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super(
                    "hierarchical-normal",
                    "A centred hierarchical normal model on your CSV file, or on seeded data.",
                    HierarchicalNormal.class);
        }
    }
}
