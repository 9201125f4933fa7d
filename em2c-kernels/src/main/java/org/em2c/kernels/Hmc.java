package org.em2c.kernels;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Set;
import org.em2c.api.Cost;
import org.em2c.api.KernelProvider;
import org.em2c.api.Limits;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Quantity;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.em2c.core.internal.numerics.Metropolis;
import org.jspecify.annotations.Nullable;

/**
 * Hamiltonian Monte Carlo with unit masses: draw a momentum, take leapfrog steps, and accept by the change in energy.
 * Each trajectory scales its step by a uniform factor near 1, so that none keeps coming back to where it began.
 *
 * @param stepSize the mean length of a leapfrog step, or null to adapt it
 * @param steps trajectories in one move
 * @param leapfrogs leapfrog steps in one trajectory
 */
public record Hmc(
        @Setting(help = "Mean length of a leapfrog step. Adapted if not given.", above = 0) @Nullable
        Double stepSize,

        @Setting(help = "Trajectories in one move.", byDefault = "1", min = 1, max = Limits.STEPS)
        int steps,

        @Setting(help = "Leapfrog steps in one trajectory.", byDefault = "8", min = 1, max = Limits.STEPS)
        int leapfrogs)
        implements Tunable {
    private static final double JITTER = 0.5;

    /**
     * A trajectory is rejected, before it can overflow, if a step changes a momentum by more than this. The rule reads
     * the same backwards, so the kernel stays exact.
     */
    private static final double LARGEST_KICK = 1e6;

    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        double mean = requireNonNull(stepSize, "hmc has no step size yet");
        Set<Quantity> both = carries();
        particles.evaluate(both);
        int size = particles.size();
        Points momentum = new Points(particles.points().dimension(), size);
        Points gradient = new Points(momentum.dimension(), size);
        double[] length = new double[size];
        double[] logRatio = new double[size];
        boolean[] accepted = new boolean[size];
        double acceptance = 0;
        for (int step = 0; step < steps; step++) {
            for (int i = 0; i < size; i++) length[i] = mean * (1 + JITTER * (2 * random.uniform() - 1));
            random.normals(momentum.values());
            Arrays.fill(logRatio, 0);
            Metropolis.addSquaredNorms(momentum, 0.5, logRatio);
            Particles proposed = particles.at(particles.points().copy());
            for (int leap = 0; leap < leapfrogs; leap++) {
                if (leap > 0) particles.target().gradient(proposed.points(), gradient);
                kick(
                        momentum.values(),
                        (leap > 0 ? gradient : particles.gradient()).values(),
                        length,
                        leap > 0 ? 1 : 0.5);
                drift(proposed.points().values(), momentum.values(), length);
            }
            proposed.evaluate(both);
            kick(momentum.values(), proposed.gradient().values(), length, 0.5);
            Metropolis.addSquaredNorms(momentum, -0.5, logRatio);
            double[] after = proposed.logDensity();
            double[] before = particles.logDensity();
            for (int i = 0; i < size; i++)
                logRatio[i] = length[i] > 0 ? logRatio[i] + (after[i] - before[i]) : Double.NaN;
            acceptance += Metropolis.decide(logRatio, random, accepted);
            particles.accept(proposed, accepted);
        }
        return acceptance / steps / size;
    }

    /** Stops a trajectory that runs away, by setting its step length to zero. */
    private static void kick(double[] momentum, double[] gradient, double[] length, double share) {
        for (int row = 0; row < momentum.length; row += length.length) {
            for (int i = 0; i < length.length; i++) {
                double change = length[i] * gradient[row + i];
                if (Math.abs(change) < LARGEST_KICK) momentum[row + i] += share * change;
                else length[i] = 0;
            }
        }
    }

    private static void drift(double[] x, double[] momentum, double[] length) {
        for (int row = 0; row < x.length; row += length.length) {
            for (int i = 0; i < length.length; i++) x[row + i] += length[i] * momentum[row + i];
        }
    }

    @Override
    public Cost cost() {
        return new Cost(1, leapfrogs);
    }

    @Override
    public boolean isInvariant() {
        return true;
    }

    @Override
    public Hmc withStepSize(double stepSize) {
        return new Hmc(stepSize, steps, leapfrogs);
    }

    @Override
    public double targetAcceptance(Traits target) {
        return 0.75;
    }

    @Override
    public double firstStepSize(double scale, Traits target) {
        return scale / Math.sqrt(Math.sqrt(target.dimension()));
    }

    /** Registers the kernel. */
    public static final class Plugin extends KernelProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("hmc", "Hamiltonian Monte Carlo with a jittered step.", Hmc.class);
        }
    }
}
