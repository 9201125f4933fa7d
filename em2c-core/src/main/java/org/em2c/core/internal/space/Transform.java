package org.em2c.core.internal.space;

import org.em2c.api.Points;

/**
 * The change of variables of some coordinates. It works in place on point {@code i} of a batch that has all the user's
 * coordinates. On the unbounded scale, the place of a coordinate that is not free holds nothing of meaning.
 */
interface Transform {
    /** Returns the coordinates that it changes. */
    int[] coordinates();

    /** Turns u into x as it rounds, and returns the log Jacobian. */
    double toUser(Points points, int i);

    /** Turns x into u. A point that breaks the constraint gets a value that is not finite. */
    void toUnbounded(Points points, int i);

    /** Moves x to where the target may be asked about it, and returns whether it had to be moved. */
    boolean confine(Points points, int i);

    /** Turns a gradient in x into that of the density on the unbounded scale. */
    void pullBack(Points u, Points x, Points gradient, int i);

    /** One coordinate on its own. */
    record Single(int j, Axis axis) implements Transform {
        @Override
        public int[] coordinates() {
            return new int[] {j};
        }

        @Override
        public double toUser(Points points, int i) {
            double u = points.get(i, j);
            points.set(i, j, axis.toUser(u));
            return axis.logJacobian(u);
        }

        @Override
        public void toUnbounded(Points points, int i) {
            points.set(i, j, axis.toUnbounded(points.get(i, j)));
        }

        @Override
        public boolean confine(Points points, int i) {
            double x = points.get(i, j);
            points.set(i, j, axis.confine(x));
            return points.get(i, j) != x;
        }

        @Override
        public void pullBack(Points u, Points x, Points gradient, int i) {
            gradient.set(i, j, axis.pullBack(u.get(i, j), gradient.get(i, j)));
        }
    }

    /** A coordinate that has one value, and that samplers never see. */
    record Fixed(int j, double value) implements Transform {
        /** A value that was written with six digits is still the same. */
        private static final double TOLERANCE = 1e-5;

        @Override
        public int[] coordinates() {
            return new int[] {j};
        }

        @Override
        public double toUser(Points points, int i) {
            points.set(i, j, value);
            return 0;
        }

        @Override
        public void toUnbounded(Points points, int i) {
            points.set(i, j, Math.abs(points.get(i, j) - value) <= TOLERANCE * Math.abs(value) ? 0 : Double.NaN);
        }

        @Override
        public boolean confine(Points points, int i) {
            return false;
        }

        @Override
        public void pullBack(Points u, Points x, Points gradient, int i) {}
    }
}
