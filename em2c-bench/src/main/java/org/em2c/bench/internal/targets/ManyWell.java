package org.em2c.bench.internal.targets;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.sigmoid;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.em2c.api.ExactDraws;
import org.em2c.api.IndependentBlocks;
import org.em2c.api.InvalidInputException;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownModes;
import org.em2c.api.Limits;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.TargetProvider;
import org.jspecify.annotations.Nullable;

/** Many Well: log π is the sum over pairs (a, b) of −a⁴ + 6a² + a/2 − b²/2. */
public record ManyWell(
        @Setting(
                help = "Number of coordinates, which is even. Each pair has two wells.",
                byDefault = "32",
                min = 2,
                max = Limits.DIMENSION)
        int dimension)
        implements Analytic, ExactDraws, KnownLogZ, KnownModes, IndependentBlocks {
    private static final double ROOT_3 = Math.sqrt(3);
    private static final double REACH = 4;

    /** Refuses an odd dimension. */
    public ManyWell {
        if (dimension % 2 != 0) throw new InvalidInputException("dimension", "must be even, not " + dimension);
    }

    @Override
    public int blockSize() {
        return 2;
    }

    @Override
    public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
        Arrays.fill(logDensity, 0, points.size(), 0);
        for (int j = 0; j < dimension; j += 2) {
            for (int i = 0; i < points.size(); i++) logDensity[i] += pair(points, i, j);
            for (int i = 0; gradient != null && i < points.size(); i++) {
                double a = points.get(i, j);
                gradient.set(i, j, a * (12 - 4 * a * a) + 0.5);
                gradient.set(i, j + 1, -points.get(i, j + 1));
            }
        }
    }

    @Override
    public void blockLogDensities(Points points, Points into) {
        for (int j = 0; j < dimension; j += 2) {
            for (int i = 0; i < points.size(); i++) into.set(i, j / 2, pair(points, i, j));
        }
    }

    @Override
    public void draw(RandomStream random, Points into) {
        for (int j = 0; j < dimension; j++) {
            for (int i = 0; i < into.size(); i++) into.set(i, j, j % 2 == 0 ? drawWell(random) : random.normal());
        }
    }

    @Override
    public double logZ() {
        return dimension / 2.0 * (Quadrature.logIntegral(ManyWell::well, -REACH, REACH) + LOG_2PI / 2);
    }

    @Override
    public double[] modeMasses() {
        double right = sigmoid(
                Quadrature.logIntegral(ManyWell::well, 0, REACH) - Quadrature.logIntegral(ManyWell::well, -REACH, 0));
        return IntStream.range(0, dimension)
                .mapToDouble(mode -> mode % 2 == 0 ? 1 - right : right)
                .toArray();
    }

    @Override
    public double[] modeShares(Points points) {
        return Shares.bySign(points, dimension / 2, 2);
    }

    private static double pair(Points points, int i, int j) {
        return well(points.get(i, j)) - square(points.get(i, j + 1)) / 2;
    }

    private static double well(double a) {
        return a * (a * (6 - a * a) + 0.5);
    }

    /** Rejection from a normal on each side, since (a² − 3)² ≥ 3(|a| − √3)². */
    private static double drawWell(RandomStream random) {
        while (true) {
            double side = random.uniform() < sigmoid(ROOT_3) ? 1 : -1;
            double a = side * ROOT_3 + 1.0 / 12 + random.normal() / Math.sqrt(6);
            if (side * a > 0 && log(random.uniform()) < 3 * square(side * a - ROOT_3) - square(a * a - 3)) return a;
        }
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("many-well", "A product of double wells: 65,536 modes in 32 dimensions.", ManyWell.class);
        }
    }
}
