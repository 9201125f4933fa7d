package org.em2c.core.sampler;

import org.em2c.core.internal.autoregressive.WeightedSample;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/**
 * A pool with its weights.
 *
 * @param pool the particles
 * @param x the weights of X among themselves
 * @param y those of Y, or null if there is no Y
 * @param lambda λ, the share of the mass that goes to X
 */
record WeightedPool(Pool pool, Tempered x, @Nullable Tempered y, double lambda) {
    /**
     * The weights (π/μ)^ε of one population.
     *
     * @param exponent the ε that was used, or NaN if every particle has zero density
     * @param weights the weights, which sum to 1, or are then all zero
     */
    record Tempered(double exponent, double[] weights) {
        double ess() {
            return Weights.effectiveSampleSize(weights);
        }
    }

    /** Returns the weight of each of the pool's particles. They sum to 1. */
    double[] weights() {
        return y == null
                ? x.weights
                : VectorOps.concat(VectorOps.scaled(x.weights, 0, lambda), VectorOps.scaled(y.weights, 0, 1 - lambda));
    }

    double ess() {
        return Weights.effectiveSampleSize(weights());
    }

    WeightedSample sample() {
        return WeightedSample.of(Rows.of(pool.particles().points()), weights());
    }
}
