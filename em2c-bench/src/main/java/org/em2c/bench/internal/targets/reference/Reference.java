package org.em2c.bench.internal.targets.reference;

import org.em2c.api.Points;
import org.em2c.api.RandomStream;

/** What is known of a target by computation: its log Z, and independent draws. Any number of threads may use one. */
public interface Reference {
    /** Returns the logarithm of the integral of the density. */
    double logZ();

    /** Overwrites every point with an independent draw. */
    void draw(RandomStream random, Points into);
}
