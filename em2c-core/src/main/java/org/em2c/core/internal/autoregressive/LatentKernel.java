package org.em2c.core.internal.autoregressive;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.Arrays;
import org.em2c.api.Cost;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.em2c.core.toolkit.Leapfrog;
import org.em2c.core.toolkit.Metropolis;
import org.jspecify.annotations.Nullable;

/**
 * A kernel for a density that is near the standard normal. It rotates each point and a fresh momentum by an angle,
 * which is the exact Hamiltonian flow of that normal, so only the density's departure from it causes rejections.
 */
sealed interface LatentKernel extends Tunable {
    /** Each trajectory's angle is the step size times a uniform draw between these, so that none is periodic. */
    double SHORTEST = 0.4, LONGEST = 1.2;

    /** The least step size. A fit that needs less is mended by the next projection, and not by moves. */
    double LEAST_ANGLE = 1e-4;

    /** Returns the kernel for a density with such traits. Its step size adapts from a given one. */
    static LatentKernel of(Traits target, double firstAngle) {
        return target.hasGradient() ? new SplitHmc(null, firstAngle) : new CrankNicolson(null, firstAngle);
    }

    double firstAngle();

    /** Returns how many rotations a step makes. */
    int rotations();

    /** Returns the ends of trajectories from the particles, and changes the momenta in place. */
    Particles propose(Particles particles, Points momenta, double[] angles);

    @Override
    default double move(Particles particles, int steps, RandomStream random) {
        double stepSize = requireNonNull(stepSize());
        double total = 0;
        for (int step = 0; step < steps; step++) {
            double[] angles = new double[particles.size()];
            Arrays.setAll(angles, i -> stepSize * (SHORTEST + (LONGEST - SHORTEST) * random.uniform()));
            Points momenta = new Points(particles.points().dimension(), particles.size());
            random.normals(momenta.values());
            double[] kineticDrop = new double[particles.size()];
            Metropolis.addSquaredNorms(momenta, 0.5, kineticDrop);
            Particles proposed = propose(particles, momenta, angles);
            Metropolis.addSquaredNorms(momenta, -0.5, kineticDrop);
            total += Metropolis.step(particles, proposed, kineticDrop, random).rate();
        }
        return total / steps;
    }

    @Override
    default double firstStepSize(double scale, Traits target) {
        return firstAngle();
    }

    @Override
    default boolean hasFixedCost() {
        return true;
    }

    @Override
    default boolean isInvariant() {
        return true;
    }

    /** Rotates by 2 atan(angle / 2), which is about the angle and needs no trigonometry. */
    private static void rotate(Points positions, Points momenta, double[] angles) {
        double[] z = positions.values(), p = momenta.values();
        for (int row = 0; row < z.length; row += angles.length) {
            for (int i = 0; i < angles.length; i++) {
                double sine = angles[i] / (1 + angles[i] * angles[i] / 4);
                double cosine = 1 - sine * angles[i] / 2;
                double before = z[row + i];
                z[row + i] = cosine * before + sine * p[row + i];
                p[row + i] = cosine * p[row + i] - sine * before;
            }
        }
    }

    /** Split Hamiltonian Monte Carlo (Shahbaba, Lan, Johnson and Neal, 2014): kicks by the departure, and rotations. */
    record SplitHmc(
            @Setting(help = "The angle of one rotation.", min = LEAST_ANGLE, max = 0.7) @Nullable
            Double stepSize,

            double firstAngle)
            implements LatentKernel, Leapfrog.Dynamics {
        /** Three rotations at the largest angle make a quarter turn, which renews a particle entirely. */
        private static final int ROTATIONS = 3;

        /** The force is capped, so that no trajectory flies off where the fit is poor. */
        private static final double LARGEST_FORCE = 100;

        @Override
        public Particles propose(Particles particles, Points momenta, double[] angles) {
            return Leapfrog.integrate(this, particles, momenta, angles, ROTATIONS);
        }

        @Override
        public void kick(Points positions, Points momenta, Points gradients, double[] angles, double share) {
            double[] z = positions.values(), p = momenta.values(), gradient = gradients.values();
            for (int row = 0; row < z.length; row += angles.length) {
                for (int i = 0; i < angles.length; i++) {
                    double force = gradient[row + i] + z[row + i];
                    if (!Double.isNaN(force))
                        p[row + i] += share * angles[i] * clamp(force, -LARGEST_FORCE, LARGEST_FORCE);
                }
            }
        }

        @Override
        public void drift(Points positions, Points momenta, double[] angles) {
            rotate(positions, momenta, angles);
        }

        @Override
        public int rotations() {
            return ROTATIONS;
        }

        /** Returns 3, which costs about as much as a move without a gradient. */
        @Override
        public int steps() {
            return 3;
        }

        @Override
        public Cost cost() {
            return new Cost(1, ROTATIONS);
        }

        /** Returns the optimum for Hamiltonian Monte Carlo in many dimensions. */
        @Override
        public double targetAcceptance(Traits target) {
            return 0.65;
        }

        @Override
        public SplitHmc withStepSize(double angle) {
            return new SplitHmc(angle, firstAngle);
        }
    }

    /** The preconditioned Crank–Nicolson step (Cotter, Roberts, Stuart and White, 2013): one rotation. */
    record CrankNicolson(
            @Setting(help = "The angle of the rotation.", min = LEAST_ANGLE, max = 1.5) @Nullable
            Double stepSize,

            double firstAngle)
            implements LatentKernel {
        @Override
        public Particles propose(Particles particles, Points momenta, double[] angles) {
            Points positions = particles.points().copy();
            rotate(positions, momenta, angles);
            return particles.at(positions);
        }

        @Override
        public int rotations() {
            return 1;
        }

        /** Returns 9, of which about three are accepted. */
        @Override
        public int steps() {
            return 9;
        }

        @Override
        public Cost cost() {
            return new Cost(1, 0);
        }

        /** Returns a little more than the optimum for a random walk, which this step is at small angles. */
        @Override
        public double targetAcceptance(Traits target) {
            return 0.3;
        }

        @Override
        public CrankNicolson withStepSize(double angle) {
            return new CrankNicolson(angle, firstAngle);
        }
    }
}
