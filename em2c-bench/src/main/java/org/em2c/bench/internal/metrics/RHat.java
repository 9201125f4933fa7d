package org.em2c.bench.internal.metrics;

import java.util.Optional;
import org.em2c.api.Metric;
import org.em2c.api.MetricProvider;
import org.em2c.api.Sample;
import org.em2c.api.Target;
import org.em2c.api.Truth;
import org.em2c.core.internal.text.Digits;

/**
 * The rank-normalised split R-hat of Vehtari, Gelman, Simpson, Carpenter and Bürkner, for the worst coordinate: the
 * larger of that of the ranks, and that of the ranks of the distances from the median. It is NaN unless the draws come
 * from chains with six or more each. It is at most 1,000, which it is where a coordinate that is not fixed never
 * changes.
 */
public record RHat() implements Metric {
    private static final double HIGHEST_MIXED = 1.05;
    private static final double STUCK = 1000;

    @Override
    public double score(Sample sample, Truth truth) {
        ChainStates states = ChainStates.of(sample, false);
        NormalScores scores = states.normalScores();
        return states.byCoordinate(truth, chains -> {
                    double ofRanks = chains.split().ranked(scores).rHat();
                    double ofDistances = chains.folded().split().ranked(scores).rHat();
                    // Chains that stand still give infinity or 0/0, which a result could not hold.
                    return ofRanks < STUCK ? Math.min(STUCK, ofDistances > ofRanks ? ofDistances : ofRanks) : STUCK;
                })
                .max()
                .orElse(Double.NaN);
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
    public Optional<String> warning(double score) {
        return score <= HIGHEST_MIXED
                ? Optional.empty()
                : Optional.of("The chains disagree (R-hat " + Digits.significant(score, 4) + ", above " + HIGHEST_MIXED
                        + "), so they have not mixed and the draws should not be trusted.");
    }

    public static final class Plugin extends MetricProvider {
        public Plugin() {
            super("r-hat", "Largest rank-normalised split R-hat of the chains.", RHat.class);
        }
    }
}
