package org.em2c.bench.internal.targets.reference;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.Arrays;
import java.util.Optional;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Target;
import org.em2c.core.Stages;
import org.em2c.core.internal.numerics.ParetoSmoothing;
import org.em2c.core.toolkit.Weights;

/**
 * The reference of a density with one mode and light tails. Log Z comes from importance sampling with an adapted
 * Student's t distribution. Draws come from rejection sampling with it, under a ceiling that few weights exceed.
 */
public final class ImportanceReference implements Reference {
    /** The share of the mass that lies above the ceiling, and so the draws' error in total variation. */
    private static final double CUT_MASS = 0.002;

    /** So many weights must exceed the ceiling for the mass above it to count as measured. */
    private static final int FEWEST_ABOVE = 8;

    /** The standard error of log Z that is aimed at, and the largest that is accepted when the draws run out. */
    private static final double WANTED_ERROR = 0.002;

    private static final double LARGEST_ERROR = 0.01;

    /** Above this Pareto k̂, importance sampling is not to be trusted (Vehtari, Simpson, Gelman, Yao and Gabry). */
    private static final double LARGEST_SHAPE = 0.7;

    private static final int ADAPTATIONS = 6;
    private static final int BATCH = 4096;

    /** Limits on the batches that estimate log Z. More of them serve harder densities, and take longer to give up. */
    private static final int FEWEST_BATCHES = 4;

    private static final int MOST_BATCHES = 128;

    /** Proposals that are weighed at once while drawing. */
    private static final int TRIALS = 128;

    private final Target target;
    private final StudentProposal proposal;
    private final double logZ;
    private final double logCeiling;

    private ImportanceReference(Target target, StudentProposal proposal, double logZ, double logCeiling) {
        this.target = target;
        this.proposal = proposal;
        this.logZ = logZ;
        this.logCeiling = logCeiling;
    }

    /**
     * Computes the reference from a first guess at the mean and the covariance, row by row. Returns nothing if the
     * weights are too uneven to be trusted.
     */
    public static Optional<Reference> of(Target target, double[] mean, double[] covariance) {
        return StudentProposal.of(mean, covariance).flatMap(guess -> {
            RandomStream random = Stages.of(0).stage("reference", 0).random(0);
            StudentProposal proposal = guess;
            for (int round = 0; round < ADAPTATIONS; round++) {
                int size = Math.max(BATCH / 2, 2 * mean.length * mean.length);
                proposal = proposal.adapted(proposal.draw(target, size, random));
            }
            return weigh(target, proposal, random);
        });
    }

    private static Optional<Reference> weigh(Target target, StudentProposal proposal, RandomStream random) {
        double[] logs = new double[0];
        for (int batches = FEWEST_BATCHES; batches <= MOST_BATCHES; batches *= 2) {
            int done = logs.length;
            logs = Arrays.copyOf(logs, batches * BATCH);
            for (int from = done; from < logs.length; from += BATCH)
                System.arraycopy(proposal.draw(target, BATCH, random).logWeights(), 0, logs, from, BATCH);
            double[] weights = Weights.normalised(logs, 1);
            double error = Math.sqrt(1 / Weights.effectiveSampleSize(weights) - 1.0 / logs.length);
            if (!(error <= (batches < MOST_BATCHES ? WANTED_ERROR : LARGEST_ERROR))) continue;
            Arrays.sort(weights);
            double ceiling = ceiling(weights);
            if (weights[weights.length - FEWEST_ABOVE] > ceiling
                    && !(ParetoSmoothing.of(logs).shape() > LARGEST_SHAPE)) {
                double total = Weights.logSumExp(logs);
                return Optional.of(
                        new ImportanceReference(target, proposal, total - log(logs.length), total + log(ceiling)));
            }
        }
        return Optional.empty();
    }

    /** Returns the level that ascending weights, which sum to 1, exceed by {@link #CUT_MASS} in all. */
    private static double ceiling(double[] weights) {
        double sum = 0;
        for (int count = 1; ; count++) {
            sum += weights[weights.length - count];
            double level = (sum - CUT_MASS) / count;
            if (count == weights.length || level >= weights[weights.length - count - 1]) return level;
        }
    }

    @Override
    public double logZ() {
        return logZ;
    }

    @Override
    public void draw(RandomStream random, Points into) {
        int filled = 0;
        while (filled < into.size()) {
            StudentProposal.Batch batch = proposal.draw(target, TRIALS, random);
            for (int i = 0; i < TRIALS && filled < into.size(); i++) {
                if (log(random.uniform()) < batch.logWeights()[i] - logCeiling)
                    into.setPoint(filled++, batch.points().point(i));
            }
        }
    }
}
