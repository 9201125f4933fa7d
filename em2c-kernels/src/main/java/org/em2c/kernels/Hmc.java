package org.em2c.kernels;

import static java.util.Objects.requireNonNull;

import org.em2c.api.Cost;
import org.em2c.api.KernelProvider;
import org.em2c.api.Limits;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Preconditioned;
import org.em2c.api.Preconditioning;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.em2c.core.toolkit.Leapfrog;
import org.em2c.core.toolkit.PortableMath;
import org.jspecify.annotations.Nullable;

/**
 * Hamiltonian Monte Carlo: draw a momentum, take leapfrog steps, and accept by the change in energy. Each trajectory
 * scales its step by a uniform factor near 1, so that none keeps coming back to where it began.
 *
 * @param stepSize the mean length of a leapfrog step, or null to adapt it
 * @param steps trajectories in one move
 * @param leapfrogs leapfrog steps in one trajectory
 * @param shortShare the share of trajectories whose step is shortened, so that they can enter narrow regions
 * @param metric the metric to learn, or null to leave that to the sampler
 */
public record Hmc(
        @Setting(help = "Mean length of a leapfrog step. Adapted if not given.", above = 0) @Nullable
        Double stepSize,

        @Setting(help = "Trajectories in one move.", byDefault = "1", min = 1, max = Limits.STEPS)
        int steps,

        @Setting(help = "Leapfrog steps in one trajectory.", byDefault = "8", min = 1, max = Limits.STEPS)
        int leapfrogs,

        @Setting(
                help =
                        "Share of trajectories whose step is up to 16 times shorter, which lets them into narrow regions.",
                byDefault = "0",
                min = 0,
                max = 0.9)
        double shortShare,

        @Setting(help = "The metric to learn. If not given, the sampler chooses.") @Nullable
        Preconditioning metric)
        implements Tunable, Preconditioned {
    /** The most by which a trajectory's step differs from the mean one, as a share of it. */
    private static final double JITTER = 0.5;

    /** The least factor of a short step. Smaller ones reach narrower regions, and cross the others more slowly. */
    private static final double SHORTEST = 1.0 / 16;

    /** Makes the kernel, and leaves its metric to the sampler. */
    public Hmc(@Nullable Double stepSize, int steps, int leapfrogs) {
        this(stepSize, steps, leapfrogs, 0, null);
    }

    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        double mean = requireNonNull(stepSize, "hmc has no step size yet");
        particles.evaluate(carries());
        Points momenta = new Points(particles.points().dimension(), particles.size());
        double acceptance = 0;
        for (int step = 0; step < steps; step++) {
            double[] lengths = jittered(mean, particles.size(), random);
            for (int i = 0; shortShare > 0 && i < lengths.length; i++) {
                if (random.uniform() < shortShare) lengths[i] *= PortableMath.pow(SHORTEST, random.uniform());
            }
            random.normals(momenta.values());
            acceptance += Leapfrog.transition(particles, momenta, lengths, leapfrogs, random)
                    .rate();
        }
        return acceptance / steps;
    }

    /** Returns a step length for each trajectory. */
    static double[] jittered(double mean, int count, RandomStream random) {
        double[] lengths = new double[count];
        for (int i = 0; i < count; i++) lengths[i] = mean * (1 + JITTER * (2 * random.uniform() - 1));
        return lengths;
    }

    @Override
    public Cost cost() {
        return new Cost(1, leapfrogs);
    }

    @Override
    public boolean hasFixedCost() {
        return true;
    }

    @Override
    public boolean isInvariant() {
        return true;
    }

    @Override
    public Hmc withStepSize(double stepSize) {
        return new Hmc(stepSize, steps, leapfrogs, shortShare, metric);
    }

    @Override
    public double targetAcceptance(Traits target) {
        // Short steps are nearly always accepted.
        return 0.75 + 0.2 * shortShare;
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
