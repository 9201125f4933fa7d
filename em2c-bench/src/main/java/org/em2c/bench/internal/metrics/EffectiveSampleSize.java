package org.em2c.bench.internal.metrics;

import java.util.Optional;
import java.util.stream.DoubleStream;
import org.em2c.api.Metric;
import org.em2c.api.MetricProvider;
import org.em2c.api.Sample;
import org.em2c.api.Setting;
import org.em2c.api.Target;
import org.em2c.api.Truth;

/**
 * The effective sample sizes of Vehtari, Gelman, Simpson, Carpenter and Bürkner, for the worst coordinate. They are NaN
 * where {@link RHat} is, and where a coordinate that is not fixed never changes.
 */
public final class EffectiveSampleSize {
    static final String UNTHINNED = "Use all of the chains' states after warm-up, and not only the draws returned.";
    private static final double TAIL = 0.05;

    /** With fewer effective draws a mean is off by over a tenth of a standard deviation. */
    private static final int FEWEST_RELIABLE = 100;

    /** More states than this are averaged in batches, down to about so many. More would cost time and add precision. */
    private static final int MOST_STATES = 20_000;

    /** Batches leave each half of a chain at least this long, which its autocorrelations need. */
    private static final int FEWEST_BATCHES = 16;

    /** Batched states are ranked among so many quantiles, whose normal scores correlate 0.999 with the exact ones. */
    private static final int QUANTILES = 255;

    private static final NormalScores QUANTILE_SCORES = new NormalScores(QUANTILES + 1);

    private EffectiveSampleSize() {}

    private interface Size extends Metric {
        @Override
        default Optional<String> obstacle(Target target, boolean hasReference) {
            return Optional.empty();
        }

        @Override
        default Goal goal() {
            return Goal.HIGHER;
        }

        /** Chains that miss a mode can have any effective sample size. */
        @Override
        default boolean isDiagnostic() {
            return true;
        }
    }

    /** The effective sample size of the ranks. */
    public record Bulk(
            @Setting(help = UNTHINNED, byDefault = "true") boolean unthinned) implements Size {
        @Override
        public double score(Sample sample, Truth truth) {
            ChainStates states = ChainStates.of(sample, unthinned);
            int batch = batch(states, unthinned);
            if (batch > 1) {
                return smallest(states.byCoordinate(truth, chains -> {
                    double[] cuts = chains.quantiles(QUANTILES);
                    return chains.batchedSampleSize(batch, value -> {
                        int rank = Chains.countBelow(cuts, value);
                        return QUANTILE_SCORES.of(rank, rank);
                    });
                }));
            }
            NormalScores scores = states.normalScores();
            return smallest(states.byCoordinate(
                    truth, chains -> chains.split().ranked(scores).effectiveSampleSize()));
        }

        @Override
        public Optional<String> warning(double score) {
            return score < FEWEST_RELIABLE
                    ? Optional.of("The chains are worth only " + Math.round(score)
                            + " independent draws, too few for reliable estimates or for R-hat to see a fault.")
                    : Optional.empty();
        }
    }

    /** The smaller effective sample size of the 5% and 95% quantiles. */
    public record Tail(
            @Setting(help = UNTHINNED, byDefault = "true") boolean unthinned) implements Size {
        @Override
        public double score(Sample sample, Truth truth) {
            ChainStates states = ChainStates.of(sample, unthinned);
            int batch = batch(states, unthinned);
            return smallest(states.byCoordinate(truth, chains -> {
                double[] sorted = batch > 1 ? chains.quantiles(QUANTILES) : chains.sorted();
                return smallest(DoubleStream.of(TAIL, 1 - TAIL).map(probability -> {
                    double limit = Chains.quantile(sorted, probability);
                    return batch > 1
                            ? chains.batchedSampleSize(batch, value -> value <= limit ? 1 : 0)
                            : chains.atMost(limit).split().effectiveSampleSize();
                }));
            }));
        }
    }

    /** The bulk effective sample size for each evaluation that the run spent, warm-up included. */
    public record PerEvaluation() implements Size {
        @Override
        public double score(Sample sample, Truth truth) {
            long spent = truth.evaluations().orElse(0);
            return spent == 0 ? Double.NaN : new Bulk(true).score(sample, truth) / spent;
        }
    }

    /** Returns how many consecutive states of a chain are averaged. */
    private static int batch(ChainStates states, boolean unthinned) {
        int wanted = (states.points().size() + MOST_STATES - 1) / MOST_STATES;
        return unthinned ? Math.min(wanted, states.length() / (2 * FEWEST_BATCHES)) : 1;
    }

    private static double smallest(DoubleStream sizes) {
        return sizes.min().orElse(Double.NaN);
    }

    public static final class BulkPlugin extends MetricProvider {
        public BulkPlugin() {
            super("ess-bulk", "Smallest bulk effective sample size of the chains.", Bulk.class);
        }
    }

    public static final class TailPlugin extends MetricProvider {
        public TailPlugin() {
            super("ess-tail", "Smallest tail effective sample size of the chains.", Tail.class);
        }
    }

    public static final class PerEvaluationPlugin extends MetricProvider {
        public PerEvaluationPlugin() {
            super("ess-per-evaluation", "Smallest bulk effective sample size, per evaluation.", PerEvaluation.class);
        }
    }
}
