package org.em2c.core.internal.space;

import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;

/**
 * A learned proposal on the unbounded scale of a space with circles. It has its meaning only where they are cut as they
 * were then, so a run that starts from it takes over that space.
 */
public record CentredProposal(Proposal unbounded, Space space) implements Proposal {
    @Override
    public int dimension() {
        return unbounded.dimension();
    }

    @Override
    public void draw(RandomStream random, Points into) {
        unbounded.draw(random, into);
    }

    @Override
    public void logDensity(Points points, double[] into) {
        unbounded.logDensity(points, into);
    }
}
