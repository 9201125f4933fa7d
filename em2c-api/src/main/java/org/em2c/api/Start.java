package org.em2c.api;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The distribution μ₀ that samplers start from, in the target's own coordinates: a normal cut off at the target's
 * bounds, or a saved proposal.
 *
 * @param mean the mean of the normal
 * @param sd its standard deviation
 * @param proposal a saved proposal to use in its place
 */
public record Start(
        @Setting(help = "Mean of the normal start: one number, or one for each coordinate. 0 if only sd is given.")
        @Nullable
        Numbers mean,

        @Setting(
                help = "Its standard deviation: one number, or one for each coordinate. 1 if only mean is given.",
                above = 0)
        @Nullable
        Numbers sd,

        @Setting(help = "A saved proposal.json to start from, in place of mean and sd.") @Nullable
        Path proposal) {

    /** Completes a half-given normal, and refuses a normal together with a proposal. */
    public Start {
        if (mean != null || sd != null) {
            if (proposal != null)
                throw new InvalidInputException("proposal", "cannot be given together with mean or sd");
            mean = mean == null ? Numbers.of(0) : mean;
            sd = sd == null ? Numbers.of(1) : sd;
        }
    }

    /**
     * Returns the start that is the target's prior. Where it gives none, that is uniform between two bounds and on a
     * simplex, log-normal beyond one bound, and standard normal otherwise.
     */
    public static Start standard() {
        return new Start(null, null, null);
    }

    /** Returns a normal start with the same mean and standard deviation in every coordinate. */
    public static Start normal(double mean, double sd) {
        return new Start(Numbers.of(mean), Numbers.of(sd), null);
    }

    /** Returns a normal start with a mean and a standard deviation for each coordinate. */
    public static Start normal(double[] mean, double[] sd) {
        return new Start(Numbers.of(mean), Numbers.of(sd), null);
    }
}
