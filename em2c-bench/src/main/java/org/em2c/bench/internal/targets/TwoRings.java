package org.em2c.bench.internal.targets;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import org.em2c.api.ExactDraws;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownModes;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Start;
import org.em2c.api.TargetProvider;
import org.jspecify.annotations.Nullable;

/** Two Rings: π = Σ exp(−(‖x‖ − k)²/(2σ²))/‖x‖ over k = 1 and 4, with σ = 0.1. The pole at the origin is left out. */
public record TwoRings() implements Analytic, ExactDraws, KnownLogZ, KnownModes {
    private static final double INNER = 1;
    private static final double OUTER = 4;
    private static final double SD = 0.1;
    private static final double PRECISION = 100;

    @Override
    public int dimension() {
        return 2;
    }

    @Override
    public Start start() {
        return Start.normal(0, 0.2);
    }

    @Override
    public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
        for (int i = 0; i < points.size(); i++) {
            double r = radius(points, i);
            double near = r < (INNER + OUTER) / 2 ? INNER : OUTER;
            double far = INNER + OUTER - near;
            double ratio = exp(PRECISION * (far - near) * (r - (INNER + OUTER) / 2));
            logDensity[i] = r == 0 ? Double.NEGATIVE_INFINITY : log((1 + ratio) / r) - PRECISION / 2 * square(r - near);
            if (gradient == null) continue;
            double pull = r == 0 ? 0 : (PRECISION * ((near + ratio * far) / (1 + ratio) - r) - 1 / r) / r;
            gradient.set(i, 0, pull * points.get(i, 0));
            gradient.set(i, 1, pull * points.get(i, 1));
        }
    }

    /** In polar coordinates the factor 1/‖x‖ cancels, and the radius is a mixture of two normals. */
    @Override
    public void draw(RandomStream random, Points into) {
        for (int i = 0; i < into.size(); ) {
            double r = (random.index(2) == 0 ? INNER : OUTER) + SD * random.normal();
            double x = random.normal();
            double y = random.normal();
            double length = Math.sqrt(x * x + y * y);
            if (r <= 0 || length == 0) continue;
            into.set(i, 0, r * x / length);
            into.set(i++, 1, r * y / length);
        }
    }

    @Override
    public double logZ() {
        return log(2 * SD) + 1.5 * LOG_2PI;
    }

    @Override
    public double[] modeMasses() {
        return new double[] {0.5, 0.5};
    }

    @Override
    public double[] modeShares(Points points) {
        return Shares.of(points, 2, i -> radius(points, i) < (INNER + OUTER) / 2 ? 0 : 1);
    }

    private static double radius(Points points, int i) {
        return Math.sqrt(square(points.get(i, 0)) + square(points.get(i, 1)));
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("two-rings", "Two thin concentric rings of equal mass in the plane.", TwoRings.class);
        }
    }
}
