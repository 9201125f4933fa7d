package org.em2c.bench.internal.targets;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.log1p;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;
import static org.em2c.core.internal.numerics.Elementary.sigmoid;
import static org.em2c.core.internal.numerics.Elementary.square;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.stream.DoubleStream;
import org.em2c.api.Bounded;
import org.em2c.api.ExactDraws;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownModes;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.TargetProvider;
import org.jspecify.annotations.Nullable;

/** Gaussian shells: the sum of N(‖x − c‖; 2, 0.1²) over c = (±3.5, 0, …), with a uniform prior on [−6, 6]ᵈ. */
public record Shells(
        @Setting(help = "Number of coordinates.", byDefault = "10", min = 2, max = 100)
        int dimension) implements Analytic, Bounded, ExactDraws, KnownLogZ, KnownModes {
    private static final double CENTRE = 3.5;
    private static final double RADIUS = 2;
    private static final double SD = 0.1;
    private static final double BOUND = 6;

    @Override
    public double[] lower() {
        return DoubleStream.generate(() -> -BOUND).limit(dimension).toArray();
    }

    @Override
    public double[] upper() {
        return DoubleStream.generate(() -> BOUND).limit(dimension).toArray();
    }

    @Override
    public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
        double constant = logConstant();
        for (int i = 0; i < points.size(); i++) {
            double x = points.get(i, 0);
            double across = 0;
            for (int j = 1; j < dimension; j++) across += square(points.get(i, j));
            double left = Math.sqrt(square(x + CENTRE) + across);
            double right = Math.sqrt(square(x - CENTRE) + across);
            logDensity[i] = constant + logAddExp(shell(left), shell(right));
            if (gradient == null) continue;
            double leftPull = sigmoid(shell(left) - shell(right)) * pull(left);
            double rightPull = sigmoid(shell(right) - shell(left)) * pull(right);
            gradient.set(i, 0, leftPull * (x + CENTRE) + rightPull * (x - CENTRE));
            for (int j = 1; j < dimension; j++) gradient.set(i, j, (leftPull + rightPull) * points.get(i, j));
        }
    }

    /** The radius is drawn by rejection, under the tangent to (d − 1) log r at its mode. */
    @Override
    public void draw(RandomStream random, Points into) {
        double mode = RADIUS / 2 + Math.sqrt(RADIUS * RADIUS / 4 + (dimension - 1) * SD * SD);
        double[] point = new double[dimension];
        for (int i = 0; i < into.size(); ) {
            double excess = SD * random.normal() / mode;
            if (excess <= -1 || log(random.uniform()) > (dimension - 1) * (log1p(excess) - excess)) continue;
            random.normals(point);
            double scale = mode * (1 + excess) / Math.sqrt(LANES.dot(point, 0, point, 0, dimension));
            for (int j = 0; j < dimension; j++) point[j] *= scale;
            point[0] += random.index(2) == 0 ? -CENTRE : CENTRE;
            boolean inside = true;
            for (double value : point) inside &= Math.abs(value) < BOUND;
            if (inside) into.setPoint(i++, point);
        }
    }

    /** Integrates over all space. The box cuts off less than 1e-7 of the mass. */
    @Override
    public double logZ() {
        double logSphere = dimension % 2 == 0 ? LOG_2PI : log(2);
        for (int d = dimension; d > 2; d -= 2) logSphere += LOG_2PI - log(d - 2);
        return log(2)
                + logConstant()
                + logSphere
                + Quadrature.logIntegral(r -> (dimension - 1) * log(r) + shell(r), 0, 2 * RADIUS);
    }

    @Override
    public double[] modeMasses() {
        return new double[] {0.5, 0.5};
    }

    @Override
    public double[] modeShares(Points points) {
        return Shares.bySign(points, 1, dimension);
    }

    private double logConstant() {
        return -LOG_2PI / 2 - log(SD) - dimension * log(2 * BOUND);
    }

    private static double shell(double r) {
        return -square((r - RADIUS) / SD) / 2;
    }

    private static double pull(double r) {
        return r == 0 ? 0 : (RADIUS - r) / (SD * SD * r);
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("shells", "Two thin spherical shells in a box.", Shells.class);
        }
    }
}
