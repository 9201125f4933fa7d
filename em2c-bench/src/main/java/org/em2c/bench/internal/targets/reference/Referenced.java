package org.em2c.bench.internal.targets.reference;

import org.em2c.api.ExactDraws;
import org.em2c.api.KnownLogZ;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;

/** A target whose draws and log Z are those of a computed reference. */
public interface Referenced extends ExactDraws, KnownLogZ {
    Reference reference();

    @Override
    default void draw(RandomStream random, Points into) {
        reference().draw(random, into);
    }

    @Override
    default double logZ() {
        return reference().logZ();
    }
}
