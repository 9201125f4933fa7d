package org.em2c.api;

/**
 * A target that lives in a box. It is evaluated strictly inside the box, and results are given in its own coordinates.
 * Samplers work on an unbounded scale, with the Jacobian added for them. Equal bounds fix a coordinate at that value,
 * and the density is then with respect to the others.
 */
public interface Bounded extends Target {
    /** Returns the lower bound of each coordinate, negative infinity for none. */
    double[] lower();

    /** Returns the upper bound of each coordinate, positive infinity for none. */
    double[] upper();
}
