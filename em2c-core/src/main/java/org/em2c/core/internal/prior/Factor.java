package org.em2c.core.internal.prior;

import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.Arrays;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.space.Interval;
import org.em2c.core.toolkit.Weights;

/** The prior of some coordinates, which is independent of the rest. It works on point {@code i} of a batch. */
interface Factor {
    void draw(RandomStream random, Points into, int i);

    double logDensity(Points points, int i);

    void gradient(Points points, Points into, int i);

    /** Independent draws of one distribution, put in increasing order. A single coordinate is a group of one. */
    record Sorted(int[] coordinates, Distribution each, double logOrders) implements Factor {
        Sorted(int[] coordinates, Distribution each) {
            this(coordinates, each, Distribution.logGamma(coordinates.length + 1.0));
        }

        @Override
        public void draw(RandomStream random, Points into, int i) {
            double[] values = new double[coordinates.length];
            Arrays.setAll(values, k -> each.draw().applyAsDouble(random));
            Arrays.sort(values);
            for (int k = 0; k < values.length; k++) into.set(i, coordinates[k], values[k]);
        }

        @Override
        public double logDensity(Points points, int i) {
            Interval support = each.support();
            double sum = logOrders;
            double before = support.lower();
            for (int j : coordinates) {
                double x = points.get(i, j);
                if (!(x > before && x < support.upper())) return Double.NEGATIVE_INFINITY;
                sum += each.logDensity().applyAsDouble(x);
                before = x;
            }
            return sum;
        }

        @Override
        public void gradient(Points points, Points into, int i) {
            for (int j : coordinates) into.set(i, j, each.slope().applyAsDouble(points.get(i, j)));
        }
    }

    record Dirichlet(int[] coordinates, double[] shapes, double constant) implements Factor {
        Dirichlet(int[] coordinates, double[] shapes) {
            this(
                    coordinates,
                    shapes,
                    Distribution.logGamma(Weights.sum(shapes))
                            - Weights.sum(Arrays.stream(shapes)
                                    .map(Distribution::logGamma)
                                    .toArray()));
        }

        @Override
        public void draw(RandomStream random, Points into, int i) {
            double[] logs = Arrays.stream(shapes)
                    .map(shape -> Distribution.logGammaDraw(shape, random))
                    .toArray();
            double logTotal = Weights.logSumExp(logs);
            for (int k = 0; k < logs.length; k++) into.set(i, coordinates[k], exp(logs[k] - logTotal));
        }

        @Override
        public double logDensity(Points points, int i) {
            double sum = constant;
            for (int k = 0; k < shapes.length; k++) {
                double x = points.get(i, coordinates[k]);
                if (!(x > 0)) return Double.NEGATIVE_INFINITY;
                sum += (shapes[k] - 1) * log(x);
            }
            return sum;
        }

        @Override
        public void gradient(Points points, Points into, int i) {
            for (int k = 0; k < shapes.length; k++)
                into.set(i, coordinates[k], (shapes[k] - 1) / points.get(i, coordinates[k]));
        }
    }

    /** A fixed coordinate, which adds nothing to the density. */
    record Constant(int j, double value) implements Factor {
        @Override
        public void draw(RandomStream random, Points into, int i) {
            into.set(i, j, value);
        }

        @Override
        public double logDensity(Points points, int i) {
            return 0;
        }

        @Override
        public void gradient(Points points, Points into, int i) {
            into.set(i, j, 0);
        }
    }
}
