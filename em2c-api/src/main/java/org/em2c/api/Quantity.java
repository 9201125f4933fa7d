package org.em2c.api;

/** What can be known of the target at a point. */
public enum Quantity {
    /** The log density. */
    DENSITY,
    /** The gradient of the log density. */
    GRADIENT,
    /** The log density of each independent block. It costs one unit and gives the whole density too. */
    BLOCKS
}
