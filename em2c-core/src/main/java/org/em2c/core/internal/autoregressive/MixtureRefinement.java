package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.List;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.sparse.DependenceGraph;
import org.jspecify.annotations.Nullable;

/**
 * Fits a mixture to the densities and gradients of a sample: one step of stochastic EM, in which each component gets a
 * {@link ComponentRefinement} on its share of the target. Rival components of other forms are tried where the fit is
 * poor.
 */
public final class MixtureRefinement {
    /** More components would each get too few of the points, and take long to evaluate at all of them. */
    public static final int MOST_COMPONENTS = 64;

    /** A component with fewer points is left as it is. */
    private static final int FEWEST_POINTS = 24;

    /** A component with this share of the density at its points stands alone, and the target's gradient is its own. */
    private static final double ISOLATED = 0.97;

    /** Rivals are tried where the divergence is above this, which costs about a tenth of the draws. */
    private static final double POOR_FIT = 0.05;

    /** The most by which one step multiplies or divides a component's weight. */
    private static final double LARGEST_REWEIGHTING = 10;

    /** A refinement makes as many rounds as work on so many numbers in all, within these limits. It bounds the time. */
    private static final double WORK = 400_000;

    private static final int FEWEST_ROUNDS = 2, MOST_ROUNDS = 12;

    /** A rival starts from further off, and gets so many times as many rounds. */
    private static final int RIVAL_ROUNDS = 2;

    /** On a sample of more numbers than this, rivals are tried only in one of so many iterations. */
    private static final int SMALL_SAMPLE = 10_000, RIVALS_EVERY = 3;

    private final EvaluatedSample sample;
    private final int rounds;
    private final boolean triesRivals;
    private final @Nullable DependenceGraph graph;

    /** Takes a sample that has mass, and the target's graph if it is known to be sparse. */
    public MixtureRefinement(EvaluatedSample sample, @Nullable DependenceGraph graph, int iteration) {
        this.sample = sample;
        int numbers = sample.size() * sample.x().length;
        rounds = (int) clamp(WORK / numbers, FEWEST_ROUNDS, MOST_ROUNDS);
        triesRivals = numbers <= SMALL_SAMPLE || iteration % RIVALS_EVERY == 0;
        this.graph = graph;
    }

    /** Returns the mixture with better components and weights. */
    public AutoregressiveMixture refine(AutoregressiveMixture mixture, Stage stage) {
        return refine(mixture, List.of(), stage);
    }

    /** Does the same, but leaves alone the components that a mixture has kept from one that is refined already. */
    public AutoregressiveMixture refineChanged(
            AutoregressiveMixture mixture, AutoregressiveMixture refined, Stage stage) {
        return refined.components().equals(mixture.components())
                ? refined
                : refine(mixture, refined.components(), stage);
    }

    private AutoregressiveMixture refine(
            AutoregressiveMixture mixture, List<AutoregressiveGaussian> settled, Stage stage) {
        AutoregressiveMixture.Assignment assigned = mixture.assign(sample.x(), stage.stage("label", 0));
        int[][] members = Rows.byLabel(assigned.labels(), mixture.size());
        double[] logShares = VectorOps.logarithms(assigned.shares());
        EvaluatedSample.Tempered target = sample.tempered();
        List<AutoregressiveGaussian> components = stage.map(mixture.size(), k -> {
            if (settled.contains(mixture.components().get(k)))
                return mixture.components().get(k);
            double[] weights = VectorOps.select(target.weights(), members[k]);
            boolean alone = VectorOps.dot(weights, VectorOps.select(assigned.shares(), members[k]))
                    >= ISOLATED * VectorOps.sum(weights);
            EvaluatedSample own = sample.part(members[k], logShares, alone);
            return own.size() < FEWEST_POINTS || !own.hasMass()
                    ? mixture.components().get(k)
                    : refine(mixture.components().get(k), own, triesRivals && alone && settled.isEmpty(), stage);
        });
        AutoregressiveMixture refined = AutoregressiveMixture.of(mixture.weights(), components, mixture.tail());
        return refined.size() == 1 ? refined : reweighted(refined, members, target);
    }

    /**
     * Returns one component in place of a mixture of several that overlap, if it fits better. Splits are made where a
     * likelihood first calls for them, which may be before the terms that make them needless have been found.
     *
     * @param positions weighted points of the target, from which the rival's polynomials are first fitted
     */
    public AutoregressiveMixture simplify(AutoregressiveMixture mixture, WeightedSample positions, Stage stage) {
        if (!triesRivals
                || mixture.size() == 1
                || mixture.isLarge()
                || VectorOps.dot(
                                sample.tempered().weights(),
                                mixture.assign(sample.x(), stage.stage("label", 0))
                                        .shares())
                        >= ISOLATED) return mixture;
        ComponentRefinement whole = new ComponentRefinement(sample, stage);
        double divergence = whole.divergence(mixture.withTail(0).logDensity(sample.x()));
        if (divergence < POOR_FIT) return mixture;
        ComponentRefinement.Fit rival = whole.refine(
                graph != null
                        ? SparseFit.of(graph, whole.weighted())
                        : SplitMergeEm.fitOne(positions, stage.stage("rival", 0)),
                RIVAL_ROUNDS * rounds);
        return whole.outOfSample(rival) < whole.outOfSample(divergence, mixture.components())
                ? AutoregressiveMixture.of(new double[] {1}, List.of(rival.component()), mixture.tail())
                : mixture;
    }

    private AutoregressiveGaussian refine(
            AutoregressiveGaussian component, EvaluatedSample own, boolean withRival, Stage stage) {
        ComponentRefinement refinement = new ComponentRefinement(own, stage);
        ComponentRefinement.Fit fit = refinement.refine(component, rounds);
        if (graph == null || !withRival || component.isLarge() || fit.divergence() < POOR_FIT) return fit.component();
        ComponentRefinement.Fit rival =
                refinement.refine(SparseFit.of(graph, refinement.weighted()), RIVAL_ROUNDS * rounds);
        return (refinement.outOfSample(rival) < refinement.outOfSample(fit) ? rival : fit).component();
    }

    /** Multiplies each weight by the ratio of the target's mass to the mixture's at the component's points. */
    private AutoregressiveMixture reweighted(
            AutoregressiveMixture mixture, int[][] members, EvaluatedSample.Tempered target) {
        double[] model =
                VectorOps.exponentials(sample.logModelWeights(mixture.logDensity(sample.x()), target.exponent()), 1);
        double[] weights = mixture.weights().clone();
        for (int k = 0; k < weights.length; k++) {
            double ratio = VectorOps.sum(VectorOps.select(target.weights(), members[k]))
                    / VectorOps.sum(VectorOps.select(model, members[k]));
            if (!Double.isNaN(ratio)) weights[k] *= clamp(ratio, 1 / LARGEST_REWEIGHTING, LARGEST_REWEIGHTING);
        }
        return AutoregressiveMixture.of(weights, mixture.components(), mixture.tail());
    }
}
