package org.em2c.core.check;

import static org.em2c.core.internal.numerics.Elementary.log;

import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.SamplingException;
import org.em2c.api.Traits;
import org.em2c.core.internal.space.Space;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates a {@link TestTarget}. It gives a kernel what a {@link Meter} would, zero density far out and a zero
 * gradient there, in a third of the time for a single point.
 */
final class ShapeDensity implements Density {
    private final Shape[] blocks;
    private final double[] inverseScales;
    private final double constantOfBlock;
    private final Traits traits;

    ShapeDensity(TestTarget target) {
        blocks = target.blocks().toArray(new Shape[0]);
        inverseScales = new double[target.dimension()];
        double constant = target.logZ();
        for (int j = 0; j < inverseScales.length; j++) {
            inverseScales[j] = 1 / target.scales()[j];
            constant += inverseScales[j] == 1 ? 0 : log(inverseScales[j]);
        }
        constantOfBlock = constant / blocks.length;
        traits = new Traits(target.dimension(), true, target.blockSize(), true, true);
    }

    @Override
    public Traits traits() {
        return traits;
    }

    @Override
    public void logDensity(Points points, double[] into) {
        evaluate(points, into, 0, null);
    }

    @Override
    public void gradient(Points points, Points into) {
        evaluate(points, new double[points.size()], 0, into);
    }

    @Override
    public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        evaluate(points, logDensity, 0, gradient);
    }

    @Override
    public void blockLogDensities(Points points, Points into) {
        evaluate(points, into.values(), points.size(), null);
    }

    /** Writes the log density of block b of point i at {@code b * stride + i}, or their sum if the stride is 0. */
    private void evaluate(Points points, double[] into, int stride, @Nullable Points gradient) {
        if (points.dimension() != traits.dimension())
            throw new SamplingException("the target has " + traits.dimension()
                    + " coordinates, and was given points with " + points.dimension());
        double[] x = new double[traits.blockSize()];
        double[] slope = new double[x.length];
        for (int b = 0; b < blocks.length; b++) {
            int first = b * x.length;
            for (int i = 0; i < points.size(); i++) {
                boolean near = true;
                for (int j = 0; j < x.length; j++) {
                    near &= Math.abs(points.get(i, first + j)) < Space.FAR;
                    x[j] = points.get(i, first + j) * inverseScales[first + j];
                }
                double value = near ? blocks[b].evaluate(x, slope) + constantOfBlock : Double.NaN;
                boolean alive = Double.isFinite(value);
                into[b * stride + i] =
                        (b == 0 || stride > 0 ? 0 : into[i]) + (alive ? value : Double.NEGATIVE_INFINITY);
                for (int j = 0; gradient != null && j < x.length; j++)
                    gradient.set(i, first + j, alive ? slope[j] * inverseScales[first + j] : 0);
            }
        }
    }
}
