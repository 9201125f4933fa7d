package org.em2c.core.toolkit;

import java.util.Set;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Quantity;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.numerics.VectorOps;

/** The leapfrog integrator, for a batch of particles that each have a step length of their own. */
public final class Leapfrog {
    /**
     * Unit masses. A trajectory is stopped, before it can overflow, if a step would change a momentum by a million. The
     * rule reads the same backwards, so a kernel that rejects such trajectories stays exact.
     */
    public static final Dynamics HAMILTONIAN = new Dynamics() {};

    private static final double LARGEST_KICK = 1e6;

    private Leapfrog() {}

    /** The two flows that a step alternates. Either may stop a trajectory, by setting its length to zero. */
    public interface Dynamics {
        /** Changes the momenta by the gradients at the positions, over a share of each step length. */
        default void kick(Points positions, Points momenta, Points gradients, double[] lengths, double share) {
            double[] momentum = momenta.values();
            double[] gradient = gradients.values();
            if (lengths.length == 1
                    && Math.abs(lengths[0]) * Math.sqrt(VectorOps.dot(gradient, gradient)) < LARGEST_KICK / 2) {
                kickOne(momentum, share, lengths[0], gradient);
                return;
            }
            for (int row = 0; row < momentum.length; row += lengths.length) {
                for (int i = 0; i < lengths.length; i++) {
                    double change = lengths[i] * gradient[row + i];
                    if (Math.abs(change) < LARGEST_KICK) momentum[row + i] += share * change;
                    else lengths[i] = 0;
                }
            }
        }

        /** Changes the positions by the momenta, over each step length. */
        default void drift(Points positions, Points momenta, double[] lengths) {
            double[] x = positions.values();
            double[] momentum = momenta.values();
            if (lengths.length == 1) {
                VectorOps.add(x, lengths[0], momentum);
                return;
            }
            for (int row = 0; row < x.length; row += lengths.length) {
                for (int i = 0; i < lengths.length; i++) x[row + i] += lengths[i] * momentum[row + i];
            }
        }
    }

    /** A single particle, such as NUTS moves, is one flat loop, which the JIT vectorises. */
    private static void kickOne(double[] momentum, double share, double length, double[] gradient) {
        for (int j = 0; j < momentum.length; j++) momentum[j] += share * (length * gradient[j]);
    }

    /**
     * Returns the ends of trajectories from the particles, with their densities and gradients, and changes the momenta
     * in place. It costs a gradient for each step, and one density.
     *
     * @param lengths the step length of each, negative to go back in time. It is set to zero where one is stopped
     */
    public static Particles integrate(Dynamics dynamics, Particles from, Points momenta, double[] lengths, int steps) {
        Particles end = from.at(from.points().copy());
        Points x = end.points();
        dynamics.kick(x, momenta, from.gradient(), lengths, 0.5);
        dynamics.drift(x, momenta, lengths);
        if (steps > 1) {
            Points gradients = new Points(x.dimension(), x.size());
            for (int step = 1; step < steps; step++) {
                from.target().gradient(x, gradients);
                dynamics.kick(x, momenta, gradients, lengths, 1);
                dynamics.drift(x, momenta, lengths);
            }
        }
        end.evaluate(Set.of(Quantity.DENSITY, Quantity.GRADIENT));
        dynamics.kick(x, momenta, end.gradient(), lengths, 0.5);
        return end;
    }

    /**
     * Takes one step of Hamiltonian Monte Carlo with the given momenta: a trajectory, and the Metropolis test of its
     * change in energy. Each momentum becomes that at the end of its trajectory, or is reversed on a rejection.
     */
    public static Metropolis.Outcome transition(
            Particles particles, Points momenta, double[] lengths, int steps, RandomStream random) {
        Points before = momenta.copy();
        double[] fall = new double[lengths.length];
        Metropolis.addSquaredNorms(momenta, 0.5, fall);
        Particles end = integrate(HAMILTONIAN, particles, momenta, lengths, steps);
        Metropolis.addSquaredNorms(momenta, -0.5, fall);
        for (int i = 0; i < fall.length; i++) fall[i] = lengths[i] == 0 ? Double.NaN : fall[i];
        Metropolis.Outcome outcome = Metropolis.step(particles, end, fall, random);
        for (int i = 0; i < fall.length; i++) {
            for (int j = 0; !outcome.accepted()[i] && j < momenta.dimension(); j++)
                momenta.set(i, j, -before.get(i, j));
        }
        return outcome;
    }
}
