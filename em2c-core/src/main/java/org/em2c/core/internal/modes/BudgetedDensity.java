package org.em2c.core.internal.modes;

import org.em2c.api.Density;
import org.em2c.api.Points;

/** A target for one task that works point by point, with a count of the evaluations that the task may still spend. */
public final class BudgetedDensity {
    private final Density target;
    private final long limit;
    private long spent;

    public BudgetedDensity(Density target, long limit) {
        this.target = target;
        this.limit = limit;
    }

    public boolean hasGradient() {
        return target.traits().hasGradient();
    }

    public long spent() {
        return spent;
    }

    public long left() {
        return limit - spent;
    }

    /** Counts evaluations that were made elsewhere. */
    void charge(long units) {
        spent += units;
    }

    /** Returns the log density at each of some points. */
    public double[] logDensities(double[]... points) {
        double[] values = new double[points.length];
        spent += points.length;
        target.logDensity(Points.of(points), values);
        return values;
    }

    public double logDensity(double[] point) {
        return logDensities(point)[0];
    }

    public double[] gradient(double[] point) {
        double[] gradient = new double[point.length];
        spent++;
        target.gradient(Points.wrap(point.length, point), Points.wrap(point.length, gradient));
        return gradient;
    }
}
