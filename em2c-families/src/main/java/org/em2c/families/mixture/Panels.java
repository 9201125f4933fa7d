package org.em2c.families.mixture;

import java.util.List;
import org.em2c.api.Points;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.Matrix;
import org.em2c.core.toolkit.Weights;

/** A sample less its mean, in flat panels that matrix products read well. */
final class Panels {
    /** A whole number of the product's tiles, and no power of two, whose stride would crowd the cache. */
    static final int WIDTH = 120;

    final int dimension;
    final int size;
    final double[] origin;

    /** Each panel with a row for each coordinate. */
    final List<Matrix> byCoordinate;

    /** Each panel with a row for each point. */
    final List<Matrix> byPoint;

    Panels(Points sample, int firstCoordinate, int dimension, Stage stage) {
        this.dimension = dimension;
        size = sample.size();
        origin = new double[dimension];
        stage.forEach(dimension, j -> origin[j] = Weights.sum(sample.coordinate(firstCoordinate + j)) / size);
        byCoordinate = stage.map(
                (size + WIDTH - 1) / WIDTH,
                panel -> centred(
                        sample.values(),
                        firstCoordinate * size + panel * WIDTH,
                        Math.min(WIDTH, size - panel * WIDTH)));
        byPoint = stage.map(byCoordinate.size(), panel -> transposed(byCoordinate.get(panel)));
    }

    private Matrix centred(double[] values, int from, int count) {
        double[] flat = new double[dimension * count];
        for (int j = 0; j < dimension; j++) {
            for (int i = 0; i < count; i++) flat[j * count + i] = values[from + j * size + i] - origin[j];
        }
        return Matrix.of(flat, 0, dimension, count);
    }

    private static Matrix transposed(Matrix panel) {
        double[] flat = new double[panel.values().length];
        for (int i = 0; i < panel.columns(); i++) {
            for (int j = 0; j < panel.rows(); j++) flat[i * panel.rows() + j] = panel.values()[j * panel.columns() + i];
        }
        return Matrix.of(flat, 0, panel.columns(), panel.rows());
    }
}
