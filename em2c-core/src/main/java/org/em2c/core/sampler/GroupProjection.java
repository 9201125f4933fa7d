package org.em2c.core.sampler;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.pow;

import java.util.Optional;
import java.util.function.DoubleSupplier;
import org.em2c.api.Family;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.api.WeightedFamily;
import org.em2c.core.internal.autoregressive.AutoregressiveMixture;
import org.em2c.core.internal.autoregressive.SplitMergeEm;
import org.em2c.core.internal.autoregressive.WeightedSample;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/**
 * The projection of {@link Auto}, for one group and one iteration. It fits to the weighted particles, to those that
 * were moved, and to a fading memory of earlier iterations.
 */
final class GroupProjection implements Em2cIteration.Projection {
    /** A family plugin is given at least so many points. */
    static final int FEWEST_POINTS = 1000;

    /** And at most so many, which bounds the time of a fit. */
    private static final int MOST_POINTS = 10_000;

    /** No component is split while the whole proposal is this efficient. */
    private static final double GOOD_EFFICIENCY = 0.85;

    /** The memory is dropped once this share of the mass is found where it has no points. */
    private static final double STALE_MASS = 0.1;

    /** A sample whose weights were tempered below this ε is too far from the target to remember. */
    private static final double LEAST_REMEMBERED_EXPONENT = 0.5;

    /** A sample keeps this share of its effective size, times ε². More steadies the fit, and slows its progress. */
    private static final double RETENTION = 0.7;

    private final @Nullable Family family;
    private final int groups;
    private final DoubleSupplier newMass;
    private @Nullable WeightedSample memory;

    /**
     * Prepares a projection.
     *
     * @param family the family, or null for autoregressive mixtures
     * @param groups how many groups there are, whose efficiencies multiply
     * @param newMass gives the share of the mass that exploration has just found
     */
    GroupProjection(@Nullable Family family, int groups, @Nullable WeightedSample memory, DoubleSupplier newMass) {
        this.family = family;
        this.groups = groups;
        this.memory = memory;
        this.newMass = newMass;
    }

    /** Returns the effective sample size of plain importance weights, as a share of the draws. */
    static double efficiency(Draws draws) {
        return draws.hasMass()
                ? Weights.effectiveSampleSize(Weights.normalised(draws.logRatios(), 1)) / draws.size()
                : 0;
    }

    @Override
    public Proposal project(
            Proposal previous, WeightedPool weighted, Optional<Em2cIteration.Moved> moved, Stage stage) {
        Draws x = weighted.pool().x();
        double exponent = x.hasMass() ? weighted.x().exponent() : 0;
        WeightedSample sample = weighted.sample();
        // Moved particles are nearer the target than tempered ones: they get half the weight at ε = 1, and all at 0.
        if (moved.isPresent())
            sample = sample.plus(
                    WeightedSample.of(moved.get().points(), moved.get().effective()), 1 - exponent / 2);
        if (memory != null && newMass.getAsDouble() < STALE_MASS)
            sample = sample.plus(memory, memory.effective() / (memory.effective() + sample.effective()));
        memory = exponent < LEAST_REMEMBERED_EXPONENT
                ? null
                : sample.faded(
                        RETENTION * exponent * exponent,
                        stage.stage("memory", 0).random(0));
        return family == null ? refit(x, sample, stage) : fit(family, sample, previous, stage);
    }

    /** Returns the sample for the next iteration to remember, if there is one. */
    @Nullable
    WeightedSample memory() {
        return memory;
    }

    /** Refits the mixture that the draws came from. Its lightest components keep some weight, as its tails do. */
    private Proposal refit(Draws x, WeightedSample sample, Stage stage) {
        AutoregressiveMixture next = SplitMergeEm.refit(
                (AutoregressiveMixture) x.proposal(), sample, pow(efficiency(x), groups) < GOOD_EFFICIENCY, stage);
        return next.flattened(next.tail() / 2);
    }

    private static Proposal fit(Family family, WeightedSample sample, Proposal previous, Stage stage) {
        RandomStream random = stage.stage("thin", 0).random(0);
        if (family instanceof WeightedFamily weighted) {
            WeightedSample few = sample.thinned(MOST_POINTS, random);
            if (few.size() >= FEWEST_POINTS)
                return weighted.fit(Rows.points(few.x()), few.weights(), previous, stage.stage("fit", 0));
        }
        int count = (int) clamp(sample.size(), FEWEST_POINTS, MOST_POINTS);
        int[] indices = Weights.shuffled(Weights.systematic(sample.weights(), count, random), random);
        return family.fit(Rows.points(Rows.select(sample.x(), indices)), previous, stage.stage("fit", 0));
    }
}
