package org.em2c.bench.internal.metrics;

import java.util.Optional;
import java.util.function.BiConsumer;
import org.em2c.api.HeldOutData;
import org.em2c.api.Limits;
import org.em2c.api.Metric;
import org.em2c.api.MetricProvider;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Setting;
import org.em2c.api.Stage;
import org.em2c.api.Target;
import org.em2c.api.Truth;
import org.em2c.core.toolkit.Weights;

/** Metrics that are the mean over the draws of something that the target works out. */
public final class Averages {
    private Averages() {}

    /** The negative log likelihood of a test case. */
    public record TestLoss(
            @Setting(
                    help =
                            "For samplers that learn a proposal, take the mean over so many last iterations. At 1, each sampler is scored on what it returns.",
                    byDefault = "1",
                    min = 1,
                    max = Limits.STEPS)
            int lastIterations)
            implements Metric {
        @Override
        public double score(Sample sample, Truth truth) {
            return mean(sample.draws(), ((HeldOutData) truth.target())::testLoss, truth.stage());
        }

        @Override
        public Optional<String> obstacle(Target target, boolean hasReference) {
            return target instanceof HeldOutData ? Optional.empty() : Optional.of("needs a target with test data");
        }
    }

    /** The log density. It shows whether a low test loss comes from draws that are colder than the posterior. */
    public record LogDensity() implements Metric {
        @Override
        public double score(Sample sample, Truth truth) {
            return mean(sample.draws(), truth.target()::logDensity, truth.stage());
        }

        @Override
        public Optional<String> obstacle(Target target, boolean hasReference) {
            return Optional.empty();
        }

        @Override
        public Goal goal() {
            return Goal.NONE;
        }

        @Override
        public boolean isDefault(Target target, int draws) {
            return target instanceof HeldOutData;
        }
    }

    /** Hands the function copies, which a target may overwrite. */
    private static double mean(Points draws, BiConsumer<Points, double[]> function, Stage stage) {
        int chunk = 64;
        double[] totals = new double[(draws.size() + chunk - 1) / chunk];
        stage.forEach(totals.length, index -> {
            double[] values = new double[Math.min(chunk, draws.size() - index * chunk)];
            function.accept(draws.slice(index * chunk, values.length), values);
            totals[index] = Weights.sum(values);
        });
        return Weights.sum(totals) / draws.size();
    }

    public static final class TestLossPlugin extends MetricProvider {
        public TestLossPlugin() {
            super("nll", "Mean negative log likelihood of the test data.", TestLoss.class);
        }
    }

    public static final class LogDensityPlugin extends MetricProvider {
        public LogDensityPlugin() {
            super("mean-log-density", "Mean log density of the draws.", LogDensity.class);
        }
    }
}
