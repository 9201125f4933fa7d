package org.em2c.core.internal.runtime;

import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.Traits;

/** A density that is charged for each call before it passes it on: one unit a log density, and one a gradient. */
public abstract class ChargingDensity implements Density {
    private final Density target;

    protected ChargingDensity(Density target) {
        this.target = target;
    }

    /** Takes the cost of a call, or throws to prevent it. */
    protected abstract void charge(long units);

    @Override
    public final Traits traits() {
        return target.traits();
    }

    @Override
    public final void logDensity(Points points, double[] into) {
        charge(points.size());
        target.logDensity(points, into);
    }

    @Override
    public final void gradient(Points points, Points into) {
        charge(points.size());
        target.gradient(points, into);
    }

    @Override
    public final void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        charge(2L * points.size());
        target.logDensityAndGradient(points, logDensity, gradient);
    }

    @Override
    public final void blockLogDensities(Points points, Points into) {
        charge(points.size());
        target.blockLogDensities(points, into);
    }
}
