package org.em2c.core.internal.modes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.Traits;
import org.em2c.core.Stages;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.junit.jupiter.api.Test;

class VariationalAscentTest {
    /**
     * The best Gaussian with independent coordinates is the target itself, whose scales are far from the first ones.
     */
    @Test
    void findsTheMeansAndScalesOfANormalTarget() {
        double[] mean = {2, -1, 0.5}, sd = {0.05, 1, 4};
        Density target = new Density() {
            @Override
            public Traits traits() {
                return new Traits(3, true, 3);
            }

            @Override
            public void logDensity(Points points, double[] into) {}

            @Override
            public void gradient(Points points, Points into) {
                for (int j = 0; j < 3; j++) into.set(0, j, (mean[j] - points.get(0, j)) / (sd[j] * sd[j]));
            }

            @Override
            public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
                gradient(points, gradient);
            }
        };
        BudgetedDensity density = new BudgetedDensity(target, VariationalAscent.COST);
        Whitening found = VariationalAscent.run(
                density,
                new Moments(new double[3], VectorOps.filled(3, 1)),
                Stages.of(1).random(0));
        assertThat(density.left()).isZero();
        for (int j = 0; j < 3; j++) {
            assertThat(found.mean()[j]).isCloseTo(mean[j], within(0.5 * sd[j]));
            assertThat(found.sd(j) / sd[j]).isBetween(0.5, 2.0);
        }
    }
}
