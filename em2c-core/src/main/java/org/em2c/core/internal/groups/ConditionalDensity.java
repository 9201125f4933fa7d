package org.em2c.core.internal.groups;

import java.util.Arrays;
import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.Traits;

/**
 * The target as a function of one independent group of coordinates, with the others held at a reference point. It is
 * the group's marginal density, up to a constant.
 *
 * @param whole the target
 * @param coordinates the group, ascending
 * @param reference a point of the whole target where its density is not zero
 * @param useGradient whether the gradient may be used, if there is one
 */
public record ConditionalDensity(Density whole, int[] coordinates, double[] reference, boolean useGradient)
        implements Density {
    /** Returns what is known of a group of so many coordinates. Only the whole target has blocks or a prior. */
    public static Traits traits(Traits whole, int size, boolean useGradient) {
        boolean gradient = useGradient && whole.hasGradient();
        return size == whole.dimension()
                ? new Traits(size, gradient, whole.blockSize(), whole.hasPrior(), whole.hasNormalPrior())
                : new Traits(size, gradient, size);
    }

    @Override
    public Traits traits() {
        return traits(whole.traits(), coordinates.length, useGradient);
    }

    @Override
    public void logDensity(Points points, double[] into) {
        whole.logDensity(embed(points), into);
    }

    @Override
    public void gradient(Points points, Points into) {
        int size = points.size();
        Points all = new Points(reference.length, size);
        whole.gradient(embed(points), all);
        for (int j = 0; j < coordinates.length; j++)
            System.arraycopy(all.values(), coordinates[j] * size, into.values(), j * size, size);
    }

    @Override
    public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        if (coordinates.length == reference.length) {
            whole.logDensityAndGradient(points, logDensity, gradient);
        } else {
            logDensity(points, logDensity);
            gradient(points, gradient);
        }
    }

    @Override
    public void blockLogDensities(Points points, Points into) {
        if (coordinates.length == reference.length) whole.blockLogDensities(points, into);
        else logDensity(points, into.values());
    }

    private Points embed(Points points) {
        if (coordinates.length == reference.length) return points;
        int size = points.size();
        Points all = new Points(reference.length, size);
        if (size == 1) all.setPoint(0, reference);
        for (int j = 0; size > 1 && j < reference.length; j++)
            Arrays.fill(all.values(), j * size, (j + 1) * size, reference[j]);
        ProductProposal.place(points, coordinates, all);
        return all;
    }
}
