package org.em2c.kernels;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.toolkit.PortableMath.exp;

import java.util.Arrays;
import org.em2c.api.Cost;
import org.em2c.api.KernelProvider;
import org.em2c.api.Limits;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Preconditioned;
import org.em2c.api.Preconditioning;
import org.em2c.api.RandomStream;
import org.em2c.api.SamplingException;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.em2c.core.toolkit.Metropolis;
import org.em2c.core.toolkit.PortableMath;
import org.jspecify.annotations.Nullable;

/**
 * The unadjusted Langevin algorithm: x + γ∇log π(x) + √(2γ) ξ, with no test, so its draws are biased.
 *
 * <p>The acceptance that it reports is the rate that MALA's test would have had, estimated from gradients alone. With
 * the trapezoid rule for the change in log density, which is exact for a Gaussian, that test's log ratio is γ(‖∇log
 * π(x)‖² − ‖∇log π(y)‖²)/4. It takes a move of at least two steps. The further it is below 1, the larger the bias.
 *
 * @param stepSize γ, or null to adapt it
 * @param steps steps in one move
 * @param metric the metric to learn, or null to leave that to the sampler
 */
public record Ula(
        @Setting(help = "Step size γ. If not given, it is adapted until the bias is a few percent.", above = 0)
        @Nullable
        Double stepSize,

        @Setting(help = "Steps in one move.", byDefault = "1", min = 1, max = Limits.STEPS)
        int steps,

        @Setting(help = "The metric to learn. If not given, the sampler chooses.") @Nullable
        Preconditioning metric)
        implements Tunable, Preconditioned {

    private static final double DIVERGED = 1e150;

    /** Makes the kernel, and leaves its metric to the sampler. */
    public Ula(@Nullable Double stepSize, int steps) {
        this(stepSize, steps, null);
    }

    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        double gamma = requireNonNull(stepSize, "ula has no step size yet");
        Points points = particles.points();
        double[] x = points.values();
        double[] noise = new double[x.length];
        particles.forget();
        Points gradient = new Points(points.dimension(), points.size());
        double[] logRatio = new double[points.size()];
        // The last few steps say enough about the rate, and spare long moves its cost.
        int firstRated = Math.max(1, steps - 1 - 256 / points.size());
        double acceptance = 0;
        for (int step = 0; step < steps; step++) {
            if (step >= firstRated) {
                Arrays.fill(logRatio, 0);
                Metropolis.addSquaredNorms(gradient, gamma / 4, logRatio);
            }
            particles.target().gradient(points, gradient);
            if (step >= firstRated) {
                Metropolis.addSquaredNorms(gradient, -gamma / 4, logRatio);
                for (double ratio : logRatio) acceptance += Double.isNaN(ratio) ? 0 : exp(Math.min(0, ratio));
            }
            random.normals(noise);
            Langevin.step(x, gradient.values(), gamma, noise, x);
        }
        if (!(PortableMath.dot(x, x) < DIVERGED)) {
            throw new SamplingException("ula diverged at step size " + gamma
                    + ". Lower `stepSize`, leave it out to have it adapted, or use mala");
        }
        return steps > 1 ? acceptance / (steps - firstRated) / points.size() : Double.NaN;
    }

    @Override
    public Cost cost() {
        return new Cost(0, 1);
    }

    @Override
    public boolean hasFixedCost() {
        return true;
    }

    @Override
    public boolean isInvariant() {
        return false;
    }

    @Override
    public Ula withStepSize(double stepSize) {
        return new Ula(stepSize, steps, metric);
    }

    /** Returns the rate at which the variance along a Gaussian's stiffest direction is about 5% too large. */
    @Override
    public double targetAcceptance(Traits target) {
        return 1 - 0.007 * Math.sqrt(Math.min(target.dimension(), 400));
    }

    /** Starts small, because nothing rejects a step that is too long. */
    @Override
    public double firstStepSize(double scale, Traits target) {
        return 1e-3 * scale * scale;
    }

    /** Registers the kernel. */
    public static final class Plugin extends KernelProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("ula", "Unadjusted Langevin: fast to explore, but biased.", Ula.class);
        }
    }
}
