package org.em2c.bench.internal.targets.models;

import static java.util.Objects.requireNonNullElse;
import static org.em2c.core.internal.numerics.Elementary.pow;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Target;
import org.em2c.api.TargetProvider;
import org.em2c.api.TargetSource;
import org.em2c.bench.internal.csv.DataFrame;
import org.em2c.core.Stages;
import org.jspecify.annotations.Nullable;

/** Linear regression with normal noise. The inputs are used as they are, however they are scaled and correlated. */
public record LinearRegression(
        @Setting(help = "CSV file of cases. Without it, dataSeed makes badly scaled, correlated inputs.") @Nullable
        Path data,

        @Setting(help = "The column to predict. The last if not given.") @Nullable
        String response,

        @Setting(help = "The columns that are inputs. All others if not given.") @Nullable
        List<String> columns,

        @Setting(help = "Number of coordinates: the inputs plus 2. Without data, 10 if not given.", min = 3, max = 200)
        @Nullable
        Integer dimension,

        @Setting(help = "Seed of the cases, without data.", byDefault = "1")
        long dataSeed,

        @Setting(
                help = "A coefficient's prior sd is this times the response's sd over its input's.",
                byDefault = "2.5",
                min = 1e-6,
                max = 1e6)
        double priorScale)
        implements TargetSource {
    private static final int DEFAULT_DIMENSION = 10;

    // The seeded data: neighbouring inputs are nearly collinear, and all lie far from 0, so also near the intercept.
    private static final int CASES_PER_COORDINATE = 20;
    private static final double CORRELATION = 0.95;
    private static final double OFFSET_IN_SDS = 5;
    private static final double SCALE_RATIO = 1e4;

    /** Refuses the names of columns without data. */
    public LinearRegression {
        Columns.requireData(data, "response", response);
        Columns.requireData(data, "columns", columns);
    }

    @Override
    public Target open() {
        return Posterior.open(data, this::seeded, this::read);
    }

    private Posterior read(DataFrame frame) {
        String predicted = Design.response(frame, response);
        List<String> inputs = Design.inputs(frame, columns, predicted);
        Columns.requireDimension(dimension, inputs.size() + 2);
        double[][] values = Columns.numbers(
                frame, Stream.concat(inputs.stream(), Stream.of(predicted)).toList());
        return new LinearPosterior(
                new Design(inputs, Arrays.copyOf(values, inputs.size())), values[inputs.size()], priorScale);
    }

    private Posterior seeded() {
        int inputs = requireNonNullElse(dimension, DEFAULT_DIMENSION) - 2;
        RandomStream random = Stages.of(dataSeed).stage("data", 0).random(0);
        double[] y = new double[CASES_PER_COORDINATE * (inputs + 2)];
        Design design = Design.correlated(inputs, y.length, CORRELATION, random);
        random.normals(y);
        for (int j = 0; j < inputs; j++) {
            double scale = pow(SCALE_RATIO, j / Math.max(1.0, inputs - 1) - 0.5);
            double effect = random.normal();
            double[] x = design.columns()[j];
            for (int i = 0; i < y.length; i++) {
                y[i] += effect * x[i];
                x[i] = scale * (OFFSET_IN_SDS + x[i]);
            }
        }
        return new LinearPosterior(design, y, priorScale);
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super(
                    "linear-regression",
                    "Linear regression on your CSV file, or on badly scaled, correlated inputs.",
                    LinearRegression.class);
        }
    }
}
