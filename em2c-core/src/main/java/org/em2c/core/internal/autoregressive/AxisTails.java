package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.List;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * Gives a Laplace approximation the heavy tails that the target has along its axes. In many dimensions its own draws
 * would not show them, since nearly every draw of the target is far out along some axis.
 */
final class AxisTails {
    /** In fewer dimensions the draws do show them. */
    private static final int FEWEST_COORDINATES = 6;

    /** The distances from the mode at which each axis is measured, in standard deviations. */
    private static final double[] DISTANCES = {1, 2.5, 8};

    /**
     * The axes are measured if, that far out along all at once, the density drops by less than this share of a
     * normal's.
     */
    private static final double TEST_DISTANCE = 2.5, HEAVY = 0.6;

    /** The tails and the log scales that are tried: so many of each, from 0 and up to the most. */
    private static final int GRID = 20;

    private static final double LARGEST_LOG_SCALE = 0.7;

    private AxisTails() {}

    /** Returns a plain Gaussian with tails, or as it is if the target has none or if the evaluations do not suffice. */
    static AutoregressiveGaussian measured(AutoregressiveGaussian plain, BudgetedDensity target, RandomStream random) {
        int d = plain.dimension();
        if (d < FEWEST_COORDINATES || target.left() < 3 + 2L * DISTANCES.length * d) return plain;
        double top = target.logDensity(plain.frame().mean());
        double[] direction = new double[d];
        random.normals(direction);
        double usual = square(TEST_DISTANCE) * VectorOps.dot(direction, direction) / 2;
        if (!(top - meanOfBothSides(plain, target, VectorOps.scaled(direction, 0, TEST_DISTANCE)) < HEAVY * usual))
            return plain;
        List<ConditionalGaussian> laws = new ArrayList<>();
        for (ConditionalGaussian law : plain.conditionals()) {
            double[] drops = new double[DISTANCES.length];
            for (int k = 0; k < drops.length; k++) {
                double[] latent = new double[d];
                latent[laws.size()] = DISTANCES[k];
                drops[k] = top - meanOfBothSides(plain, target, latent);
            }
            // Where the density rises again there is another mode, and no tail.
            laws.add(drops[0] > 0 && drops[1] > drops[0] && drops[2] > drops[1] ? fitted(law, drops) : law);
        }
        return new AutoregressiveGaussian(plain.frame(), laws);
    }

    private static double meanOfBothSides(AutoregressiveGaussian plain, BudgetedDensity target, double[] latent) {
        Points ends = Rows.points(plain.fromLatent(Rows.of(Points.of(latent, VectorOps.scaled(latent, 0, -1))))
                .rows());
        return VectorOps.sum(target.logDensities(ends.point(0), ends.point(1))) / 2;
    }

    /** Returns the law whose own drops have the least relative errors. */
    private static ConditionalGaussian fitted(ConditionalGaussian law, double[] drops) {
        ConditionalGaussian best = law;
        double least = Double.POSITIVE_INFINITY;
        for (int cell = 0; cell < GRID * GRID; cell++) {
            int row = cell / GRID, column = cell % GRID;
            ResidualMap shape = new ResidualMap(0, ResidualMap.MOST_TAIL * row / (GRID - 1));
            double logScale = LARGEST_LOG_SCALE * column / (GRID - 1), error = 0;
            double[] residuals = VectorOps.scaled(DISTANCES, 0, exp(-logScale)), z = shape.invert(residuals);
            double[] slopes = shape.slopes(z, residuals);
            for (int k = 0; k < drops.length; k++) error += square(log((z[k] * z[k] / 2 + log(slopes[k])) / drops[k]));
            if (!(error < least)) continue;
            least = error;
            double constant = law.logScale().get(0).coefficient() + logScale;
            best = law.withShape(shape).withScale(List.of(new ConditionalGaussian.Term(constant, new int[0])), 0);
        }
        return best;
    }
}
