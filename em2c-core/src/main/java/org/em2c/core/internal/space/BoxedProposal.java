package org.em2c.core.internal.space;

import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;

/** A proposal that was learned on the unbounded scale, seen in the user's coordinates. */
public record BoxedProposal(Proposal unbounded, Space space) implements Proposal {
    /** Returns a proposal in the user's coordinates. */
    public static Proposal toUser(Proposal unbounded, Space space) {
        return space.isIdentity() ? unbounded : new BoxedProposal(unbounded, space);
    }

    /** Returns a proposal on the unbounded scale of a space, with the bounds and kinds that it was learned in. */
    public static Proposal toUnbounded(Proposal user, Space space) {
        if (user.dimension() != space.box().dimension()) {
            throw new InvalidInputException(
                    "proposal",
                    "has " + user.dimension() + " coordinates, and the target has "
                            + space.box().dimension());
        }
        if (!(user instanceof BoxedProposal boxed)) {
            if (space.isIdentity()) return user;
            throw mismatch();
        }
        if (!boxed.space.box().isSame(space.box()) || !boxed.space.kinds().equals(space.kinds())) throw mismatch();
        return space.circles().isEmpty() ? boxed.unbounded : new CentredProposal(boxed.unbounded, boxed.space);
    }

    private static InvalidInputException mismatch() {
        return new InvalidInputException(
                "proposal",
                "was not learned within the bounds that this target has, and with its kinds of parameter. Give the target the same ones, or start from a normal");
    }

    @Override
    public int dimension() {
        return space.box().dimension();
    }

    @Override
    public void draw(RandomStream random, Points into) {
        Points u = new Points(space.dimension(), into.size());
        unbounded.draw(random, u);
        System.arraycopy(space.toUser(u).values(), 0, into.values(), 0, into.values().length);
    }

    @Override
    public void logDensity(Points points, double[] into) {
        boolean[] inside = space.contains(points);
        Points u = space.toUnbounded(points);
        for (int i = 0; i < inside.length; i++) {
            if (!inside[i]) u.setPoint(i, new double[u.dimension()]);
        }
        unbounded.logDensity(u, into);
        double[] logJacobian = space.image(u, 1).logJacobian();
        for (int i = 0; i < inside.length; i++)
            into[i] = inside[i] ? into[i] - logJacobian[i] : Double.NEGATIVE_INFINITY;
    }
}
