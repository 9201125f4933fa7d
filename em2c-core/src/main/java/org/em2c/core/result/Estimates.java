package org.em2c.core.result;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a run says about the target. A number that the sampler cannot give is null, as log Z is for Markov chains. A
 * periodic coordinate is summarised around its circle, so its {@code q5} exceeds its {@code q95} where the interval
 * between them crosses the bounds.
 *
 * @param logZ the log of the normalising constant
 * @param logZError its standard error
 * @param ess the effective size of the importance sample
 * @param paretoK the shape k̂ of the weights' tail; above 0.7, or less in a small sample, the estimates and their
 *     errors are unreliable
 * @param mean the mean of each coordinate, by Pareto-smoothed weights where there are weights
 * @param sd the standard deviation of each coordinate, likewise
 * @param meanError the Monte Carlo standard error of each mean, where there are weights
 * @param median the median of each coordinate. It and the quantiles are null only in a result that 1.0.0 stored
 * @param q5 the 5% quantile of each coordinate
 * @param q95 the 95% quantile of each coordinate
 * @param period the period of each coordinate, 0 for one that has none; null if none has one
 * @param modes the modes from the heaviest, where the learned proposal shows two or more
 * @param derived the target's derived quantities, if it has any
 */
public record Estimates(
        @Nullable Double logZ,
        @Nullable Double logZError,
        @Nullable Double ess,
        @Nullable Double paretoK,
        double[] mean,
        double[] sd,
        double @Nullable [] meanError,
        double @Nullable [] median,
        double @Nullable [] q5,
        double @Nullable [] q95,
        double @Nullable [] period,
        @Nullable List<Mode> modes,
        @Nullable List<DerivedEstimate> derived) {
    /** Makes estimates that have moments alone. */
    public Estimates(
            @Nullable Double logZ,
            @Nullable Double logZError,
            @Nullable Double ess,
            @Nullable Double paretoK,
            double[] mean,
            double[] sd,
            double @Nullable [] meanError) {
        this(logZ, logZError, ess, paretoK, mean, sd, meanError, null, null, null, null, null, null);
    }

    /** Returns every number, those of the arrays too. */
    @Override
    public String toString() {
        return "Estimates[logZ=" + logZ + ", logZError=" + logZError + ", ess=" + ess + ", paretoK=" + paretoK
                + ", mean=" + Arrays.toString(mean) + ", sd=" + Arrays.toString(sd) + ", meanError="
                + Arrays.toString(meanError) + ", median=" + Arrays.toString(median) + ", q5=" + Arrays.toString(q5)
                + ", q95=" + Arrays.toString(q95) + ", period=" + Arrays.toString(period) + ", modes=" + modes
                + ", derived=" + derived + "]";
    }
}
