package org.em2c.kernels;

import static org.em2c.core.toolkit.PortableMath.log;
import static org.em2c.core.toolkit.PortableMath.square;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.em2c.api.Cost;
import org.em2c.api.Kernel;
import org.em2c.api.KernelProvider;
import org.em2c.api.Limits;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.SamplingException;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.core.toolkit.Metropolis;
import org.em2c.core.toolkit.Weights;

/**
 * An affine-invariant ensemble move. The walkers are split in two at random, and each half in turn moves by the other:
 * by the stretch move of Goodman and Weare (2010), or by the differential evolution of ter Braak (2006).
 *
 * @param scale a: a stretch lies between 1/a and a
 * @param differential the share of proposals that are by differential evolution
 * @param steps steps of every walker in one move
 */
public record Stretch(
        @Setting(help = "A stretch lies between 1/scale and scale.", byDefault = "2", above = 1)
        double scale,

        @Setting(
                help = "Share of the proposals that are by differential evolution. 0 is the plain stretch move.",
                byDefault = "0.5",
                min = 0,
                max = 1)
        double differential,

        @Setting(help = "Steps in one move.", byDefault = "1", min = 1, max = Limits.STEPS)
        int steps)
        implements Kernel {
    /** The share of differential proposals that take the whole difference, which leads from one mode to another. */
    private static final double JUMPS = 0.1;

    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        int size = particles.size();
        if (size < fewestWalkers(particles.target().traits()))
            throw new SamplingException("stretch needs at least "
                    + fewestWalkers(particles.target().traits()) + " walkers at once, and got " + size);
        particles.evaluate(carries());
        double acceptance = 0;
        for (int step = 0; step < steps; step++) {
            int[] order = Weights.shuffled(IntStream.range(0, size).toArray(), random);
            int[] first = Arrays.copyOfRange(order, 0, size / 2);
            int[] second = Arrays.copyOfRange(order, size / 2, size);
            acceptance += moveHalf(particles, first, second, random) + moveHalf(particles, second, first, random);
        }
        return acceptance / steps / size;
    }

    /** Returns the sum of the probabilities of acceptance. */
    private double moveHalf(Particles particles, int[] moving, int[] others, RandomStream random) {
        Points all = particles.points();
        int d = all.dimension();
        Particles half = particles.select(moving);
        Points proposals = new Points(d, moving.length);
        double[] logCorrections = new double[moving.length];
        for (int k = 0; k < moving.length; k++) {
            int pick = random.index(others.length);
            // Both moves are x + factor × (from − to).
            int from = moving[k];
            double factor;
            if (random.uniform() < differential) {
                from = others[(pick + 1 + random.index(others.length - 1)) % others.length];
                // 2.38/√(2d) is best for a normal. Its jitter keeps the walkers off a lattice.
                factor = random.uniform() < JUMPS ? 1 : 2.38 / Math.sqrt(2 * d) * (0.5 + random.uniform());
            } else {
                double stretch = square((scale - 1) * random.uniform() + 1) / scale;
                logCorrections[k] = (d - 1) * log(stretch);
                factor = stretch - 1;
            }
            for (int j = 0; j < d; j++)
                proposals.set(k, j, all.get(moving[k], j) + factor * (all.get(from, j) - all.get(others[pick], j)));
        }
        double rate = Metropolis.step(half, half.at(proposals), logCorrections, random)
                .rate();
        particles.replace(moving, half);
        return rate * moving.length;
    }

    /** Returns 2(d + 1), so that each half spans the space. */
    @Override
    public int fewestWalkers(Traits target) {
        return 2 * (target.dimension() + 1);
    }

    @Override
    public Cost cost() {
        return new Cost(1, 0);
    }

    @Override
    public boolean hasFixedCost() {
        return true;
    }

    @Override
    public boolean isInvariant() {
        return true;
    }

    /** Registers the kernel. */
    public static final class Plugin extends KernelProvider {
        /** Called by the service loader. */
        public Plugin() {
            super(
                    "stretch",
                    "The affine-invariant stretch move of an ensemble, mixed with differential evolution.",
                    Stretch.class);
        }
    }
}
