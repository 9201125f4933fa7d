package org.em2c.core.internal.space;

import java.util.Arrays;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Numbers;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Start;
import org.em2c.core.internal.text.Nearest;
import org.jspecify.annotations.Nullable;

/**
 * A start whose coordinates are independent on the unbounded scale. A member of an ordered group or a simplex gets the
 * distribution that it would have if those before it stood at their means.
 */
public final class ProductStart implements Recentrable {
    /** A mean further outside the bounds than so many standard deviations is taken for a mistake. */
    private static final double REACH = 4;

    /** How far from 1 the means of a simplex may sum, so that thirds may be written 0.33. */
    private static final double SUM_TOLERANCE = 0.02;

    /** The gaps of an ordered group with one mean have so many of its sds between them, to span about a sample. */
    private static final double SPAN = 3;

    private final Start start;
    private final Space space;

    /** By the user's coordinate. */
    private final Marginal[] marginals;

    /** Makes the start on a space of bounds alone. */
    public ProductStart(Start start, Box box) {
        this(start, Space.of(box));
    }

    /** Makes the start that a mean and a standard deviation describe, or the standard one if there are none. */
    public ProductStart(Start start, Space space) {
        this.start = start;
        this.space = space;
        marginals = new Marginal[space.box().dimension()];
        Numbers mean = start.mean();
        Numbers sd = start.sd();
        requireLength("mean", mean);
        requireLength("sd", sd);
        if (mean == null || sd == null) {
            Arrays.fill(marginals, new Marginal.Normal(0, 1));
            space.transforms().forEach(this::standard);
        } else {
            Arrays.setAll(marginals, j -> new Marginal.Normal(mean.at(j), sd.at(j)));
            space.transforms().forEach(transform -> normal(transform, mean, sd));
        }
    }

    private void requireLength(String key, @Nullable Numbers numbers) {
        if (numbers != null && !numbers.isConstant() && numbers.values().size() != marginals.length) {
            throw new InvalidInputException(
                    key,
                    "has " + numbers.values().size() + " numbers, and the target has " + marginals.length
                            + " coordinates");
        }
    }

    private void standard(Transform transform) {
        int[] group = transform.coordinates();
        for (int k = 0; k < group.length; k++) {
            if (transform instanceof Transform.Single single) {
                if (single.axis() instanceof Circle circle) marginals[group[k]] = Marginal.Wrapped.uniform(circle);
                else if (space.box().interval(group[k]).bounds() == 2)
                    marginals[group[k]] = new Marginal.LeastUniform(1);
            } else if (transform instanceof Simplex) {
                marginals[group[k]] = new Marginal.LeastUniform(group.length - 1 - k);
            } else if (transform instanceof Ordered ordered
                    && ordered.room(k, k == 0 ? Double.NEGATIVE_INFINITY : 0).bounds() == 2) {
                double upper = ordered.upper()[k];
                marginals[group[k]] = new Marginal.LeastUniform((int) Arrays.stream(ordered.upper(), k, group.length)
                        .filter(other -> other == upper)
                        .count());
            }
        }
    }

    private void normal(Transform transform, Numbers mean, Numbers sd) {
        int j = transform.coordinates()[0];
        if (transform instanceof Ordered ordered) {
            ordered(ordered, mean, sd);
        } else if (transform instanceof Simplex simplex) {
            if (mean.isConstant()) standard(simplex);
            else simplex(simplex.coordinates(), mean, sd);
        } else if (transform instanceof Transform.Single single && single.axis() instanceof Circle circle) {
            if (!mean.isConstant()) requireNear(j, circle.range(), mean.at(j), sd.at(j));
            marginals[j] = new Marginal.Wrapped(circle, new Marginal.Normal(mean.at(j), sd.at(j)));
        } else if (transform instanceof Transform.Single) {
            marginals[j] = truncated(j, space.box().interval(j), mean.at(j), sd.at(j));
        } else if (!mean.isConstant()) {
            requireNear(j, space.box().interval(j), mean.at(j), sd.at(j));
        }
    }

