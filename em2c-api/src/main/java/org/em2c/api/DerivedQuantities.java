package org.em2c.api;

import java.util.List;

/** A target with further functions of a point, which are summarised and written beside the draws. */
public interface DerivedQuantities extends Target {
    /** Returns a name for each quantity, distinct from each other and from those of the coordinates. */
    List<String> derivedNames();

    /**
     * Writes quantity {@code k} of point {@code i} at {@code (i, k)}. It is called after sampling, and is not metered.
     * The points may be overwritten.
     */
    void derive(Points points, Points into);
}
