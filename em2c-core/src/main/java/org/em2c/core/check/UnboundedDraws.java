package org.em2c.core.check;

import org.em2c.api.ExactDraws;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.space.Space;

/** A target's exact draws, on the unbounded scale that samplers work on. */
record UnboundedDraws(ExactDraws exact, Space space) implements ExactDraws {
    @Override
    public int dimension() {
        return space.dimension();
    }

    @Override
    public void draw(RandomStream random, Points into) {
        Points user = new Points(exact.dimension(), into.size());
        exact.draw(random, user);
        System.arraycopy(space.toUnbounded(user).values(), 0, into.values(), 0, into.values().length);
    }
}