    private void ordered(Ordered ordered, Numbers mean, Numbers sd) {
        int[] group = ordered.coordinates();
        boolean tied = Arrays.stream(group).allMatch(j -> mean.at(j) == mean.at(group[0]));
        double before = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < group.length; k++) {
            int j = group[k];
            if (k > 0 && mean.at(j) < mean.at(group[k - 1])) {
                throw new InvalidInputException(
                        "mean",
                        name(j) + " is " + mean.at(j) + ", but it is ordered after " + name(group[k - 1])
                                + ", which is " + mean.at(group[k - 1]));
            }
            Interval room = ordered.room(k, before);
            requireNear(j, room, mean.at(j), sd.at(j));
            // Under one mean, the first member starts low, so that the gaps carry the group across that mean.
            double spread = tied && k > 0 ? sd.at(j) * Math.min(1, SPAN / group.length) : sd.at(j);
            double centre = tied && k == 0
                    ? Math.max(mean.at(j) - sd.at(j), Math.min(mean.at(j), room.lower()))
                    : tied ? room.lower() : mean.at(j);
            marginals[j] = room.bounds() == 0
                    ? new Marginal.Normal(centre, spread)
                    : Marginal.Truncated.of(room, centre, spread);
            double margin = Math.min(sd.at(j), room.width() / 2);
            before = centre < room.upper() ? Math.max(centre, room.lower()) : room.upper() - margin;
        }
    }

    private void simplex(int[] group, Numbers mean, Numbers sd) {
        double left = Arrays.stream(group).mapToDouble(mean::at).sum();
        for (int j : group) {
            if (!(mean.at(j) > 0))
                throw new InvalidInputException(
                        "mean", name(j) + " is on a simplex, so it must be positive, not " + mean.at(j));
        }
        if (Math.abs(left - 1) > SUM_TOLERANCE) {
            throw new InvalidInputException(
                    "mean",
                    "the simplex "
                            + String.join(
                                    ", ",
                                    Arrays.stream(group).mapToObj(this::name).toList()) + " must sum to 1, not "
                            + left);
        }
        left = mean.at(group[group.length - 1]);
        for (int k = group.length - 2; k >= 0; k--) {
            int j = group[k];
            left += mean.at(j);
            marginals[j] = Marginal.Truncated.of(new Interval(0, left), mean.at(j), sd.at(j));
        }
    }

    private Marginal truncated(int j, Interval interval, double mean, double sd) {
        requireNear(j, interval, mean, sd);
        return Marginal.Truncated.of(interval, mean, sd);
    }

    private void requireNear(int j, Interval interval, double mean, double sd) {
        if (interval.lower() - mean > REACH * sd || mean - interval.upper() > REACH * sd) {
            throw new InvalidInputException(
                    "mean",
                    mean + " lies far outside the bounds of coordinate " + (j + 1) + ", " + name(j) + ", which are "
                            + interval.lower() + " and " + interval.upper());
        }
    }

    private String name(int j) {
        return "'" + Nearest.brief(space.names().get(j)) + "'";
    }

    @Override
    public Proposal on(Space other) {
        return new ProductStart(start, other);
    }

    @Override
    public int dimension() {
        return space.dimension();
    }

    @Override
    public void draw(RandomStream random, Points into) {
        for (int k = 0; k < dimension(); k++) {
            Marginal marginal = marginals[space.userCoordinate(k)];
            for (int i = 0; i < into.size(); i++) into.set(i, k, marginal.draw(random));
        }
    }

    @Override
    public void logDensity(Points points, double[] into) {
        Arrays.fill(into, 0, points.size(), 0);
        for (int k = 0; k < dimension(); k++) {
            Marginal marginal = marginals[space.userCoordinate(k)];
            for (int i = 0; i < points.size(); i++) into[i] += marginal.logDensity(points.get(i, k));
        }
    }

    @Override
    public void gradient(Points points, Points into) {
        for (int k = 0; k < dimension(); k++) {
            Marginal marginal = marginals[space.userCoordinate(k)];
            for (int i = 0; i < points.size(); i++) into.set(i, k, marginal.slope(points.get(i, k)));
        }
    }
}
