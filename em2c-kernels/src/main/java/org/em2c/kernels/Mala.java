package org.em2c.kernels;

import static java.util.Objects.requireNonNull;

import java.util.Set;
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
import org.em2c.core.toolkit.Metropolis;
import org.jspecify.annotations.Nullable;

/**
 * The Metropolis-adjusted Langevin algorithm: propose y = x + γ∇log π(x) + √(2γ) ξ, and accept with probability π(y)
 * q(x | y) / (π(x) q(y | x)).
 *
 * @param stepSize γ, or null to adapt it
 * @param steps steps in one move
 * @param metric the metric to learn, or null to leave that to the sampler
 */
public record Mala(
        @Setting(help = "Step size γ. Adapted if not given.", above = 0) @Nullable
        Double stepSize,

        @Setting(help = "Steps in one move.", byDefault = "1", min = 1, max = Limits.STEPS)
        int steps,

        @Setting(help = "The metric to learn. If not given, the sampler chooses.") @Nullable
        Preconditioning metric)
        implements Tunable, Preconditioned {

    /** Makes the kernel, and leaves its metric to the sampler. */
    public Mala(@Nullable Double stepSize, int steps) {
        this(stepSize, steps, null);
    }

    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        double gamma = requireNonNull(stepSize, "mala has no step size yet");
        Set<Quantity> both = carries();
        particles.evaluate(both);
        Points proposal = new Points(particles.points().dimension(), particles.size());
        Points noise = new Points(proposal.dimension(), proposal.size());
        double[] logRatio = new double[particles.size()];
        boolean[] accepted = new boolean[particles.size()];
        double acceptance = 0;
        for (int step = 0; step < steps; step++) {
            random.normals(noise.values());
            Langevin.step(
                    particles.points().values(),
                    particles.gradient().values(),
                    gamma,
                    noise.values(),
                    proposal.values());
            Particles proposed = particles.at(proposal);
            proposed.evaluate(both);
            double[] after = proposed.logDensity();
            double[] before = particles.logDensity();
            for (int i = 0; i < logRatio.length; i++) logRatio[i] = after[i] - before[i];
            Metropolis.addSquaredNorms(noise, 0.5, logRatio);
            reverse(
                    noise.values(),
                    Math.sqrt(gamma / 2),
                    particles.gradient().values(),
                    proposed.gradient().values());
            Metropolis.addSquaredNorms(noise, -0.5, logRatio);
            acceptance += Metropolis.decide(logRatio, random, accepted);
            particles.accept(proposed, accepted);
        }
        return acceptance / steps / particles.size();
    }

    /** The noise that would lead from y back to x is −(ξ + √(γ/2) (∇log π(x) + ∇log π(y))). */
    private static void reverse(double[] noise, double factor, double[] before, double[] after) {
        for (int i = 0; i < noise.length; i++) noise[i] += factor * (before[i] + after[i]);
    }

    @Override
    public Cost cost() {
        return new Cost(1, 1);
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
    public Mala withStepSize(double stepSize) {
        return new Mala(stepSize, steps, metric);
    }

    @Override
    public double targetAcceptance(Traits target) {
        return 0.574;
    }

    @Override
    public double firstStepSize(double scale, Traits target) {
        return scale * scale / StrictMath.cbrt(target.dimension());
    }

    /** Registers the kernel. */
    public static final class Plugin extends KernelProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("mala", "Metropolis-adjusted Langevin.", Mala.class);
        }
    }
}
