package org.em2c.kernels;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.toolkit.PortableMath.clamp;
import static org.em2c.core.toolkit.PortableMath.exp;
import static org.em2c.core.toolkit.PortableMath.log;
import static org.em2c.core.toolkit.PortableMath.square;

import java.util.Arrays;
import org.em2c.api.Adaptive;
import org.em2c.api.Cost;
import org.em2c.api.InvalidInputException;
import org.em2c.api.KernelProvider;
import org.em2c.api.Limits;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Preconditioned;
import org.em2c.api.Preconditioning;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Stateful;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.em2c.core.toolkit.Leapfrog;
import org.em2c.core.toolkit.Metropolis;
import org.em2c.core.toolkit.PortableMath;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/**
 * Microcanonical Langevin Monte Carlo: particles move at unit speed, and the gradient only turns them (Robnik, De Luca,
 * Silverstein and Seljak, 2023). Adjusted, a step is a trajectory of length L in a fresh direction, accepted by its
 * change in energy (Robnik, Cohn-Gordon and Seljak, 2025). Unadjusted, it is one leapfrog step, after which the
 * direction is partly forgotten, at the rate 1/L. L is learned as the radius √Σ Var(x_j) of the particles.
 *
 * @param stepSize the mean length of a leapfrog step, or null to adapt it
 * @param steps steps in one move
 * @param length L, or null to learn it
 * @param adjusted whether there is a Metropolis test. Without one the draws are slightly biased
 * @param metric the metric to learn
 */
