package org.em2c.kernels;

import static java.util.Objects.requireNonNull;

import org.em2c.api.Adaptive;
import org.em2c.api.Cost;
import org.em2c.api.InvalidInputException;
import org.em2c.api.KernelProvider;
import org.em2c.api.Limits;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Preconditioned;
import org.em2c.api.Preconditioning;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.SamplingException;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.em2c.core.toolkit.Metropolis;
import org.jspecify.annotations.Nullable;

/**
 * The preconditioned Crank–Nicolson step of Cotter, Roberts, Stuart and White (2013). With ξ from a normal reference ν
 * of mean m, propose y = m + √(1 − β²) (x − m) + β (ξ − m), which keeps ν, and accept by the change in π/ν.
 *
 * @param stepSize β, or null to adapt it
 * @param steps steps in one move
 * @param reference which normal ν is
 * @param metric the metric to learn, which shapes a fitted reference
 */
public record Pcn(
        @Setting(help = "β: 1 draws afresh from the reference. Adapted if not given.", above = 0, max = 1) @Nullable
        Double stepSize,

        @Setting(help = "Steps in one move.", byDefault = "1", min = 1, max = Limits.STEPS)
        int steps,

        @Setting(
                help =
                        "The normal that a step keeps: the target's prior, which must be normal, or one that is fitted with the metric.",
                byDefault = "fitted")
        Reference reference,

        @Setting(help = "The metric to learn.", byDefault = "auto")
        Preconditioning metric)
        implements Tunable, Preconditioned, Adaptive {

    /** The normal distribution that a step keeps. */
    public enum Reference {
        /** The target's prior, for a likelihood that says little about most directions. */
        PRIOR,
        /** The standard normal under the metric, widened to cover the particles. */
        FITTED
    }

    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        double beta = requireNonNull(stepSize, "pcn has no step size yet");
        Points x = particles.points();
        Proposal normal = reference == Reference.PRIOR
                ? particles.context().prior()
                : Cover.learned(particles).normal();
        double[] mean = normal.normalMean()
                .orElseThrow(() -> new SamplingException("pcn was given a prior that is not normal"));
        double kept = Math.sqrt(1 - beta * beta);
        double[] logCorrections = new double[x.size()];
        double[] atProposals = new double[x.size()];
        double acceptance = 0;
        for (int step = 0; step < steps; step++) {
            Points y = new Points(x.dimension(), x.size());
            normal.draw(random, y);
            for (int j = 0; j < mean.length; j++) {
                for (int i = 0; i < x.size(); i++)
                    y.set(i, j, mean[j] + kept * (x.get(i, j) - mean[j]) + beta * (y.get(i, j) - mean[j]));
            }
            normal.logDensity(x, logCorrections);
            normal.logDensity(y, atProposals);
            for (int i = 0; i < atProposals.length; i++) logCorrections[i] -= atProposals[i];
            acceptance += Metropolis.step(particles, particles.at(y), logCorrections, random)
                    .rate();
        }
        return acceptance / steps;
    }

    @Override
    public void check(Traits target) {
        if (reference != Reference.PRIOR) return;
        InvalidInputException.check("reference", target::requirePrior);
        if (!target.hasNormalPrior())
            throw new InvalidInputException(
                    "reference",
                    "needs a prior that is normal and has no bounds, and this target's is not. Use `fitted`");
    }

    @Override
    public double[] adapt(double[] learned, Particles sample) {
        return Cover.widths(sample.points());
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

    @Override
    public Pcn withStepSize(double stepSize) {
        return new Pcn(stepSize, steps, reference, metric);
    }

    @Override
    public double targetAcceptance(Traits target) {
        return 0.3;
    }

    @Override
    public double firstStepSize(double scale, Traits target) {
        return Math.min(1, 2 / Math.sqrt(target.dimension()));
    }

    /** Registers the kernel. */
    public static final class Plugin extends KernelProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("pcn", "Preconditioned Crank–Nicolson, about a normal prior or a fitted normal.", Pcn.class);
        }
    }
}
