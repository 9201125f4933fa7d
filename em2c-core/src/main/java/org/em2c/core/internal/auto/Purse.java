package org.em2c.core.internal.auto;

import org.em2c.api.Density;
import org.em2c.api.Points;

/** A target for one task that works point by point, with the evaluations that the task may spend. */
final class Purse {
    private final Density target;
    private final long limit;
    private long spent;

    Purse(Density target, long limit) {
        this.target = target;
        this.limit = limit;
    }

    boolean hasGradient() {
        return target.traits().hasGradient();
    }

    long spent() {
        return spent;
    }

    long left() {
        return limit - spent;
    }

    /** Counts evaluations that were made elsewhere. */
    void charge(long units) {
        spent += units;
    }

    /** Returns the log density at each of some points. */
    double[] heights(double[]... points) {
        double[] values = new double[points.length];
        spent += points.length;
        target.logDensity(Points.of(points), values);
        return values;
    }

    double[] gradient(double[] point) {
        double[] slope = new double[point.length];
        spent++;
        target.gradient(Points.wrap(point.length, point), Points.wrap(point.length, slope));
        return slope;
    }
}
