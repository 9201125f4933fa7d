package org.em2c.core.internal.groups;

import java.util.Arrays;
import java.util.List;
import org.em2c.api.Density;
import org.em2c.api.RandomStream;
import org.em2c.api.SamplingException;
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.modes.RestartPoints;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * A point of high density, at which the other groups are held while one is worked on.
 *
 * @param point where it is
 * @param logDensity the log density there, which is finite
 */
public record ReferencePoint(double[] point, double logDensity) {
    private static final int BATCH = 32;

    /** Returns a point where the density is not zero: from two batches of the start if it can, and else a restart. */
    public static ReferencePoint find(BudgetedDensity density, RestartPoints restarts, RandomStream random) {
        while (density.left() >= BATCH) {
            double[][] points = new double[BATCH][];
            Arrays.setAll(
                    points, i -> density.spent() < 2 * BATCH ? restarts.ofProposal(random) : restarts.next(random)[0]);
            double[] values = density.logDensities(points);
            int best = VectorOps.argMax(values);
            if (values[best] > Double.NEGATIVE_INFINITY) return new ReferencePoint(points[best], values[best]);
        }
        throw new SamplingException("the density is zero at all " + density.spent()
                + " points tried. Move `start` to where the target has mass");
    }

    /**
     * Returns the point that takes new coordinates for each group, for one evaluation. It stays if the density is zero
     * there, as it can be where groups interact in a way that no test has found yet.
     */
    public ReferencePoint movedTo(List<int[]> groups, List<double[]> coordinates, Density target) {
        double[] next = point.clone();
        for (int g = 0; g < groups.size(); g++) {
            for (int j = 0; j < groups.get(g).length; j++)
                next[groups.get(g)[j]] = coordinates.get(g)[j];
        }
        double value = new BudgetedDensity(target, 1).logDensity(next);
        return value > Double.NEGATIVE_INFINITY ? new ReferencePoint(next, value) : this;
    }
}
