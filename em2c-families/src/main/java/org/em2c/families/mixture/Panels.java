package org.em2c.families.mixture;

import static org.em2c.core.internal.numerics.FloatLanes.FLOAT_LANES;
import static org.em2c.core.internal.numerics.FloatLanes.padded;

import java.util.List;
import org.em2c.api.Points;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.FloatLanes;
import org.em2c.core.internal.numerics.FloatMatrix;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * A sample in single precision, in panels that fit the cache. It is held less its mean and in a unit that brings it
 * within ±2, so that its origin and scale cost no digits. The last panel is padded with zeros.
 */
final class Panels {
    /** Whole strips, and no power of two, whose stride would crowd the cache. */
    static final int WIDTH = 5 * FloatLanes.STRIP;

    final int dimension;
    final int size;
    final double[] origin;
    final double unit;

    /** The mean over the coordinates of their variance, in the panels' unit. */
    final double variance;

    /** Each panel with a row for each coordinate. */
    private final List<FloatMatrix> byCoordinate;

    /** Each panel with a row for each point. */
    final List<FloatMatrix> byPoint;

    Panels(Points sample, int firstCoordinate, int dimension, Stage stage) {
        this.dimension = dimension;
        size = sample.size();
        origin = new double[dimension];
        double[] reaches = new double[dimension], spreads = new double[dimension];
        stage.forEach(dimension, j -> {
            double[] values = sample.coordinate(firstCoordinate + j);
            origin[j] = VectorOps.sum(values) / size;
            double[] centred = VectorOps.scaled(values, origin[j], 1);
            spreads[j] = VectorOps.dot(centred, centred) / size;
            reaches[j] = Math.sqrt(spreads[j] * size);
        });
        unit = Math.scalb(1.0, Math.max(-500, Math.getExponent(reaches[VectorOps.argMax(reaches)])));
        variance = VectorOps.sum(spreads) / dimension / unit / unit;
        byCoordinate = stage.map(
                (size + WIDTH - 1) / WIDTH,
                panel -> rounded(sample.values(), firstCoordinate * size + panel * WIDTH, count(panel)));
        byPoint = stage.map(byCoordinate.size(), panel -> transposed(byCoordinate.get(panel), count(panel)));
    }

    /** Returns how many points a panel has. */
    int count(int panel) {
        return Math.min(WIDTH, size - panel * WIDTH);
    }

    /** Returns a point in the panels' coordinates. */
    double[] inward(double[] point) {
        return VectorOps.scaled(VectorOps.along(point, -1, origin), 0, 1 / unit);
    }

    /** Returns room for the squared distances of one panel's points from so many centres. */
    static FloatMatrix room(int centres) {
        return FloatMatrix.zeros(padded(centres, FloatLanes.GROUP), WIDTH);
    }

    /** Writes the squared distance of each point of a panel from each of some centres, with a row for each centre. */
    void squaredDistances(Centres centres, int panel, FloatMatrix into) {
        FLOAT_LANES.squaredDistances(centres.maps, byCoordinate.get(panel), into);
    }

    /** Points in the panels' coordinates, each with a scale for each coordinate of the distance from it. */
    static final class Centres {
        private final float[] maps;
        private final int rows;

        Centres(int count, int dimension) {
            rows = padded(count, FloatLanes.GROUP);
            maps = new float[2 * rows * dimension];
        }

        /** Returns centres with the Euclidean distance. */
        static Centres of(double[][] points) {
            Centres centres = new Centres(points.length, points[0].length);
            for (int k = 0; k < points.length; k++) {
                for (int j = 0; j < points[k].length; j++) centres.set(k, j, points[k][j], 1);
            }
            return centres;
        }

        void set(int centre, int coordinate, double value, double scale) {
            int at = 2 * (coordinate * rows + centre);
            maps[at] = (float) scale;
            maps[at + 1] = (float) (-value * maps[at]);
        }
    }

    private FloatMatrix rounded(double[] values, int from, int count) {
        FloatMatrix panel = FloatMatrix.zeros(dimension, padded(count, FloatLanes.STRIP));
        double factor = 1 / unit;
        for (int j = 0; j < dimension; j++) {
            for (int i = 0; i < count; i++)
                panel.values()[j * panel.columns() + i] = (float) ((values[from + j * size + i] - origin[j]) * factor);
        }
        return panel;
    }

    private FloatMatrix transposed(FloatMatrix panel, int count) {
        FloatMatrix rows = FloatMatrix.zeros(count, padded(dimension, FloatLanes.STRIP / 2));
        for (int i = 0; i < count; i++) {
            for (int j = 0; j < dimension; j++)
                rows.values()[i * rows.columns() + j] = panel.values()[j * panel.columns() + i];
        }
        return rows;
    }
}
