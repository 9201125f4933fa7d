package org.em2c.bench.internal.targets;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.Arrays;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.core.toolkit.Weights;

/**
 * A density on a rectangle that is cut into square cells. Their centres give its integral. An upper bound on each cell
 * gives an envelope, under which rejection makes draws that have no error from the grid.
 */
final class Tiling {
    /** A log density in the plane. */
    interface Surface {
        double at(double x, double y);

        /** Returns a value that the log density does not exceed on the square with this lower left corner. */
        double ceiling(double x, double y, double side);
    }

    private final Surface surface;
    private final double left;
    private final double side;
    private final int rows;
    /** The running sums of the envelope's mass in each cell. */
    private final double[] cumulative;

    /** Covers the rectangle whose lower left corner is (left, 0). */
    Tiling(Surface surface, double left, double side, int columns, int rows) {
        this.surface = surface;
        this.left = left;
        this.side = side;
        this.rows = rows;
        double[] ceilings = new double[columns * rows];
        for (int cell = 0; cell < ceilings.length; cell++) ceilings[cell] = surface.ceiling(x(cell), y(cell), side);
        cumulative = Weights.normalised(ceilings, 1);
        for (int cell = 1; cell < cumulative.length; cell++) cumulative[cell] += cumulative[cell - 1];
    }

    /** Returns the log of the integral over some columns of cells, by the midpoint rule. */
    double logIntegral(int fromColumn, int toColumn) {
        double[] logs = new double[(toColumn - fromColumn) * rows];
        for (int i = 0, cell = fromColumn * rows; i < logs.length; i++, cell++)
            logs[i] = surface.at(x(cell) + side / 2, y(cell) + side / 2);
        return Weights.logSumExp(logs) + 2 * log(side);
    }

    void draw(RandomStream random, Points into) {
        for (int i = 0; i < into.size(); ) {
            int found = Arrays.binarySearch(cumulative, random.uniform() * cumulative[cumulative.length - 1]);
            int cell = found < 0 ? -found - 1 : found;
            double x = x(cell) + side * random.uniform();
            double y = y(cell) + side * random.uniform();
            if (log(random.uniform()) < surface.at(x, y) - surface.ceiling(x(cell), y(cell), side)) {
                into.set(i, 0, x);
                into.set(i++, 1, y);
            }
        }
    }

    private double x(int cell) {
        int column = cell / rows;
        return left + column * side;
    }

    private double y(int cell) {
        return (cell % rows) * side;
    }
}
