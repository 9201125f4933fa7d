package org.em2c.core.internal.space;

import static org.em2c.core.internal.numerics.Elementary.log;

/**
 * A periodic coordinate. The circle is cut opposite a centre, unrolled over a whole number of turns, and mapped as an
 * interval. Each turn carries an equal share of the mass, so the integral is the same for any centre and any number.
 *
 * @param range the bounds, which are one point
 * @param centre the value at u = 0
 */
public record Circle(Interval range, double centre, int turns) implements Axis {
    /** Returns the same point of the circle, within the bounds. */
    public double wrap(double x) {
        return range.confine(x - range.width() * Math.floor((x - range.lower()) / range.width()));
    }

    /** Returns the shortest way round that amounts to a difference. */
    public double shortest(double difference) {
        return difference - range.width() * Math.rint(difference / range.width());
    }

    @Override
    public double toUser(double u) {
        return wrap(centre + offsets().toUser(u));
    }

    /** Returns the point of the middle turn. */
    @Override
    public double toUnbounded(double x) {
        return x >= range.lower() && x <= range.upper()
                ? offsets().toUnbounded(offsets().confine(shortest(x - centre)))
                : Double.NaN;
    }

    @Override
    public double logJacobian(double u) {
        return offsets().logJacobian(u) - log(turns);
    }

    @Override
    public double pullBack(double u, double slope) {
        return offsets().pullBack(u, slope);
    }

    @Override
    public double confine(double x) {
        return range.confine(x);
    }

    private Interval offsets() {
        return new Interval(-turns * range.width() / 2, turns * range.width() / 2);
    }
}
