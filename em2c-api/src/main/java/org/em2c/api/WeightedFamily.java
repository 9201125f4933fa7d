package org.em2c.api;

import java.util.Arrays;

/**
 * A family that can be fitted to weighted points, which spares the noise of resampling them. A sampler that has weights
 * uses this where it can, and resamples for any other {@link Family}.
 */
public interface WeightedFamily extends Family {
    /**
     * Fits a proposal as {@link Family#fit} does, with each point counting in proportion to its weight. It must not
     * change the weights.
     *
     * @param weights one for each point. They sum to 1, and some may be zero
     */
    Proposal fit(Points sample, double[] weights, Proposal previous, Stage stage);

    /** Fits with equal weights. */
    @Override
    default Proposal fit(Points sample, Proposal previous, Stage stage) {
        double[] weights = new double[sample.size()];
        Arrays.fill(weights, 1.0 / weights.length);
        return fit(sample, weights, previous, stage);
    }
}
