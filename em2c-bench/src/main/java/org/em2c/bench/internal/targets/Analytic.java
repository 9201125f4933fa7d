package org.em2c.bench.internal.targets;

import org.em2c.api.Differentiable;
import org.em2c.api.Points;
import org.jspecify.annotations.Nullable;

/** A target that works out its density, and its gradient if asked, in one pass. */
public interface Analytic extends Differentiable {
    /** Writes the log density of each point, and its gradient unless that is null. */
    void evaluate(Points points, double[] logDensity, @Nullable Points gradient);

    @Override
    default void logDensity(Points points, double[] into) {
        evaluate(points, into, null);
    }

    @Override
    default void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        evaluate(points, logDensity, gradient);
    }
}
