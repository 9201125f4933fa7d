package org.em2c.api;

import org.jspecify.annotations.Nullable;

/**
 * A kernel with a step size that samplers adapt, inside their budget, where the user gives none. It cannot move without
 * one, so a sampler of your own begins with {@code withStepSize(firstStepSize(scale, traits))}.
 */
public interface Tunable extends Kernel {
    /** Returns the step size, or null if it is left to the sampler. */
    @Nullable
    Double stepSize();

    /** Returns this kernel with a given step size. A larger one must lower the acceptance rate. */
    Tunable withStepSize(double stepSize);

    /** Returns the acceptance rate to aim for. */
    double targetAcceptance(Traits target);

    /** Returns a first step size for a target whose coordinates have about the given standard deviation. */
    default double firstStepSize(double scale, Traits target) {
        return scale / Math.sqrt(target.dimension());
    }
}
