package org.em2c.core.internal.space;

import org.em2c.api.Proposal;

/** A distribution on the unbounded scale that is defined in the user's coordinates, so circles may be cut anywhere. */
public interface Recentrable extends Proposal {
    /** Returns the same distribution on a space that differs only in where its circles are cut. */
    Proposal on(Space other);
}
