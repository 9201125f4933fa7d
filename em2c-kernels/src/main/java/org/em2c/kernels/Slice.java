package org.em2c.kernels;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.toolkit.PortableMath.log;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.em2c.api.Cost;
import org.em2c.api.KernelProvider;
import org.em2c.api.Limits;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Preconditioned;
import org.em2c.api.Preconditioning;
import org.em2c.api.Quantity;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.jspecify.annotations.Nullable;

/**
 * Slice sampling along a random direction, by the stepping out and shrinkage of Neal (2003). All particles of a batch
 * are evaluated together. Its acceptance is the share of stepping out among the changes to the intervals, which is one
 * half at the cheapest width (Karamanis and Beutler, 2021).
 *
 * @param stepSize the width of the first interval, or null to adapt it
 * @param steps directions in one move
 * @param metric the metric to learn
 */
public record Slice(
        @Setting(help = "Width of the first interval, under the metric. Adapted if not given.", above = 0) @Nullable
        Double stepSize,

        @Setting(help = "Directions in one move.", byDefault = "1", min = 1, max = Limits.STEPS)
        int steps,

        @Setting(help = "The metric to learn.", byDefault = "auto")
        Preconditioning metric)
        implements Tunable, Preconditioned {
    /** The longest interval, in widths. More helps in heavy tails, and costs more where the width is far too small. */
    private static final int MOST_WIDTHS = 32;

    /** A particle stays where it is after so many misses. The way back has as many, so the kernel stays exact. */
    private static final int MOST_SHRINKS = 100;

    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        double width = requireNonNull(stepSize, "slice has no step size yet");
        double widened = 0;
        double shrunk = 0;
        for (int step = 0; step < steps; step++) {
            Lines lines = new Lines(particles, width, random);
            int[] left = new int[particles.size()];
            Arrays.setAll(left, i -> random.index(MOST_WIDTHS));
            int[] right =
                    Arrays.stream(left).map(count -> MOST_WIDTHS - 1 - count).toArray();
            widened += lines.stepOut(lines.lower, left, -1) + lines.stepOut(lines.upper, right, 1);
            shrunk += lines.shrink(random);
        }
        return widened + shrunk == 0 ? targetAcceptance(particles.target().traits()) : widened / (widened + shrunk);
    }

    /** A line through each particle, a level under its density, and an interval in units of the width. */
    private static final class Lines {
        private final Particles particles;
        private final Points directions;
        private final double[] levels;
        private final double[] lower;
        private final double[] upper;

        Lines(Particles particles, double width, RandomStream random) {
            this.particles = particles;
            int size = particles.size();
            directions = Sphere.draw(particles.points().dimension(), size, width, random);
            levels = new double[size];
            lower = new double[size];
            upper = new double[size];
            for (int i = 0; i < size; i++) {
                levels[i] = log(random.uniform());
                lower[i] = -random.uniform();
                upper[i] = lower[i] + 1;
            }
        }

        /** Moves one end of each interval out of the slice, as far as its allowance goes. Returns the steps taken. */
        int stepOut(double[] ends, int[] allowed, int sign) {
            int taken = 0;
            int[] open =
                    IntStream.range(0, ends.length).filter(i -> allowed[i] > 0).toArray();
            while (open.length > 0) {
                double[] logDensity = at(open, ends).logDensity();
                int count = 0;
                for (int k = 0; k < open.length; k++) {
                    int i = open[k];
                    if (!isInside(i, logDensity[k])) continue;
                    ends[i] += sign;
                    taken++;
                    if (--allowed[i] > 0) open[count++] = i;
                }
                open = Arrays.copyOf(open, count);
            }
            return taken;
        }

        /** Moves each particle to a uniform point of its slice, and returns the number of misses. */
        int shrink(RandomStream random) {
            int misses = 0;
            int[] open = IntStream.range(0, levels.length).toArray();
            double[] offsets = new double[levels.length];
            for (int round = 0; round < MOST_SHRINKS && open.length > 0; round++) {
                for (int i : open) offsets[i] = lower[i] + (upper[i] - lower[i]) * random.uniform();
                Particles tried = at(open, offsets);
                int[] asked = open;
                int[] hits = IntStream.range(0, open.length)
                        .filter(k -> isInside(asked[k], tried.logDensity()[k]))
                        .toArray();
                open = IntStream.range(0, open.length)
                        .filter(k -> !isInside(asked[k], tried.logDensity()[k]))
                        .map(k -> asked[k])
                        .toArray();
                for (int i : open) (offsets[i] < 0 ? lower : upper)[i] = offsets[i];
                misses += open.length;
                for (int k : hits) {
                    particles.points().setPoint(asked[k], tried.points().point(k));
                    particles.logDensity()[asked[k]] = tried.logDensity()[k];
                }
            }
            Points logDensities = Points.wrap(1, particles.logDensity());
            particles.forget();
            particles.remember(Quantity.DENSITY, logDensities);
            return misses;
        }

        /** The level is kept as a difference, which a log density far from zero would round away. */
        private boolean isInside(int i, double logDensity) {
            return logDensity - particles.logDensity()[i] > levels[i];
        }

        private Particles at(int[] indices, double[] offsets) {
            Points points = particles.points().select(indices);
            for (int j = 0; j < points.dimension(); j++) {
                for (int k = 0; k < indices.length; k++)
                    points.set(k, j, points.get(k, j) + offsets[indices[k]] * directions.get(indices[k], j));
            }
            return particles.at(points);
        }
    }

    @Override
    public Cost cost() {
        return new Cost(MOST_WIDTHS - 1 + MOST_SHRINKS, 0);
    }

    @Override
    public boolean isInvariant() {
        return true;
    }

    @Override
    public Slice withStepSize(double stepSize) {
        return new Slice(stepSize, steps, metric);
    }

    @Override
    public double targetAcceptance(Traits target) {
        return 0.5;
    }

    /** Returns about the width of a slice of a normal. */
    @Override
    public double firstStepSize(double scale, Traits target) {
        return 3 * scale;
    }

    /** Registers the kernel. */
    public static final class Plugin extends KernelProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("slice", "Slice sampling along random directions, with stepping out and shrinkage.", Slice.class);
        }
    }
}
