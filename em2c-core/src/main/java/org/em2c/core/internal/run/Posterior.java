package org.em2c.core.internal.run;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.core.internal.numerics.ParetoSmoothing;
import org.em2c.core.internal.space.Box;
import org.em2c.core.internal.space.Space;
import org.em2c.core.internal.summary.Marginals;
import org.em2c.core.internal.summary.Modes;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.result.Estimate;
import org.em2c.core.result.Estimates;
import org.em2c.core.result.Mode;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/** A sample, with the estimates that follow from it. */
public final class Posterior {
    /** Weights have no tail to speak of if the largest is under this many times their mean, */
    private static final double EVEN = 3;

    /** or under this share of their sum, which is about what unseen ones would add, */
    private static final double NEGLIGIBLE_SHARE = 1e-3;

    /** and there are so many of them that a heavy tail would have shown. */
    private static final int LARGE_SAMPLE = 1000;

    private final Sample sample;
    private final Points points;
    private final double[] weights;
    private final Estimates estimates;

    /** Works out the estimates of a sample of plain coordinates, from its importance weights if it has any. */
    public Posterior(Sample given) {
        this(given, Space.of(Box.open(given.draws().dimension())), Optional.empty());
    }

    /** Does so for a sample in the user's coordinates of a space. */
    Posterior(Sample given, Space space, Optional<Derived> derived) {
        Sample.Weighted weighted = given.weighted().orElse(null);
        points = weighted == null ? given.draws() : weighted.points();
        double[] logWeights = weighted == null ? new double[points.size()] : weighted.logWeights();
        double ess = Weights.effectiveSampleSize(Weights.normalised(logWeights, 1));
        ParetoSmoothing smoothing =
                weighted == null ? new ParetoSmoothing(logWeights, Double.NaN) : ParetoSmoothing.of(logWeights);
        weights = Weights.normalised(smoothing.logWeights(), 1);
        int n = points.size();
        sample = weighted == null || given.evidence().isPresent()
                ? given
                : given.withEvidence(
                        Weights.logSumExp(logWeights) - log(n), Math.sqrt(Math.max(0, n / ess - 1) / (n - 1)));
        Sample.Evidence evidence = sample.evidence().orElse(new Sample.Evidence(Double.NaN, Double.NaN));
        Marginals marginals = Marginals.of(points, weights, space);
        List<Mode> modes = given.proposal()
                .map(proposal -> Modes.of(points, weights, proposal, space.centredAt(marginals.centres(), 1)))
                .orElse(List.of());
        estimates = new Estimates(
                finite(evidence.logZ()),
                finite(evidence.error()),
                weighted == null ? null : finite(ess),
                finite(smoothing.shape()),
                marginals.mean(),
                marginals.sd(),
                weighted == null ? null : marginals.meanError(),
                marginals.median(),
                marginals.q5(),
                marginals.q95(),
                periods(space),
                modes.isEmpty() ? null : modes,
                derived.map(values -> values.estimates(weights, weighted != null))
                        .orElse(null));
    }

    /** Returns the largest Pareto k̂ at which so many weights are reliable, as R's loo has it. */
    private static double highestReliableK(int weights) {
        return Math.min(1 - 1 / StrictMath.log10(weights), 0.7);
    }

    /** Returns the sample, with log Z filled in from its weights. */
    public Sample sample() {
        return sample;
    }

    /** Returns log Z, the summaries and the diagnostics of the weights. */
    public Estimates estimates() {
        return estimates;
    }

    /** Returns the Pareto-smoothed weights, which sum to 1: of the importance sample, or equal ones for the draws. */
    double[] smoothedWeights() {
        return weights.clone();
    }

    /** Estimates the expectation of a function of a point. */
    Estimate expectation(ToDoubleFunction<double[]> function) {
        double[] values = new double[points.size()];
        Arrays.setAll(values, i -> weights[i] == 0 ? 0 : function.applyAsDouble(points.point(i)));
        double mean = 0;
        for (int i = 0; i < values.length; i++) mean += weights[i] * values[i];
        return new Estimate(mean, sample.weighted().isPresent() ? Marginals.error(values, weights, mean) : Double.NaN);
    }

    /** Returns, in plain words, any reason why the weights should not be trusted. */
    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        Double ess = estimates.ess();
        if (ess != null && ess < Math.max(Math.min(100, points.size() / 2.0), points.size() / 100.0)) {
            warnings.add(
                    "Only about " + Digits.count(Math.round(ess)) + " of the " + Digits.count(points.size())
                            + " weighted draws count (the effective sample size), so the estimates and their errors should not be trusted. Give a larger budget or a better start.");
        }
        Double k = estimates.paretoK();
        double limit = highestReliableK(points.size());
        if (k != null && k > limit && !isNearlyEven()) {
            warnings.add("The importance weights have a heavy tail (Pareto k-hat " + Digits.significant(k, 3)
                    + ", above " + Digits.significant(limit, 2)
                    + "): the proposal is too thin somewhere, and the errors may be larger than they are reported.");
        }
        return warnings;
    }

    /**
     * Under a very good proposal the largest weights crowd together, and the few just above them are fitted as a tail.
     */
    private boolean isNearlyEven() {
        double[] raw = Weights.normalised(sample.weighted().orElseThrow().logWeights(), 1);
        return raw.length >= LARGE_SAMPLE && Weights.max(raw) < Math.max(EVEN / raw.length, NEGLIGIBLE_SHARE);
    }

    private static double @Nullable [] periods(Space space) {
        if (space.circles().isEmpty()) return null;
        double[] periods = new double[space.box().dimension()];
        for (int j : space.kinds().periodic())
            periods[j] = space.box().interval(j).width();
        return periods;
    }

    private static @Nullable Double finite(double value) {
        return Double.isFinite(value) ? value : null;
    }
}
