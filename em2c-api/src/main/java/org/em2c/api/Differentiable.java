package org.em2c.api;

/** A target with a gradient. */
public interface Differentiable extends Target {
    /**
     * Writes the log density of each point and its gradient. It is asked where the density is zero too, and any
     * gradient may be written there.
     */
    void logDensityAndGradient(Points points, double[] logDensity, Points gradient);

    /** Writes the gradient alone. Override this if it is cheaper without the density. */
    default void gradient(Points points, Points into) {
        logDensityAndGradient(points, new double[points.size()], into);
    }
}
