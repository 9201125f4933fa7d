package org.em2c.kernels;

import static java.util.Objects.requireNonNull;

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
 * The no-U-turn transition of Hoffman and Gelman (2014), with multinomial sampling along the trajectory. It
 * {@linkplain org.em2c.api.Context#count counts} {@link #DIVERGENCES} and {@link #DEPTH_HITS}. Its acceptance is the
 * mean Metropolis probability of a trajectory's states.
 *
 * @param stepSize the length of a leapfrog step, or null to adapt it
 * @param steps trajectories in one move
 * @param maxDepth the most doublings of a trajectory
 * @param targetAcceptance the acceptance that the step size is adapted to
 * @param metric the metric to learn
 */
public record NoUTurn(
        @Setting(help = "Length of a leapfrog step, under the metric. Adapted if not given.", above = 0) @Nullable
        Double stepSize,

        @Setting(help = "Trajectories in one move.", byDefault = "1", min = 1, max = Limits.STEPS)
        int steps,

        @Setting(help = "The most doublings of a trajectory.", byDefault = "10", min = 1, max = 20)
        int maxDepth,

        @Setting(
                help = "Mean acceptance to adapt the step size to. Raise it if trajectories diverge.",
                byDefault = "0.8",
                min = 0.01,
                max = 0.9999)
        double targetAcceptance,

        @Setting(help = "The metric to learn.", byDefault = "auto")
        Preconditioning metric)
        implements Tunable, Preconditioned {
    /** The event of a trajectory whose energy rose by 1,000, or that met zero density. */
    public static final String DIVERGENCES = "divergences";

    /** The event of a trajectory that reached the greatest depth without turning. */
    public static final String DEPTH_HITS = "depthHits";

    /** The most doublings while the metric may be far off. Deeper trees would spend the warm-up on a few draws. */
    private static final int EARLY_DEPTH = 5;

    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        double length = requireNonNull(stepSize, "nuts has no step size yet");
        int depth = particles.context().isEarly() ? Math.min(EARLY_DEPTH, maxDepth) : maxDepth;
        particles.evaluate(carries());
        Points logDensities = Points.wrap(1, particles.logDensity());
        Points gradients = particles.gradient();
        double acceptance = 0;
        for (int i = 0; i < particles.size(); i++) {
            Particles state = particles.select(i);
            for (int step = 0; step < steps; step++) {
                Trajectory trajectory = new Trajectory(state, random);
                state = trajectory.grow(length, depth);
                acceptance += trajectory.acceptance();
            }
            particles.points().setPoint(i, state.points().values());
            logDensities.set(i, 0, state.logDensity()[0]);
            gradients.setPoint(i, state.gradient().values());
        }
        particles.forget();
        particles.remember(Quantity.DENSITY, logDensities);
        particles.remember(Quantity.GRADIENT, gradients);
        return acceptance / steps / particles.size();
    }

    @Override
    public Cost cost() {
        return new Cost((1L << maxDepth) - 1, (1L << maxDepth) - 1);
    }

    @Override
    public boolean isInvariant() {
        return true;
    }

    @Override
    public NoUTurn withStepSize(double stepSize) {
        return new NoUTurn(stepSize, steps, maxDepth, targetAcceptance, metric);
    }

    @Override
    public double targetAcceptance(Traits target) {
        return targetAcceptance;
    }

    @Override
    public double firstStepSize(double scale, Traits target) {
        return scale / Math.sqrt(Math.sqrt(target.dimension()));
    }

    /** Registers the kernel. */
    public static final class Plugin extends KernelProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("nuts", "The no-U-turn transition, with multinomial sampling along the trajectory.", NoUTurn.class);
        }
    }
}
