package org.em2c.api;

/** The kinds of metric, or mass matrix, that a {@link Preconditioned} kernel can move under. */
public enum Preconditioning {
    /** None: the kernel moves in the target's own coordinates. */
    UNIT,
    /** A scale for each coordinate. */
    DIAGONAL,
    /** A full matrix. */
    DENSE,
    /** A scale for each coordinate, and one for each direction that is then still far too wide or too narrow. */
    LOW_RANK,
    /** Low-rank where the kernel carries gradients; otherwise dense, or diagonal in many dimensions. */
    AUTO
}
