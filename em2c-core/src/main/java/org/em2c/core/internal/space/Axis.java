package org.em2c.core.internal.space;

/** The map x(u) of one coordinate, from the unbounded scale to the user's. */
sealed interface Axis permits Interval, Circle {
    /** Returns x(u) as it rounds, which may be on a bound. */
    double toUser(double u);

    /** Returns u(x), which is not finite outside the bounds. */
    double toUnbounded(double x);

    /** Returns log |dx/du|. */
    double logJacobian(double u);

    /** Returns the derivative in u of f(x(u)) + log |dx/du|, given that of f in x. */
    double pullBack(double u, double slope);

    /** Returns the nearest value that the target may be asked about. */
    double confine(double x);
}
