package org.em2c.core.internal.autoregressive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * Fits one component to the densities and gradients of a sample, by natural-gradient steps on
 * {@link EvaluatedSample#divergence}. A fit to positions alone needs several points for each of its parameters. This
 * one's error shrinks with its distance from the target, and so it gets by on far fewer.
 */
final class ComponentRefinement {
    /** The rounds that may use densities alone, for each effective point that a parameter has. */
    private static final double DENSITY_ROUNDS = 3;

    /** With a smaller effective size no terms are added. */
    private static final double LEAST_ESS_FOR_TERMS = 40;

    /**
     * Above about this divergence for each coordinate the points say too little of the target, and a fit could run
     * away.
     */
    private static final double FAR = 2;

    /** A round has stalled if it gains less than this share of the divergence, or of the dimension if that is less. */
    private static final double LEAST_PROGRESS = 0.06;

    /** A smaller divergence costs too few draws to be worth the time. */
    private static final double NEGLIGIBLE = 1e-3;

    /** A derivative of log π/q counts for at most 1 and so many times its typical size. */
    private static final double LARGEST_RESIDUAL = 5;

    /** A step that is too long is cut to this share, and then to its square. */
    private static final double SHARE = 0.3;

    /** A point with less weight, under both the target and the model, is left out of a step. */
    private static final double LEAST_WEIGHT = 1e-9;

    /** A gradient tells about as much as one density for so many of its coordinates. */
    private static final double COORDINATES_PER_DENSITY = 3;

    /** A point counts towards the range of the polynomials if it has this share of the mean weight. */
    private static final double IN_RANGE = 1e-3;

    private final EvaluatedSample sample;
    private final EvaluatedSample.Tempered target;
    private final Stage stage;

    /** A component, with its latent points, its log weights and its divergence on the sample. */
    record Fit(AutoregressiveGaussian component, double[][] z, double[] logWeights, double divergence) {}

    /** Takes a sample that has mass. */
    ComponentRefinement(EvaluatedSample sample, Stage stage) {
        this.sample = sample;
        this.stage = stage;
        target = sample.tempered();
    }

    /** Returns the sample under its tempered weights. */
    WeightedSample weighted() {
        return WeightedSample.of(sample.x(), target.weights());
    }

    /** Takes up to so many rounds of steps. */
    Fit refine(AutoregressiveGaussian start, int rounds) {
        Fit first = evaluate(start);
        if (first.divergence < NEGLIGIBLE || first.divergence > FAR * (start.dimension() + 5)) return first;
        Fit fit = evaluate(withRanges(start));
        boolean hasGradient = sample.gradient() != null, gradient = hasGradient;
        // Densities are one number a point, so further rounds on them would fit their noise unless the points are many.
        int densityRounds = (hasGradient ? 0 : 1)
                + (int) Math.min(rounds, DENSITY_ROUNDS * target.ess() / parameters(List.of(start)));
        for (int round = 0, stalls = 0;
                round < rounds
                        && stalls < (hasGradient ? 2 : 1)
                        && fit.divergence >= NEGLIGIBLE
                        && Double.isFinite(fit.divergence);
                round++) {
            if (!gradient && densityRounds-- == 0) break;
            double before = fit.divergence;
            if (start.hasDenseSlopes()) fit = search(fit, new SlopeStep(mismatch(fit, gradient)));
            boolean mayGrow = target.ess() >= LEAST_ESS_FOR_TERMS;
            fit = search(fit, new TermStep(mismatch(fit, gradient), mayGrow, stage));
            stalls = before - fit.divergence > LEAST_PROGRESS * Math.min(before, start.dimension()) ? 0 : stalls + 1;
            // Gradients mislead at a wall, a kink or in a funnel's neck, so the two kinds of step relieve each other.
            if (hasGradient && (stalls > 0 || (!gradient && densityRounds == 0))) gradient = !gradient;
        }

        return fit.divergence < first.divergence ? fit : first;
    }

    /** Returns about what a divergence would be on fresh points, given how many parameters were fitted to these. */
    double outOfSample(double divergence, List<AutoregressiveGaussian> components) {
        double numbers =
                target.ess() * (sample.gradient() == null ? 1 : 1 + sample.x().length / COORDINATES_PER_DENSITY);
        return divergence * (1 + 2 * parameters(components) / numbers);
    }

    private static double parameters(List<AutoregressiveGaussian> components) {
        double total = 0;
        for (AutoregressiveGaussian component : components) {
            for (ConditionalGaussian law : component.conditionals())
                total += 2 + law.slopes().length + law.extraTerms();
        }
        return total;
    }

    double outOfSample(Fit fit) {
        return outOfSample(fit.divergence, List.of(fit.component));
    }

    /** Returns the divergence of any model, given its log density at the points. */
    double divergence(double[] logModel) {
        return EvaluatedSample.divergence(target, sample.logModelWeights(logModel, target.exponent()));
    }

    private Fit evaluate(AutoregressiveGaussian component) {
        AutoregressiveGaussian.Image latent = component.toLatent(sample.x());
        double[] logWeights = sample.logModelWeights(AutoregressiveGaussian.logDensity(latent), target.exponent());
        return new Fit(component, latent.rows(), logWeights, EvaluatedSample.divergence(target, logWeights));
    }

    /** Returns the whole step if it lowers the divergence, or else as much of it as does. */
    private Fit search(Fit from, Mismatch.Step step) {
        Fit whole = evaluate(step.at(1));
        if (whole.divergence <= from.divergence) return whole;
        Fit part = evaluate(byConditional(from, List.of(whole.component, step.at(SHARE), step.at(SHARE * SHARE))));

        if (part.divergence < from.divergence) return part;
        Fit shorter = evaluate(step.at(SHARE));
        return shorter.divergence < from.divergence ? shorter : from;
    }

    /**
     * Gives each conditional, from the last, the law of the first trial that does not raise the divergence beyond
     * chance. A step may be right for most, and far too long for the few that many others depend on.
     */
    private AutoregressiveGaussian byConditional(Fit from, List<AutoregressiveGaussian> trials) {
        double[][] before = from.component.logConditionals(sample.x());
        List<double[][]> after = stage.map(trials.size(), t -> trials.get(t).logConditionals(sample.x()));
        List<ConditionalGaussian> laws = new ArrayList<>(from.component.conditionals());
        double[] logModel = from.component.logDensity(sample.x());
        double divergence = from.divergence;
        for (int p = laws.size() - 1; p >= 0; p--) {
            for (int t = 0; t < trials.size(); t++) {
                double[] change = VectorOps.along(after.get(t)[p], -1, before[p]);
                double[] changed = VectorOps.along(logModel, 1, change);
                double next = divergence(changed);
                if (!(next
                        <= divergence
                                + Math.min(
                                        LEAST_PROGRESS * divergence,
                                        Math.sqrt(2 * divergence * target.variance(change) / target.ess())))) continue;
                laws.set(p, trials.get(t).conditionals().get(p));
                logModel = changed;
                divergence = next;
                break;
            }
        }
        return new AutoregressiveGaussian(from.component.frame(), laws);
    }

    private Mismatch mismatch(Fit fit, boolean withGradient) {
        double[] model = VectorOps.exponentials(fit.logWeights, 1);
        int[] kept = IntStream.range(0, model.length)
                .filter(i -> model[i] + target.weights()[i] > LEAST_WEIGHT)
                .toArray();
        double[][] x = Rows.select(sample.x(), kept), z = Rows.select(fit.z, kept);
        double[] weights = VectorOps.select(target.weights(), kept), modelWeights = VectorOps.select(model, kept);
        double[][] gradient = withGradient ? sample.gradient() : null;
        double[][] factors = new double[z.length][];
        if (gradient == null) {
            Arrays.fill(
                    factors, VectorOps.scaled(VectorOps.along(weights, -1, modelWeights), 0, 1 / target.exponent()));
        } else {
            factors = fit.component.pullBack(x, z, Rows.select(gradient, kept));
            for (int p = 0; p < z.length; p++) factors[p] = weightedResiduals(factors[p], z[p], weights);
        }
        return new Mismatch(
                fit.component,
                fit.component.standardise(x),
                z,
                factors,
                gradient != null,
                VectorOps.scaled(VectorOps.along(weights, 1, modelWeights), 0, 0.5));
    }

    /**
     * Returns the weighted derivatives of log π/q by one latent coordinate, capped so that no few points decide a step.
     */
    private static double[] weightedResiduals(double[] latentGradient, double[] z, double[] weights) {
        double[] residuals = VectorOps.along(latentGradient, 1, z);
        double meanRoot = 0;
        for (int i = 0; i < z.length; i++) {
            if (!Double.isFinite(residuals[i])) residuals[i] = 0;
            meanRoot += weights[i] * Math.sqrt(Math.abs(residuals[i]));
        }
        double cap = 1 + LARGEST_RESIDUAL * meanRoot * meanRoot;
        return VectorOps.product(VectorOps.clamped(residuals, -cap, cap), weights);
    }

    /** Lets the polynomials read each coordinate up to one standard deviation beyond the points that have weight. */
    private AutoregressiveGaussian withRanges(AutoregressiveGaussian component) {
        WeightedSample weighted = weighted();
        double[][] u = component.standardise(sample.x());
        double[] sd = Moments.of(Rows.points(u), weighted.weights()).sd();
        List<ConditionalGaussian> laws = new ArrayList<>();
        for (ConditionalGaussian law : component.conditionals()) {
            int p = laws.size();
            double low = law.low(), high = law.high();
            for (int i = 0; i < sample.size(); i++) {
                if (weighted.weights()[i] * sample.size() < IN_RANGE) continue;
                if (u[p][i] - sd[p] < low) low = u[p][i] - sd[p];
                if (u[p][i] + sd[p] > high) high = u[p][i] + sd[p];
            }
            laws.add(law.withRange(low, high));
        }
        return new AutoregressiveGaussian(component.frame(), laws);
    }
}
