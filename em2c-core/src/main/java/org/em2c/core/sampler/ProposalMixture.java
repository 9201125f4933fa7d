package org.em2c.core.sampler;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.log1p;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;

import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;

/** The mixture of two proposals, in which the second has a given share. */
record ProposalMixture(Proposal first, Proposal second, double share) implements Proposal {
    @Override
    public int dimension() {
        return first.dimension();
    }

    @Override
    public void logDensity(Points points, double[] into) {
        double[] other = new double[points.size()];
        first.logDensity(points, into);
        second.logDensity(points, other);
        double logFirst = log1p(-share), logSecond = log(share);
        for (int i = 0; i < other.length; i++) into[i] = logAddExp(logFirst + into[i], logSecond + other[i]);
    }

    @Override
    public void draw(RandomStream random, Points into) {
        Points other = new Points(into.dimension(), into.size());
        first.draw(random, into);
        second.draw(random, other);
        for (int i = 0; i < into.size(); i++) {
            if (random.uniform() < share) into.setPoint(i, other.point(i));
        }
    }
}
