package org.em2c.core.internal.space;

import static org.em2c.core.internal.numerics.Elementary.sigmoid;

import org.em2c.api.Points;

/**
 * Increasing coordinates. Each is mapped as an interval, whose lower bound is the coordinate before it.
 *
 * @param lower the lower bound of each
 * @param upper the least upper bound of each and those after it
 */
record Ordered(int[] coordinates, double[] lower, double[] upper) implements Transform {
    static Ordered of(int[] coordinates, Box box) {
        double[] lower = new double[coordinates.length];
        double[] upper = new double[coordinates.length];
        double least = Double.POSITIVE_INFINITY;
        for (int k = coordinates.length - 1; k >= 0; k--) {
            least = Math.min(least, box.upper()[coordinates[k]]);
            lower[k] = box.lower()[coordinates[k]];
            upper[k] = least;
        }
        return new Ordered(coordinates, lower, upper);
    }

    /** Returns the room that member k has, given the value of the one before it. */
    Interval room(int k, double before) {
        return new Interval(Math.max(before, lower[k]), upper[k]);
    }

    private Interval room(int k, Points x, int i) {
        return room(k, k == 0 ? Double.NEGATIVE_INFINITY : x.get(i, coordinates[k - 1]));
    }

    @Override
    public double toUser(Points points, int i) {
        double logJacobian = 0;
        for (int k = 0; k < coordinates.length; k++) {
            Interval room = room(k, points, i);
            double u = points.get(i, coordinates[k]);
            points.set(i, coordinates[k], room.toUser(u));
            logJacobian += room.logJacobian(u);
        }
        return logJacobian;
    }

    @Override
    public void toUnbounded(Points points, int i) {
        for (int k = coordinates.length - 1; k >= 0; k--)
            points.set(i, coordinates[k], room(k, points, i).toUnbounded(points.get(i, coordinates[k])));
    }

    @Override
    public boolean confine(Points points, int i) {
        boolean moved = false;
        for (int k = 0; k < coordinates.length; k++) {
            double x = points.get(i, coordinates[k]);
            points.set(i, coordinates[k], room(k, points, i).confine(x));
            moved |= !(points.get(i, coordinates[k]) == x && x < upper[k]);
        }
        return moved;
    }

    /** Runs from the last member to the first, since each carries all that follow it. */
    @Override
    public void pullBack(Points u, Points x, Points gradient, int i) {
        double carried = 0;
        for (int k = coordinates.length - 1; k >= 0; k--) {
            int j = coordinates[k];
            Interval room = room(k, x, i);
            double slope = gradient.get(i, j) + carried;
            gradient.set(i, j, room.pullBack(u.get(i, j), slope));
            if (room.lower() == lower[k]) carried = 0;
            else carried = room.bounds() == 1 ? slope : slope * sigmoid(-u.get(i, j)) - 1 / room.width();
        }
    }
}
