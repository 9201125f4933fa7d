package org.em2c.api;

import org.jspecify.annotations.Nullable;

/**
 * One point of a {@link PointKernel}. Its density and gradient are evaluated, and metered, when they are first asked
 * for, and are free from then on.
 */
public final class State {
    private final Density target;
    private final Context context;
    private final Points point;
    private final double[] auxiliary;
    double @Nullable [] logDensity;
    double @Nullable [] gradient;

    State(Density target, Context context, double[] position, double[] auxiliary) {
        this.target = target;
        this.context = context;
        this.point = Points.wrap(position.length, position);
        this.auxiliary = auxiliary;
    }

    /** Returns what the sampler knows. */
    public Context context() {
        return context;
    }

    /**
     * Returns the live auxiliary variables of a {@link Stateful} kernel. They belong to the particle and not to the
     * position, so all states that {@link #at} makes share them, and a change to them outlasts a rejection.
     */
    public double[] auxiliary() {
        return auxiliary;
    }

    /** Returns a copy of the coordinates. */
    public double[] position() {
        return point.values().clone();
    }

    /** Returns the state of the same target at a copy of another position. */
    public State at(double[] position) {
        if (position.length != point.dimension()) {
            throw new IllegalArgumentException(
                    "a position has " + position.length + " coordinates, not " + point.dimension());
        }
        return new State(target, context, position.clone(), auxiliary);
    }

    /** Returns the log density, which is finite or negative infinity. */
    public double logDensity() {
        if (logDensity == null) {
            logDensity = new double[1];
            target.logDensity(point, logDensity);
        }
        return logDensity[0];
    }

    /** Returns a copy of the gradient of the log density. */
    public double[] gradient() {
        if (gradient == null) {
            gradient = new double[point.dimension()];
            target.gradient(point, Points.wrap(gradient.length, gradient));
        }
        return gradient.clone();
    }
}
