package org.em2c.bench.internal.targets;

import java.nio.file.Path;
import java.util.Set;
import org.em2c.api.HeldOutData;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Limits;
import org.em2c.api.Points;
import org.em2c.api.Setting;
import org.em2c.api.Target;
import org.em2c.api.TargetProvider;
import org.em2c.api.TargetSource;
import org.em2c.bench.internal.csv.CsvFile;
import org.em2c.bench.internal.csv.Table;
import org.jspecify.annotations.Nullable;

/** The posterior of a Bayesian neural network for regression, on the built-in data or on a user's own. */
public record Bnn(
        @Setting(
                help =
                        "CSV file of training cases, whose last column is y. Without it, the built-in 500 cases with 20 inputs.")
        @Nullable
        Path train,

        @Setting(help = "CSV file of test cases with the same columns, for the metric nll. Built-in if train is.")
        @Nullable
        Path test,

        @Setting(help = "Hidden units.", byDefault = "25", min = 1, max = 10_000)
        int hiddenUnits,

        @Setting(help = "Standard deviation of the noise in y.", byDefault = "0.1", min = 1e-100, max = 1e100)
        double noise)
        implements TargetSource {
    /** The most cases times hidden units: each thread holds that many numbers. */
    private static final long ACTIVATIONS = 100_000_000;

    @Override
    public Target open() {
        Table cases = table("train", train);
        int columns = cases.points().dimension();
        if (columns < 2)
            throw new InvalidInputException("train", train + " has one column, but needs inputs and then y");
        if ((columns + 1L) * hiddenUnits > Limits.DIMENSION) {
            throw new InvalidInputException(
                    "hiddenUnits",
                    "gives more than " + Limits.DIMENSION + " parameters. Use fewer units or fewer inputs");
        }
        Regression training = new Regression(cases.points(), hiddenUnits, noise);
        if (train != null && test == null) return new Posterior(training);
        Table heldOut = table("test", test);
        if (heldOut.points().dimension() != columns) {
            throw new InvalidInputException(
                    "test", "has " + heldOut.points().dimension() + " columns, but the training cases have " + columns);
        }
        if (!heldOut.names().equals(cases.names())
                && Set.copyOf(heldOut.names()).equals(Set.copyOf(cases.names()))) {
            throw new InvalidInputException(
                    "test", "has the columns of the training cases in another order. Put them in the same order");
        }
        return new Tested(training, new Regression(heldOut.points(), hiddenUnits, noise));
    }

    private Table table(String key, @Nullable Path file) {
        try {
            Table table =
                    file == null ? Table.of(CsvFile.resource(Bnn.class, "bnn-" + key + ".csv")) : Table.read(file);
            if ((long) table.points().size() * hiddenUnits > ACTIVATIONS) {
                throw new InvalidInputException(
                        "cases times hiddenUnits exceed " + ACTIVATIONS + ". Use fewer of either");
            }
            return table.withoutText();
        } catch (InvalidInputException e) {
            throw e.inside(key);
        }
    }

    private static class Posterior implements Analytic {
        private final Regression training;

        Posterior(Regression training) {
            this.training = training;
        }

        @Override
        public int dimension() {
            return training.parameters();
        }

        @Override
        public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
            training.logPosterior(points, logDensity, gradient);
        }
    }

    private static final class Tested extends Posterior implements HeldOutData {
        private final Regression heldOut;

        Tested(Regression training, Regression heldOut) {
            super(training);
            this.heldOut = heldOut;
        }

        @Override
        public void testLoss(Points points, double[] into) {
            heldOut.loss(points, into);
        }
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("bnn", "Posterior of a ReLU network for regression, with 550 parameters by default.", Bnn.class);
        }
    }
}
