package org.em2c.bench.internal.targets;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.stream.IntStream;
import org.em2c.api.Bounded;
import org.em2c.api.ExactDraws;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownModes;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Target;
import org.em2c.api.TargetProvider;
import org.em2c.api.TargetSource;
import org.jspecify.annotations.Nullable;

/** The eggbox: a log likelihood of (2 + cos(x/2) cos(y/2))⁵, with a uniform prior on [0, 10π]². */
public record Eggbox() implements TargetSource {
    /** The box is five by five mirror images of a square with this side. */
    private static final double PERIOD = 2 * Math.PI;

    private static final int IMAGES = 5;
    private static final int CELLS = 100;
    private static final double LOG_PRIOR = -2 * log(IMAGES * PERIOD);

    @Override
    public Target open() {
        return new Box(new Tiling(new Shape(), 0, PERIOD / CELLS, CELLS, CELLS));
    }

    private static double height(double cosines) {
        return square(square(2 + cosines)) * (2 + cosines) + LOG_PRIOR;
    }

    private record Shape() implements Tiling.Surface {
        @Override
        public double at(double x, double y) {
            return height(StrictMath.cos(x / 2) * StrictMath.cos(y / 2));
        }

        /** Both cosines are monotone on the first square, so the highest point of a cell is a corner. */
        @Override
        public double ceiling(double x, double y, double side) {
            return Math.max(Math.max(at(x, y), at(x + side, y)), Math.max(at(x, y + side), at(x + side, y + side)));
        }
    }

    private record Box(Tiling first) implements Analytic, Bounded, ExactDraws, KnownLogZ, KnownModes {
        /** Peaks stand at 2π(m, n) for m and n from 0 to 5 with an even sum: three for each m. */
        private static final int PEAKS = 18;

        @Override
        public int dimension() {
            return 2;
        }

        @Override
        public double[] lower() {
            return new double[2];
        }

        @Override
        public double[] upper() {
            return new double[] {IMAGES * PERIOD, IMAGES * PERIOD};
        }

        @Override
        public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
            for (int i = 0; i < points.size(); i++) {
                double u = points.get(i, 0) / 2;
                double v = points.get(i, 1) / 2;
                double cosU = StrictMath.cos(u);
                double cosV = StrictMath.cos(v);
                logDensity[i] = height(cosU * cosV);
                if (gradient == null) continue;
                double factor = -2.5 * square(square(2 + cosU * cosV));
                gradient.set(i, 0, factor * StrictMath.sin(u) * cosV);
                gradient.set(i, 1, factor * cosU * StrictMath.sin(v));
            }
        }

        @Override
        public void draw(RandomStream random, Points into) {
            first.draw(random, into);
            double[] values = into.values();
            for (int k = 0; k < values.length; k++) {
                int image = random.index(IMAGES);
                values[k] = image * PERIOD + (image % 2 == 0 ? values[k] : PERIOD - values[k]);
            }
        }

        @Override
        public double logZ() {
            return 2 * log(IMAGES) + first.logIntegral(0, CELLS);
        }

        /** An edge of the box cuts a peak in half. */
        @Override
        public double[] modeMasses() {
            return IntStream.range(0, PEAKS)
                    .mapToDouble(peak -> (column(peak) % IMAGES == 0 ? 0.5 : 1)
                            * (row(peak) % IMAGES == 0 ? 0.5 : 1)
                            * 2
                            / (IMAGES * IMAGES))
                    .toArray();
        }

        @Override
        public double[] modeShares(Points points) {
            return Shares.of(points, PEAKS, i -> {
                int nearest = 0;
                for (int peak = 1; peak < PEAKS; peak++) {
                    if (distance(points, i, peak) < distance(points, i, nearest)) nearest = peak;
                }
                return nearest;
            });
        }

        private static double distance(Points points, int i, int peak) {
            return square(points.get(i, 0) - column(peak) * PERIOD) + square(points.get(i, 1) - row(peak) * PERIOD);
        }

        private static int column(int peak) {
            return peak / 3;
        }

        private static int row(int peak) {
            return 2 * (peak % 3) + column(peak) % 2;
        }
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("eggbox", "Eighteen narrow peaks in a box in the plane.", Eggbox.class);
        }
    }
}
