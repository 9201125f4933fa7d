package org.em2c.bench.internal.targets;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import org.em2c.api.ExactDraws;
import org.em2c.api.KnownLogZ;
import org.em2c.api.Limits;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.TargetProvider;
import org.jspecify.annotations.Nullable;

/** Neal's funnel: x₁ is N(0, 9), and given x₁ the other coordinates are normal with variance exp(x₁). */
public record Funnel(
        @Setting(help = "Number of coordinates.", byDefault = "10", min = 2, max = Limits.DIMENSION)
        int dimension) implements Analytic, ExactDraws, KnownLogZ {
    private static final double SD = 3;

    @Override
    public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
        double constant = -dimension * LOG_2PI / 2 - log(SD);
        for (int i = 0; i < points.size(); i++) {
            double v = points.get(i, 0);
            double precision = Math.min(exp(-v), Double.MAX_VALUE);
            double squares = 0;
            for (int j = 1; j < dimension; j++) squares += square(points.get(i, j));
            logDensity[i] = constant - (square(v / SD) + (dimension - 1) * v + precision * squares) / 2;
            if (gradient == null) continue;
            gradient.set(i, 0, (precision * squares - (dimension - 1)) / 2 - v / (SD * SD));
            for (int j = 1; j < dimension; j++) gradient.set(i, j, -precision * points.get(i, j));
        }
    }

    @Override
    public void draw(RandomStream random, Points into) {
        for (int i = 0; i < into.size(); i++) {
            into.set(i, 0, SD * random.normal());
            double sd = exp(into.get(i, 0) / 2);
            for (int j = 1; j < dimension; j++) into.set(i, j, sd * random.normal());
        }
    }

    @Override
    public double logZ() {
        return 0;
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("funnel", "Neal's funnel, whose first coordinate sets the scale of the others.", Funnel.class);
        }
    }
}