public record Mclmc(
        @Setting(help = "Mean length of a leapfrog step, under the metric. Adapted if not given.", above = 0) @Nullable
        Double stepSize,

        @Setting(help = "Steps in one move.", byDefault = "1", min = 1, max = Limits.STEPS)
        int steps,

        @Setting(help = "Length L over which a direction is kept, under the metric. Learned if not given.", above = 0)
        @Nullable
        Double length,

        @Setting(
                help = "Whether trajectories have a Metropolis test. Without one the draws are slightly biased.",
                byDefault = "true")
        boolean adjusted,

        @Setting(help = "The metric to learn.", byDefault = "auto")
        Preconditioning metric)
        implements Tunable, Preconditioned, Adaptive, Stateful {
    /** The most leapfrog steps of a trajectory: in all, and while the metric may be far off. */
    private static final int MOST_LEAPFROGS = 256;

    private static final int MOST_EARLY_LEAPFROGS = 16;

    /** A rise of the log density by this much more than the dimension hardly happens in equilibrium. */
    private static final double STEEP_CLIMB = 10;

    /** A trajectory of π/2 radii is a quarter of an orbit of a normal, after which a draw is independent. */
    private static final double RADII = Math.PI / 2;

    /** The radius is at most this many times a standard normal's, or under a diagonal metric the one before. */
    private static final double MOST_GROWTH = 1.5;

    /** The variance of the energy error, per step and dimension, that Robnik and others find to leave little bias. */
    private static final double ENERGY_VARIANCE = 5e-4;

    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        double step = requireNonNull(stepSize, "mclmc has no step size yet");
        particles.evaluate(carries());
        double[] learned = particles.context().learned();
        double kept = length != null
                ? length
                : RADII
                        * (learned.length > 0
                                ? learned[0]
                                : Math.sqrt(particles.points().dimension()));
        double acceptance = 0;
        for (int s = 0; s < steps; s++)
            acceptance += adjusted
                    ? adjustedStep(particles, step, kept, random)
                    : unadjustedStep(particles, step, kept, random);
        return acceptance / steps;
    }

    private static double adjustedStep(Particles particles, double step, double kept, RandomStream random) {
        int leapfrogs = (int)
                clamp(Math.rint(kept / step), 1, particles.context().isEarly() ? MOST_EARLY_LEAPFROGS : MOST_LEAPFROGS);
        Points directions = Sphere.draw(particles.points().dimension(), particles.size(), 1, random);
        Isokinetic dynamics = new Isokinetic(new double[particles.size()]);
        Particles end = Leapfrog.integrate(
                dynamics, particles, directions, Hmc.jittered(step, particles.size(), random), leapfrogs);
        for (int i = 0; particles.context().isEarly() && i < particles.size(); i++) {
            // Far from the mass the energy error is huge at any useful step, so a steep climb is taken without the
            // test.
            if (end.logDensity()[i] - particles.logDensity()[i] > directions.dimension() + STEEP_CLIMB)
                dynamics.fall[i] = 0;
        }
        return Metropolis.step(particles, end, dynamics.fall, random).rate();
    }

    /** Returns the rate that a test would have had. Only a step into zero density is taken back. */
    private double unadjustedStep(Particles particles, double step, double kept, RandomStream random) {
        Points directions = particles.auxiliary(this, random);
        Sphere.rescale(directions, 1);
        int size = particles.size();
        double[] lengths = new double[size];
        Arrays.fill(lengths, step);
        Isokinetic dynamics = new Isokinetic(new double[size]);
        Particles end = Leapfrog.integrate(dynamics, particles, directions, lengths, 1);
        double noise = Math.sqrt((exp(Math.min(50, 2 * step / kept)) - 1) / directions.dimension());
        boolean[] moves = new boolean[size];
        double total = 0;
        for (int i = 0; i < size; i++) {
            double logRatio =
                    dynamics.fall[i] + (end.logDensity()[i] - particles.logDensity()[i]);
            moves[i] = Double.isFinite(logRatio);
            total += moves[i] ? exp(-Math.abs(logRatio)) : 0;
            for (int j = 0; j < directions.dimension(); j++)
                directions.set(
                        i, j, (moves[i] ? directions.get(i, j) : -directions.get(i, j)) + noise * random.normal());
        }
        particles.accept(end, moves);
        return total / size;
    }

    /**
     * Motion at unit speed.
     *
     * @param fall the fall so far in each particle's kinetic energy, or NaN where a gradient overflowed
     */
    private record Isokinetic(double[] fall) implements Leapfrog.Dynamics {
        /** Turns each direction u towards the gradient's, e, exactly, over δ = time × ‖gradient‖/(d − 1). */
        @Override
        public void kick(Points positions, Points directions, Points gradients, double[] lengths, double share) {
            int d = directions.dimension();
            for (int i = 0; i < lengths.length; i++) {
                double[] u = directions.point(i);
                double[] gradient = gradients.point(i);
                double norm = Math.sqrt(PortableMath.dot(gradient, gradient));
                if (!Double.isFinite(norm)) fall[i] = Double.NaN;
                if (!(norm > 0 && norm < Double.POSITIVE_INFINITY)) continue;
                double delta = share * lengths[i] * norm / (d - 1);
                double cosine = clamp(PortableMath.dot(u, gradient) / norm, -1, 1);
                // In terms of e^−δ, so that cosh δ + e·u sinh δ cannot overflow.
                double zeta = exp(-delta);
                double divisor = 1 + cosine + (1 - cosine) * zeta * zeta;
                double towards = (1 - zeta) * (1 + zeta + cosine * (1 - zeta)) / norm;
                for (int j = 0; j < d; j++)
                    directions.set(i, j, divisor > 0 ? (towards * gradient[j] + 2 * zeta * u[j]) / divisor : u[j]);
                fall[i] -= divisor > 0 ? (d - 1) * (delta + log(divisor / 2)) : Double.NaN;
            }
        }
    }

    @Override
    public double[] adapt(double[] learned, Particles sample) {
        double total = 0;
        for (int j = 0; j < sample.points().dimension(); j++) {
            double[] x = sample.points().coordinate(j);
            double mean = Weights.sum(x) / x.length;
            for (double value : x) total += square(value - mean) / x.length;
        }
        double radius = Math.sqrt(total);
        if (metric != Preconditioning.UNIT) {
            // A short window is narrower than the target, and chains that have not met are wider. The metric knows
            // better.
            double usual = Math.sqrt(sample.points().dimension());
            double before = metric == Preconditioning.DIAGONAL && learned.length > 0 ? learned[0] : usual;
            radius = clamp(radius, usual, MOST_GROWTH * before);
        }
        return radius > 0 && Double.isFinite(radius) ? new double[] {radius} : learned;
    }

    @Override
    public void check(Traits target) {
        target.requireGradient();
        if (target.dimension() < 2)
            throw new InvalidInputException(
                    "needs at least two dimensions, since in one a direction cannot turn. Use hmc or nuts");
    }

    /** Returns 0.9 for the test. Without one, it is the mean of e^−|error| at the energy variance aimed for. */
    @Override
    public double targetAcceptance(Traits target) {
        return adjusted ? 0.9 : Math.max(0.3, exp(-Math.sqrt(2 / Math.PI * ENERGY_VARIANCE * target.dimension())));
    }

    @Override
    public Cost cost() {
        return new Cost(1, adjusted ? MOST_LEAPFROGS : 1);
    }

    @Override
    public boolean hasFixedCost() {
        return !adjusted;
    }

    @Override
    public boolean isInvariant() {
        return adjusted;
    }

    @Override
    public Mclmc withStepSize(double stepSize) {
        return new Mclmc(stepSize, steps, length, adjusted, metric);
    }

    @Override
    public double firstStepSize(double scale, Traits target) {
        return scale * Math.sqrt(target.dimension()) / 4;
    }

    /** Registers the kernel. */
    public static final class Plugin extends KernelProvider {
        /** Called by the service loader. */
        public Plugin() {
            super(
                    "mclmc",
                    "Microcanonical Langevin Monte Carlo, Metropolis-adjusted by default, which tunes itself.",
                    Mclmc.class);
        }
    }
}
