package org.em2c.kernels;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.toolkit.PortableMath.exp;
import static org.em2c.core.toolkit.PortableMath.logAddExp;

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
import org.em2c.core.toolkit.Metropolis;
import org.jspecify.annotations.Nullable;

/**
 * Iterated sampling importance resampling with a local proposal: draw a centre c ~ N(x, σ²I) and candidates from N(c,
 * σ²I), then choose among them and x in proportion to π. Given c, x is exchangeable with the candidates, so the
 * proposal cancels from the weights and the kernel is exact. Its acceptance is the probability of leaving x.
 *
 * @param stepSize σ, or null to adapt it
 * @param steps steps in one move
 * @param candidates new points in one step
 * @param metric the metric to learn, or null to leave that to the sampler
 */
public record Isir(
        @Setting(
                help = "Standard deviation σ of the centre, and of the candidates about it. Adapted if not given.",
                above = 0)
        @Nullable
        Double stepSize,

        @Setting(help = "Steps in one move.", byDefault = "1", min = 1, max = Limits.STEPS)
        int steps,

        @Setting(help = "New points to choose from in one step.", byDefault = "4", min = 1, max = Limits.STEPS)
        int candidates,

        @Setting(help = "The metric to learn. If not given, the sampler chooses.") @Nullable
        Preconditioning metric)
        implements Tunable, Preconditioned {
    /** Makes the kernel, and leaves its metric to the sampler. */
    public Isir(@Nullable Double stepSize, int steps, int candidates) {
        this(stepSize, steps, candidates, null);
    }

    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        double sigma = requireNonNull(stepSize, "isir has no step size yet");
        int size = particles.size();
        Points candidate = new Points(particles.points().dimension(), size);
        double[] centre = new double[candidate.values().length];
        double[] logShare = new double[size];
        boolean[] chosen = new boolean[size];
        double acceptance = 0;
        for (int step = 0; step < steps; step++) {
            double[] before = particles.logDensity().clone();
            double[] logTotal = before.clone();
            scatter(particles.points().values(), sigma, random, centre);
            // Taking each candidate with its share of the weight so far chooses among all in proportion to weight.
            for (int k = 0; k < candidates; k++) {
                scatter(centre, sigma, random, candidate.values());
                Particles proposed = particles.at(candidate);
                double[] logWeight = proposed.logDensity();
                for (int i = 0; i < size; i++) {
                    logTotal[i] = logAddExp(logTotal[i], logWeight[i]);
                    logShare[i] = logWeight[i] - logTotal[i];
                }
                Metropolis.decide(logShare, random, chosen);
                particles.accept(proposed, chosen);
            }
            for (int i = 0; i < size; i++) {
                if (logTotal[i] > Double.NEGATIVE_INFINITY) acceptance += 1 - exp(before[i] - logTotal[i]);
            }
        }
        return acceptance / steps / size;
    }

    private static void scatter(double[] around, double sigma, RandomStream random, double[] into) {
        random.normals(into);
        for (int i = 0; i < into.length; i++) into[i] = around[i] + sigma * into[i];
    }

    @Override
    public Cost cost() {
        return new Cost(candidates, 0);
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
    public Isir withStepSize(double stepSize) {
        return new Isir(stepSize, steps, candidates, metric);
    }

    /** Returns about half of the rate that a vanishing step would have. */
    @Override
    public double targetAcceptance(Traits target) {
        return (0.45 + 0.2 / target.dimension()) * candidates / (candidates + 1);
    }

    @Override
    public double firstStepSize(double scale, Traits target) {
        return 2 * scale / Math.sqrt(target.dimension());
    }

    /** Registers the kernel. */
    public static final class Plugin extends KernelProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("isir", "Iterated sampling importance resampling among nearby candidates.", Isir.class);
        }
    }
}
