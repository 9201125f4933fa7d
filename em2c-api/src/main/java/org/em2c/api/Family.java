package org.em2c.api;

/** A parametric family of proposals, and the way to project a sample onto it. */
public interface Family {
    /**
     * Fits a proposal to equally weighted points on the unbounded scale, which may repeat or all be equal. It must not
     * change the points or the previous proposal.
     *
     * @param previous the proposal that this one replaces. It may come from another family, as the start does
     */
    Proposal fit(Points sample, Proposal previous, Stage stage);

    /** Throws {@link InvalidInputException} if the family cannot be fitted to so many points of such a target. */
    default void check(Traits target, int points) {}
}
