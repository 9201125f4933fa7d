package org.em2c.core.result;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a run says about the target. A number that the sampler cannot give is null, as log Z is for Markov chains.
 *
 * @param logZ the log of the normalising constant
 * @param logZError its standard error
 * @param ess the effective size of the importance sample
 * @param paretoK the shape k̂ of the weights' tail; above 0.7, the estimates and their errors are unreliable
 * @param mean the mean of each coordinate, by Pareto-smoothed weights where there are weights
 * @param sd the standard deviation of each coordinate, likewise
 * @param meanError the Monte Carlo standard error of each mean, where there are weights
 */
public record Estimates(
        @Nullable Double logZ,
        @Nullable Double logZError,
        @Nullable Double ess,
        @Nullable Double paretoK,
        double[] mean,
        double[] sd,
        double @Nullable [] meanError) {
    /** Returns every number, those of the arrays too. */
    @Override
    public String toString() {
        return "Estimates[logZ=" + logZ + ", logZError=" + logZError + ", ess=" + ess + ", paretoK=" + paretoK
                + ", mean=" + Arrays.toString(mean) + ", sd=" + Arrays.toString(sd) + ", meanError="
                + Arrays.toString(meanError) + "]";
    }
}
