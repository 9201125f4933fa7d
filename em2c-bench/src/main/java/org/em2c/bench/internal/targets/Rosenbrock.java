package org.em2c.bench.internal.targets;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import org.em2c.api.ExactDraws;
import org.em2c.api.InvalidInputException;
import org.em2c.api.KnownLogZ;
import org.em2c.api.Limits;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Start;
import org.em2c.api.TargetProvider;
import org.jspecify.annotations.Nullable;

/**
 * Rosenbrock's valley: a log likelihood of −10(a² − b)² − (a − 1)² for each pair (a, b), with the prior N(0, 9I). It
 * does not declare its blocks, so samplers must treat it as a whole.
 */
public record Rosenbrock(
        @Setting(help = "Number of coordinates, which is even.", byDefault = "10", min = 2, max = Limits.DIMENSION)
        int dimension)
        implements Analytic, ExactDraws, KnownLogZ {
    private static final double PRIOR_VARIANCE = 9;
    private static final double VALLEY_PRECISION = 20;

    /** Refuses an odd dimension. */
    public Rosenbrock {
        if (dimension % 2 != 0) throw new InvalidInputException("dimension", "must be even, not " + dimension);
    }

    @Override
    public Start start() {
        return Start.normal(0, Math.sqrt(PRIOR_VARIANCE));
    }

    @Override
    public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
        Arrays.fill(logDensity, 0, points.size(), logPriorPeak());
        for (int j = 0; j < dimension; j += 2) {
            for (int i = 0; i < points.size(); i++) {
                double a = points.get(i, j);
                double b = points.get(i, j + 1);
                double gap = a * a - b;
                logDensity[i] -=
                        VALLEY_PRECISION / 2 * gap * gap + square(a - 1) + (a * a + b * b) * (0.5 / PRIOR_VARIANCE);
                if (gradient == null) continue;
                gradient.set(i, j, -2 * VALLEY_PRECISION * gap * a - 2 * (a - 1) - a / PRIOR_VARIANCE);
                gradient.set(i, j + 1, VALLEY_PRECISION * gap - b / PRIOR_VARIANCE);
            }
        }
    }

    /** Given a, b is normal. The marginal of a is a normal times exp({@link #valley}), and is drawn by rejection. */
    @Override
    public void draw(RandomStream random, Points into) {
        double precisionA = 2 + 1 / PRIOR_VARIANCE;
        double precisionB = VALLEY_PRECISION + 1 / PRIOR_VARIANCE;
        for (int j = 0; j < dimension; j += 2) {
            for (int i = 0; i < into.size(); ) {
                double a = 2 / precisionA + random.normal() / Math.sqrt(precisionA);
                if (log(random.uniform()) > valley(a)) continue;
                into.set(i, j, a);
                into.set(i++, j + 1, VALLEY_PRECISION * a * a / precisionB + random.normal() / Math.sqrt(precisionB));
            }
        }
    }

    @Override
    public double logZ() {
        double overB = (LOG_2PI - log(VALLEY_PRECISION + 1 / PRIOR_VARIANCE)) / 2;
        double overA = Quadrature.logIntegral(a -> valley(a) - square(a - 1) - a * a / (2 * PRIOR_VARIANCE), -7, 7);
        return logPriorPeak() + dimension / 2.0 * (overA + overB);
    }

    private double logPriorPeak() {
        return -dimension * (LOG_2PI + log(PRIOR_VARIANCE)) / 2;
    }

    /** What integrating b out adds to the log density of a, up to a constant. */
    private static double valley(double a) {
        return -square(a * a) / (2 * (PRIOR_VARIANCE + 1 / VALLEY_PRECISION));
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("rosenbrock", "Curved valleys in pairs of coordinates, under a normal prior.", Rosenbrock.class);
        }
    }
}
