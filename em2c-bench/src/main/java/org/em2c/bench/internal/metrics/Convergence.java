package org.em2c.bench.internal.metrics;

import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import org.em2c.api.Metric;
import org.em2c.api.MetricProvider;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Target;
import org.em2c.api.Truth;
import org.em2c.core.internal.text.Digits;

/**
 * The rank-normalised diagnostics of Vehtari, Gelman, Simpson, Carpenter and Bürkner, for the worst coordinate. They
 * are NaN unless the draws come from chains with six or more each, and where a coordinate never changes.
 */
public final class Convergence {
    private static final int FEWEST_DRAWS = 6;
    private static final double TAIL = 0.05;

    private Convergence() {}

    private interface Diagnostic extends Metric {
        @Override
        default Optional<String> obstacle(Target target, boolean hasReference) {
            return Optional.empty();
        }

        @Override
        default Goal goal() {
            return Goal.NONE;
        }
    }

    /** The larger R-hat of the ranks, and of the ranks of the distances from the median. */
    public record RHat() implements Diagnostic {
        private static final double HIGHEST_MIXED = 1.05;

        @Override
        public Optional<String> warning(double score) {
            return score <= HIGHEST_MIXED
                    ? Optional.empty()
                    : Optional.of("The chains disagree (R-hat " + Digits.significant(score, 4) + ", above "
                            + HIGHEST_MIXED + "), so they have not mixed and the draws should not be trusted.");
        }

        @Override
        public double score(Sample sample, Truth truth) {
            return byCoordinate(
                            sample,
                            truth,
                            (chains, scores) -> Math.max(
                                    chains.split().ranked(scores).rHat(),
                                    chains.folded().split().ranked(scores).rHat()))
                    .max()
                    .orElse(Double.NaN);
        }
    }

    /** The effective sample size of the ranks. */
    public record BulkEss() implements Diagnostic {
        @Override
        public double score(Sample sample, Truth truth) {
            return byCoordinate(
                            sample,
                            truth,
                            (chains, scores) -> chains.split().ranked(scores).effectiveSampleSize())
                    .min()
                    .orElse(Double.NaN);
        }
    }

    /** The smaller effective sample size of the 5% and 95% quantiles. */
    public record TailEss() implements Diagnostic {
        @Override
        public double score(Sample sample, Truth truth) {
            return byCoordinate(sample, truth, (chains, scores) -> {
                        double[] sorted = chains.sorted();
                        return Math.min(
                                chains.atMost(Chains.quantile(sorted, TAIL))
                                        .split()
                                        .effectiveSampleSize(),
                                chains.atMost(Chains.quantile(sorted, 1 - TAIL))
                                        .split()
                                        .effectiveSampleSize());
                    })
                    .min()
                    .orElse(Double.NaN);
        }
    }

    /** Leaves out the last draws if they do not go round all chains. */
    private static DoubleStream byCoordinate(
            Sample sample, Truth truth, BiFunction<Chains, NormalScores, Double> diagnostic) {
        Points draws = sample.draws();
        int count = sample.chains();
        if (count == 0 || draws.size() / count < FEWEST_DRAWS) return DoubleStream.empty();
        int length = draws.size() / count;
        NormalScores scores = new NormalScores(2 * count * (length / 2));
        return truth
                .stage()
                .map(draws.dimension(), j -> {
                    double[] values = new double[count * length];
                    for (int i = 0; i < values.length; i++) values[(i % count) * length + i / count] = draws.get(i, j);
                    return diagnostic.apply(new Chains(values, length), scores);
                })
                .stream()
                .mapToDouble(Double::doubleValue);
    }

    public static final class RHatPlugin extends MetricProvider {
        public RHatPlugin() {
            super("r-hat", "Largest rank-normalised split R-hat of the chains.", RHat.class);
        }
    }

    public static final class BulkEssPlugin extends MetricProvider {
        public BulkEssPlugin() {
            super("ess-bulk", "Smallest bulk effective sample size of the chains.", BulkEss.class);
        }
    }

    public static final class TailEssPlugin extends MetricProvider {
        public TailEssPlugin() {
            super("ess-tail", "Smallest tail effective sample size of the chains.", TailEss.class);
        }
    }
}
