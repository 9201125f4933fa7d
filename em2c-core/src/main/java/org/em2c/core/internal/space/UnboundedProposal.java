package org.em2c.core.internal.space;

import java.util.Arrays;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.internal.text.Digits;

/** A distribution in the user's coordinates, such as a prior, seen on the unbounded scale with its Jacobian. */
public record UnboundedProposal(Proposal user, Space space) implements Recentrable {
    /** Draws that are checked against the constraints: enough to find a prior that ignores one. */
    private static final int CHECKED_DRAWS = 64;

    /** A draw that lies outside by no more than this share of its size has only been rounded. */
    private static final double ROUNDING = 1e-12;

    /** Returns a distribution on the unbounded scale: itself, where there is no change of variables. */
    public static Proposal of(Proposal user, Space space) {
        return space.isIdentity() ? user : new UnboundedProposal(user, space);
    }

    /** Throws {@link InvalidInputException}, naming the coordinate, if a distribution's draws leave a space. */
    public static void check(Proposal user, Space space) {
        if (user.dimension() != space.box().dimension()) {
            throw new InvalidInputException("has " + user.dimension() + " coordinates, and the target has "
                    + space.box().dimension());
        }
        if (space.isIdentity()) return;
        Points draws = Workers.serial(0).draw(user, CHECKED_DRAWS);
        Points confined = space.confine(draws);
        Points u = space.inverse(confined);
        for (int j = 0; j < draws.dimension(); j++) {
            for (int i = 0; i < draws.size(); i++) {
                double x = draws.get(i, j);
                boolean moved = Math.abs(confined.get(i, j) - x) > ROUNDING * Math.abs(x) + Interval.LEAST_GAP;
                if (!Double.isFinite(u.get(i, j)) || (moved && Math.abs(x) < Space.FAR)) {
                    throw new InvalidInputException("draws " + Digits.point(draws.point(i)) + ", where '"
                            + space.names().get(j) + "' breaks its bounds or its constraint. It must keep to them");
                }
            }
        }
    }

    @Override
    public Proposal on(Space other) {
        return new UnboundedProposal(user, other);
    }

    @Override
    public int dimension() {
        return space.dimension();
    }

    @Override
    public void draw(RandomStream random, Points into) {
        Points x = new Points(user.dimension(), into.size());
        user.draw(random, x);
        System.arraycopy(space.toUnbounded(space.confine(x)).values(), 0, into.values(), 0, into.values().length);
    }

    @Override
    public void logDensity(Points points, double[] into) {
        Space.Image image = space.image(points, 1);
        user.logDensity(image.points(), into);
        for (int i = 0; i < points.size(); i++) {
            double value = into[i] + image.logJacobian()[i];
            into[i] = Double.isNaN(value) ? Double.NEGATIVE_INFINITY : value;
        }
    }

    /** Where the distribution has no gradient of its own, differences are taken in u, so that none crosses a bound. */
    @Override
    public void gradient(Points points, Points into) {
        if (hasOwnGradient()) {
            Points x = space.toUser(points);
            Points slopes = new Points(x.dimension(), x.size());
            user.gradient(x, slopes);
            space.pullBack(points, x, slopes, into);
        } else {
            Recentrable.super.gradient(points, into);
        }
        double[] values = into.values();
        Arrays.setAll(values, at -> Double.isFinite(values[at]) ? values[at] : 0);
    }

    private boolean hasOwnGradient() {
        try {
            return user.getClass()
                            .getMethod("gradient", Points.class, Points.class)
                            .getDeclaringClass()
                    != Proposal.class;
        } catch (NoSuchMethodException e) {
            throw new LinkageError("every proposal has a gradient", e);
        }
    }
}
