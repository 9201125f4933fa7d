package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.square;

import org.em2c.core.internal.numerics.Elementary;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * How a component differs from the target on a sample, in the form that the natural gradient of KL(π ‖ q) needs.
 *
 * <p>That gradient is the mean score of q under π, and there are two estimates of it that vanish point by point once q
 * is π. One weighs the scores by the difference between the target's weights and the model's. The other, by Stein's
 * identity, multiplies the velocity of each latent point by the gradient of log π/q, and so gets d numbers from each.
 *
 * @param component q
 * @param u the standardised points
 * @param z the latent points
 * @param factors for each coordinate, the weighted gradient of log π/q or else the difference of the weights
 * @param usesGradient which of the two that is
 * @param weights the mean of the target's weights and the model's, under which the Fisher information is taken
 */
record Mismatch(
        AutoregressiveGaussian component,
        double[][] u,
        double[][] z,
        double[][] factors,
        boolean usesGradient,
        double[] weights) {

    /** A change of one conditional's parameters moves its law by at most this squared Fisher length, twice a KL. */
    private static final double LONGEST_STEP = 6;

    /**
     * Returns what a point adds to the gradient by a parameter of the conditional at a place, given its effect there.
     */
    double[] contributions(int place, ResidualMap.Effect effect) {
        return VectorOps.product(factors[place], usesGradient ? effect.velocity() : effect.score());
    }

    /**
     * Returns what to multiply a conditional's step by. Where the target is narrower than the model, the divergence
     * curves more than the Fisher information says, by the ratio of the precisions.
     *
     * @param squaredLength that of the whole step, in the Fisher metric
     */
    double damping(int place, ResidualMap.Effects effects, double squaredLength) {
        return Math.min(1 / precisionRatio(place, effects), Math.sqrt(LONGEST_STEP / squaredLength));
    }

    /** Returns what a damped step lacks of the change in log scale that a normal target of that precision calls for. */
    double narrowing(int place, ResidualMap.Effects effects) {
        double ratio = precisionRatio(place, effects);
        return usesGradient ? (1 - 1 / ratio - Elementary.log(ratio)) / 2 : 0;
    }

    private double precisionRatio(int place, ResidualMap.Effects effects) {
        return Math.max(1, 1 - VectorOps.sum(contributions(place, effects.logScale())));
    }

    double mean(double[] values) {
        return VectorOps.dot(weights, values);
    }

    double sd(double[] values) {
        double[] centred = VectorOps.scaled(values, mean(values), 1);
        return Math.sqrt(mean(VectorOps.product(centred, centred)));
    }

    /** Returns a row with mean 0 and variance 1, or zeros if it is constant. */
    double[] standard(double[] values) {
        double sd = sd(values);
        return VectorOps.scaled(values, mean(values), square(sd) > 0 ? 1 / sd : 0);
    }

    /** A direction in which to change a component. */
    interface Step {
        /** Returns the component after a share of the step. */
        AutoregressiveGaussian at(double share);
    }
}
