package org.em2c.core.internal.space;

import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;

/** A proposal that was learned on the unbounded scale, seen in the user's coordinates. */
public record BoxedProposal(Proposal unbounded, Box box) implements Proposal {
    /** Returns a proposal in the user's coordinates. */
    public static Proposal toUser(Proposal unbounded, Box box) {
        return box.isOpen() ? unbounded : new BoxedProposal(unbounded, box);
    }

    /** Returns a proposal on the unbounded scale of a box, which must be the box that it was learned in. */
    public static Proposal toUnbounded(Proposal user, Box box) {
        if (user.dimension() != box.dimension()) {
            throw new InvalidInputException(
                    "proposal", "has " + user.dimension() + " coordinates, and the target has " + box.dimension());
        }
        if (user instanceof BoxedProposal boxed ? !boxed.box.isSame(box) : !box.isOpen()) {
            throw new InvalidInputException(
                    "proposal",
                    "was not learned within the bounds that this target has. Give the target the same bounds, or start from a normal");
        }
        return user instanceof BoxedProposal boxed ? boxed.unbounded : user;
    }

    @Override
    public int dimension() {
        return box.dimension();
    }

    @Override
    public void draw(RandomStream random, Points into) {
        unbounded.draw(random, into);
        System.arraycopy(box.toUser(into).values(), 0, into.values(), 0, into.values().length);
    }

    @Override
    public void logDensity(Points points, double[] into) {
        Points u = box.toUnbounded(points);
        boolean[] outside = new boolean[u.size()];
        for (int at = 0; at < u.values().length; at++) {
            if (!Double.isFinite(u.values()[at])) {
                outside[at % outside.length] = true;
                u.values()[at] = 0;
            }
        }
        unbounded.logDensity(u, into);
        box.addLogJacobian(u, -1, into, dimension());
        for (int i = 0; i < outside.length; i++) into[i] = outside[i] ? Double.NEGATIVE_INFINITY : into[i];
    }
}
