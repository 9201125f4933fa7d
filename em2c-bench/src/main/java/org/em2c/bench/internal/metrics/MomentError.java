package org.em2c.bench.internal.metrics;

import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.List;
import org.em2c.api.Metric;
import org.em2c.api.MetricProvider;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Setting;
import org.em2c.api.Truth;
import org.em2c.core.toolkit.Weights;

/**
 * The largest squared error of a first or second moment of a coordinate, in units of that quantity's variance in the
 * reference. For n independent draws each such error is about 1/n.
 */
public record MomentError(
        @Setting(
                help =
                        "Take second moments about the reference's mean. About zero, they miss a wrong spread where the mean is large.",
                byDefault = "true")
        boolean centred)
        implements Metric {
    @Override
    public double score(Sample sample, Truth truth) {
        return measure(sample, truth).value();
    }

    @Override
    public Score measure(Sample sample, Truth truth) {
        Points reference = truth.reference().orElseThrow();
        List<String> names = truth.target().names();
        Score worst = new Score(Double.NaN, "");
        for (int j = 0; j < reference.dimension(); j++) {
            double[] own = sample.draws().coordinate(j);
            double[] expected = reference.coordinate(j);
            double centre = centred ? Weights.sum(expected) / expected.length : 0;
            for (Score error : List.of(
                    new Score(error(own, expected), "mean of " + names.get(j)),
                    new Score(
                            error(squares(own, centre), squares(expected, centre)),
                            "second moment of " + names.get(j)))) {
                if (Double.isNaN(worst.value()) || error.value() > worst.value()) worst = error;
            }
        }
        return worst;
    }

    private static double[] squares(double[] values, double centre) {
        return Arrays.stream(values).map(value -> square(value - centre)).toArray();
    }

    /** Returns NaN for a quantity that is constant in the reference. */
    private static double error(double[] own, double[] expected) {
        if (Arrays.stream(expected).allMatch(value -> value == expected[0])) return Double.NaN;
        double mean = Weights.sum(expected) / expected.length;
        double variance = Weights.sum(squares(expected, mean)) / expected.length;
        return square(Weights.sum(own) / own.length - mean) / variance;
    }

    public static final class Plugin extends MetricProvider {
        public Plugin() {
            super(
                    "moment-error",
                    "Largest squared error of a first or second moment, in units of its variance.",
                    MomentError.class);
        }
    }
}
