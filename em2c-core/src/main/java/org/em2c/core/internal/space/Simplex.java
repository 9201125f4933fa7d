package org.em2c.core.internal.space;

import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.sigmoid;
import static org.em2c.core.internal.numerics.Elementary.softplus;

import org.em2c.api.Points;

/**
 * Positive coordinates that sum to 1, by stick-breaking: u is the logit of the share that a member takes of what is
 * left. What is left is kept as a logarithm, so a tiny member keeps its digits wherever it stands. The Jacobian is the
 * product of all members.
 */
record Simplex(int[] coordinates) implements Transform {
    /** Members that were written with six digits still sum to 1. */
    static final double TOLERANCE = 1e-4;

    private static final Interval UNIT = new Interval(0, 1);

    int last() {
        return coordinates[coordinates.length - 1];
    }

    @Override
    public double toUser(Points points, int i) {
        double logLeft = 0;
        double logJacobian = 0;
        for (int k = 0; k < coordinates.length - 1; k++) {
            double u = points.get(i, coordinates[k]);
            double logMember = logLeft - softplus(-u);
            points.set(i, coordinates[k], exp(logMember));
            logJacobian += logMember;
            logLeft -= softplus(u);
        }
        points.set(i, last(), exp(logLeft));
        return logJacobian + logLeft;
    }

    @Override
    public void toUnbounded(Points points, int i) {
        double left = points.get(i, last());
        for (int k = coordinates.length - 2; k >= 0; k--) {
            double member = points.get(i, coordinates[k]);
            points.set(i, coordinates[k], log(member) - log(left));
            left += member;
        }
        points.set(i, last(), Math.abs(left - 1) <= TOLERANCE ? 0 : Double.NaN);
    }

    /** A member that rounds to 1 loses nothing, since the others say how far from 1 it is. */
    @Override
    public boolean confine(Points points, int i) {
        boolean moved = false;
        for (int j : coordinates) {
            moved |= !(points.get(i, j) >= Interval.LEAST_GAP);
            points.set(i, j, UNIT.confine(points.get(i, j)));
        }
        return moved;
    }

    @Override
    public void pullBack(Points u, Points x, Points gradient, int i) {
        double later = gradient.get(i, last()) * x.get(i, last()) + 1;
        for (int k = coordinates.length - 2; k >= 0; k--) {
            int j = coordinates[k];
            double own = gradient.get(i, j) * x.get(i, j) + 1;
            gradient.set(i, j, own * sigmoid(-u.get(i, j)) - later * sigmoid(u.get(i, j)));
            later += own;
        }
    }
}
