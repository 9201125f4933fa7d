package org.em2c.api;

import java.util.List;

/**
 * A target with coordinates that are periodic, ordered or on a simplex, given by their {@linkplain #names names}. No
 * coordinate is in two groups. Write the density in your own coordinates: the Jacobian is added for you.
 */
public interface Constrained extends Target {
    /** Returns the coordinates whose two bounds are one point, as those of an angle are. See {@link Bounded}. */
    default List<String> periodic() {
        return List.of();
    }

    /** Returns groups of coordinates that increase strictly, in the order given. They may have bounds too. */
    default List<List<String>> ordered() {
        return List.of();
    }

    /**
     * Returns groups of positive coordinates that sum to 1. The target is given all of them, and its density is with
     * respect to all but the last of each group.
     */
    default List<List<String>> simplex() {
        return List.of();
    }
}
