package org.em2c.core.internal.run;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.ParetoSmoothing;
import org.em2c.core.internal.numerics.Weights;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.result.Estimate;
import org.em2c.core.result.Estimates;
import org.jspecify.annotations.Nullable;

/** A sample, with the estimates that follow from it. */
public final class Posterior {
    private static final double HIGHEST_RELIABLE_K = 0.7;

    private final Sample sample;
    private final Points points;
    private final double[] weights;
    private final Estimates estimates;

    /** Works out the estimates of a sample, from its importance weights if it has any. */
    public Posterior(Sample given) {
        Sample.Weighted weighted = given.weighted().orElse(null);
        points = weighted == null ? given.draws() : weighted.points();
        double[] logWeights = weighted == null ? new double[points.size()] : weighted.logWeights();
        double[] raw = Weights.normalised(logWeights, 1);
        double ess = Weights.effectiveSampleSize(raw);
        ParetoSmoothing smoothing =
                weighted == null ? new ParetoSmoothing(logWeights, Double.NaN) : ParetoSmoothing.of(logWeights);
        weights = Weights.normalised(smoothing.logWeights(), 1);
        int n = points.size();
        sample = weighted == null || given.evidence().isPresent()
                ? given
                : given.withEvidence(
                        Weights.logSumExp(logWeights) - log(n), Math.sqrt(Math.max(0, n / ess - 1) / (n - 1)));
        Sample.Evidence evidence = sample.evidence().orElse(new Sample.Evidence(Double.NaN, Double.NaN));
        Moments moments = Moments.of(points, weights);
        estimates = new Estimates(
                finite(evidence.logZ()),
                finite(evidence.error()),
                weighted == null ? null : finite(ess),
                finite(smoothing.shape()),
                moments.mean(),
                moments.sd(),
                weighted == null
                        ? null
                        : IntStream.range(0, points.dimension())
                                .mapToDouble(j ->
                                        estimate(points.coordinate(j), weights).error())
                                .toArray());
    }

    /** Returns the sample, with log Z filled in from its weights. */
    public Sample sample() {
        return sample;
    }

    /** Returns log Z, the moments and the diagnostics of the weights. */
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
        Estimate estimate = estimate(values, weights);
        return sample.weighted().isPresent() ? estimate : new Estimate(estimate.value(), Double.NaN);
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
        if (k != null && k > HIGHEST_RELIABLE_K) {
            warnings.add("The importance weights have a heavy tail (Pareto k-hat " + Digits.significant(k, 3)
                    + ", above " + HIGHEST_RELIABLE_K
                    + "): the proposal is too thin somewhere, and the errors may be larger than they are reported.");
        }
        return warnings;
    }

    private static @Nullable Double finite(double value) {
        return Double.isFinite(value) ? value : null;
    }

    /** Returns the weighted mean of values, with the standard error of self-normalised importance sampling. */
    private static Estimate estimate(double[] values, double[] weights) {
        double mean = 0;
        for (int i = 0; i < values.length; i++) mean += weights[i] == 0 ? 0 : weights[i] * values[i];
        double variance = 0;
        for (int i = 0; i < values.length; i++)
            variance += weights[i] == 0 ? 0 : square(weights[i] * (values[i] - mean));
        return new Estimate(mean, Math.sqrt(variance));
    }
}
