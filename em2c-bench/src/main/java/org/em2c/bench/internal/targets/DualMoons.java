package org.em2c.bench.internal.targets;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;
import static org.em2c.core.internal.numerics.Elementary.sigmoid;
import static org.em2c.core.internal.numerics.Elementary.softplus;
import static org.em2c.core.internal.numerics.Elementary.square;

import org.em2c.api.ExactDraws;
import org.em2c.api.InvalidInputException;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownModes;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.api.TargetProvider;
import org.em2c.api.TargetSource;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/** Dual Moons: log π = log(1 + exp(4 sign x₁/a)) − (‖x‖ − radius)²/b − (x₁ − 2)²/(2a), with a = 0.09 and b = 0.08. */
public record DualMoons(
        @Setting(
                help = "Radius of the ring. The paper prints 1; its numbers fit 2.",
                byDefault = "2",
                min = 0,
                max = 10)
        double radius,

        @Setting(
                help = "Sign of the exponent 4x₁/a: -1 for two moons, or 1 as the paper prints it, which leaves one.",
                byDefault = "-1",
                min = -1,
                max = 1)
        int sign)
        implements TargetSource {
    private static final double A = 0.09;
    private static final double B = 0.08;
    private static final double CELL = 0.05;

    /** Refuses a sign of 0. */
    public DualMoons {
        if (sign == 0) throw new InvalidInputException("sign", "must be -1 or 1");
    }

    @Override
    public Target open() {
        return new Moons(new Shape(radius, 4 * sign / A));
    }

    private record Shape(double radius, double tilt) implements Tiling.Surface {
        @Override
        public double at(double x, double y) {
            return softplus(tilt * x) - square(Math.sqrt(x * x + y * y) - radius) / B - square(x - 2) / (2 * A);
        }

        /** The factor in x₁ is a sum of two bumps. Each of them, and the ring, is taken where it is highest. */
        @Override
        public double ceiling(double x, double y, double side) {
            double first = clamp(2, x, x + side);
            double second = clamp(secondCentre(), x, x + side);
            double inner = Math.sqrt(square(clamp(0, x, x + side)) + y * y);
            double outer = Math.sqrt(Math.max(x * x, square(x + side)) + square(y + side));
            return logAddExp(-square(first - 2) / (2 * A), tilt * second - square(second - 2) / (2 * A))
                    - square(clamp(radius, inner, outer) - radius) / B;
        }

        double secondCentre() {
            return 2 + A * tilt;
        }
    }

    private static final class Moons implements Analytic, ExactDraws, KnownLogZ, KnownModes {
        private final Shape shape;
        /** The upper half of the plane, out to ten standard deviations from either bump and from the ring. */
        private final Tiling upper;

        private final int half;

        Moons(Shape shape) {
            this.shape = shape;
            half = (int) Math.ceil((Math.abs(shape.secondCentre()) + 3) / CELL);
            upper = new Tiling(shape, -half * CELL, CELL, 2 * half, (int) Math.ceil((shape.radius + 2) / CELL));
        }

        @Override
        public int dimension() {
            return 2;
        }

        @Override
        public Start start() {
            return Start.normal(1, 0.2);
        }

        @Override
        public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
            for (int i = 0; i < points.size(); i++) {
                double x = points.get(i, 0);
                double y = points.get(i, 1);
                logDensity[i] = shape.at(x, y);
                if (gradient == null) continue;
                double r = Math.sqrt(x * x + y * y);
                double pull = r == 0 ? 0 : -2 * (r - shape.radius) / (B * r);
                gradient.set(i, 0, pull * x + shape.tilt * sigmoid(shape.tilt * x) - (x - 2) / A);
                gradient.set(i, 1, pull * y);
            }
        }

        @Override
        public void draw(RandomStream random, Points into) {
            upper.draw(random, into);
            for (int i = 0; i < into.size(); i++) into.set(i, 1, into.get(i, 1) * (2 * random.index(2) - 1));
        }

        @Override
        public double logZ() {
            return log(2) + upper.logIntegral(0, 2 * half);
        }

        @Override
        public double[] modeMasses() {
            return Weights.normalised(new double[] {upper.logIntegral(0, half), upper.logIntegral(half, 2 * half)}, 1);
        }

        @Override
        public double[] modeShares(Points points) {
            return Shares.bySign(points, 1, 1);
        }
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("dual-moons", "Two arcs of a ring in the plane.", DualMoons.class);
        }
    }
}
