package org.em2c.kernels;

import static org.em2c.core.toolkit.PortableMath.log;

import java.util.Arrays;
import org.em2c.api.Adaptive;
import org.em2c.api.Context;
import org.em2c.api.Cost;
import org.em2c.api.KernelProvider;
import org.em2c.api.Limits;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Preconditioned;
import org.em2c.api.Preconditioning;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.core.toolkit.Metropolis;
import org.em2c.core.toolkit.PortableMath;
import org.em2c.core.toolkit.Preconditioner;

/**
 * Independence Metropolis–Hastings: propose y from q, whatever x is, and accept with probability π(y) q(x) / (π(x)
 * q(y)). Where the sampler fits a proposal, that is q. Elsewhere q is a t distribution with the centre and shape of the
 * learned metric, or the start under a unit metric.
 *
 * @param steps steps in one move
 * @param metric the metric to learn
 */
public record Independence(
        @Setting(help = "Steps in one move.", byDefault = "1", min = 1, max = Limits.STEPS)
        int steps,

        @Setting(
                help =
                        "The shape of the t distribution, where the sampler has no proposal. With unit, the start is used.",
                byDefault = "auto")
        Preconditioning metric)
        implements Preconditioned, Adaptive {
    /** The fewest degrees of freedom. Tails heavier than the target's keep a chain from sticking in them. */
    private static final int FEWEST_DEGREES = 5;

    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        Context context = particles.context();
        int d = particles.points().dimension();
        // In many dimensions, few degrees would spread the radius far more than a target does.
        Proposal source = context.learnsProposal() || metric == Preconditioning.UNIT
                ? context.proposal()
                : new StudentT(Cover.learned(particles), d, Math.max(FEWEST_DEGREES, d));
        double[] logCorrections = new double[particles.size()];
        double[] atProposals = new double[particles.size()];
        double acceptance = 0;
        for (int step = 0; step < steps; step++) {
            Points proposals = new Points(d, particles.size());
            source.draw(random, proposals);
            source.logDensity(particles.points(), logCorrections);
            source.logDensity(proposals, atProposals);
            for (int i = 0; i < atProposals.length; i++) logCorrections[i] -= atProposals[i];
            acceptance += Metropolis.step(particles, particles.at(proposals), logCorrections, random)
                    .rate();
        }
        return acceptance / steps;
    }

    /** A t distribution about the origin. Its log density lacks the constant, which cancels from the test. */
    private record StudentT(Preconditioner widths, int dimension, int degrees) implements Proposal {
        @Override
        public void draw(RandomStream random, Points into) {
            random.normals(into.values());
            double[] normals = new double[degrees];
            for (int i = 0; i < into.size(); i++) {
                random.normals(normals);
                double factor = Math.sqrt(degrees / PortableMath.dot(normals, normals));
                for (int j = 0; j < dimension; j++) into.set(i, j, factor * widths.scales()[j] * into.get(i, j));
            }
        }

        @Override
        public void logDensity(Points points, double[] into) {
            Arrays.fill(into, 1);
            Metropolis.addSquaredNorms(widths.whiten(points), 1.0 / degrees, into);
            for (int i = 0; i < into.length; i++) into[i] = -0.5 * (degrees + dimension) * log(into[i]);
        }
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

    /** Registers the kernel. */
    public static final class Plugin extends KernelProvider {
        /** Called by the service loader. */
        public Plugin() {
            super(
                    "independence",
                    "Independence Metropolis–Hastings, from the sampler's proposal or a fitted t distribution.",
                    Independence.class);
        }
    }
}
