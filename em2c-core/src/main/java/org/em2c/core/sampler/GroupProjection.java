package org.em2c.core.sampler;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.pow;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;
import org.em2c.api.Family;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.api.WeightedFamily;
import org.em2c.core.internal.autoregressive.AutoregressiveMixture;
import org.em2c.core.internal.autoregressive.EvaluatedSample;
import org.em2c.core.internal.autoregressive.MixtureRefinement;
import org.em2c.core.internal.autoregressive.SplitMergeEm;
import org.em2c.core.internal.autoregressive.WeightedSample;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.sparse.DependenceGraph;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/**
 * The projection of {@link Auto}, for one group and one iteration. Components are split, merged and first fitted by the
 * positions of the weighted particles, of those that were moved, and of a fading memory of earlier ones. They are then
 * refined by the densities and gradients of the latest draws.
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

    /** From this dimension a fit of several components is judged by the densities at so many draws, */
    private static final int MANY_COORDINATES = 16, JUDGING_POINTS = 2000;

    /** if log π/μ had less than this variance before it. */
    private static final double FAIR_VARIANCE = 1.5;

    private final @Nullable Family family;
    private final int groups;
    private final int iteration;
    private final GroupState before;
    private final GroupMove move;
    private final DoubleSupplier newMass;
    private @Nullable WeightedSample memory;
    private DrawArchive archive;

    /**
     * Prepares a projection.
     *
     * @param family the family, or null for autoregressive mixtures
     * @param groups how many groups there are, whose efficiencies multiply
     * @param move says how many gradients may be paid for
     * @param newMass gives the share of the mass that exploration has just found
     */
    GroupProjection(
            @Nullable Family family,
            int groups,
            int iteration,
            GroupState before,
            GroupMove move,
            DoubleSupplier newMass) {
        this.family = family;
        this.groups = groups;
        this.iteration = iteration;
        this.before = before;
        this.move = move;
        this.newMass = newMass;
        GroupState.Memory saved = before.memory();
        memory = saved == null ? null : saved.sample();
        archive = before.archive();
    }

    /** Returns how many gradients an iteration's refinement could use: half of its points are to be fresh. */
    static int usefulGradients(GroupState state, int groups) {
        return state.proposal() instanceof AutoregressiveMixture mixture
                        && needsRefining(mixture, state.efficiency(), groups)
                ? DrawArchive.fitted(mixture.dimension(), mixture.size()) / 2
                : 0;
    }

    static boolean isGood(double efficiency, int groups) {
        return pow(efficiency, groups) >= GOOD_EFFICIENCY;
    }

    /** A funnel is refined however efficient it seems, since draws do not show how much of its neck they miss. */
    private static boolean needsRefining(AutoregressiveMixture mixture, double efficiency, int groups) {
        return mixture.size() <= MixtureRefinement.MOST_COMPONENTS
                && (!isGood(efficiency, groups) || mixture.hasFunnel());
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
        archive = archive.plus(x, move.gradients(x, moved.isPresent()), groups, stage.stage("archive", 0));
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

    DrawArchive archive() {
        return archive;
    }

    /** Refits the mixture that the draws came from. Its lightest components keep some weight, as its tails do. */
    private Proposal refit(Draws x, WeightedSample positions, Stage stage) {
        AutoregressiveMixture next = (AutoregressiveMixture) x.proposal();
        double efficiency = efficiency(x);
        MixtureRefinement refinement =
                move.isNear(x) && needsRefining(next, Math.min(efficiency, before.efficiency()), groups)
                        ? refinement(next, stage)
                        : null;
        if (refinement != null) next = refinement.refine(next, stage.stage("refine", 0));
        // One large component is never split, and once it is near the target no fit to positions can beat it.
        if (next.isLarge() && next.size() == 1 && efficiency > WeightedSample.ESS_FLOOR) return next;
        AutoregressiveMixture refined = next;
        next = SplitMergeEm.refit(next, positions, !isGood(efficiency, groups), stage);
        if (refinement != null && needsRefining(next, 0, groups)) {
            next = refinement.refineChanged(next, refined, stage.stage("refine", 1));
            next = refinement.simplify(next, positions, stage.stage("simplify", 0));
        }
        if (refined.size() > 1 && refined.dimension() >= MANY_COORDINATES) {
            AutoregressiveMixture kept = SplitMergeEm.reweighted(refined, positions, stage.stage("keep", 0));
            if (isSpoilt(next, kept, x, stage)) next = kept;
        }
        return next.flattened(next.tail() / 2);
    }

    /**
     * Returns whether a fit to positions has spoilt a good mixture, by the variance of log π/μ under the target. That
     * happens where each of several components has few points for its many numbers.
     */
    private static boolean isSpoilt(AutoregressiveMixture fitted, AutoregressiveMixture kept, Draws x, Stage stage) {
        if (!x.hasMass()) return false;
        int[] chosen = Weights.systematic(
                Weights.normalised(x.logRatios(), 1),
                Math.min(x.size(), JUDGING_POINTS),
                stage.stage("judge", 0).random(0));
        Points points = x.particles().points().select(chosen);
        double[] logDensity = VectorOps.select(x.particles().collect(Particles::logDensity, stage), chosen);
        ToDoubleFunction<Proposal> variance = mixture -> square(Moments.of(
                        Points.wrap(1, VectorOps.along(logDensity, -1, DrawArchive.logProposal(mixture, points))))
                .sd()[0]);
        double before = variance.applyAsDouble(kept);
        return before < FAIR_VARIANCE && !(variance.applyAsDouble(fitted) <= before);
    }

    private @Nullable MixtureRefinement refinement(AutoregressiveMixture mixture, Stage stage) {
        DependenceGraph graph = before.graph();
        EvaluatedSample sample = archive.sample(DrawArchive.fitted(mixture.dimension(), mixture.size()), stage);
        return sample.hasMass()
                ? new MixtureRefinement(sample, graph != null && graph.isSparse() ? graph : null, iteration)
                : null;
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
