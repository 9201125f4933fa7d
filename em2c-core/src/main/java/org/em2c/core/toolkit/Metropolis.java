package org.em2c.core.toolkit;

import static org.em2c.core.internal.numerics.Lanes.LANES;

import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;

/** The Metropolis–Hastings test, for a batch of particles. */
public final class Metropolis {
    private Metropolis() {}

    /**
     * How a test went.
     *
     * @param accepted whether each particle moved
     * @param rate the mean probability of moving
     */
    public record Outcome(boolean[] accepted, double rate) {}

    /**
     * Moves each particle x to its proposal y with probability min(1, π(y) q(x | y) / (π(x) q(y | x))).
     *
     * @param logCorrections log q(x | y) − log q(y | x) for each: 0 for a symmetric proposal, the fall in kinetic
     *     energy for a trajectory, and NaN to reject
     */
    public static Outcome step(Particles particles, Particles proposed, double[] logCorrections, RandomStream random) {
        double[] before = particles.logDensity();
        double[] after = proposed.logDensity();
        double[] logRatios = new double[particles.size()];
        for (int i = 0; i < logRatios.length; i++) logRatios[i] = logCorrections[i] + (after[i] - before[i]);
        boolean[] accepted = new boolean[logRatios.length];
        double total = decide(logRatios, random, accepted);
        particles.accept(proposed, accepted);
        return new Outcome(accepted, total / accepted.length);
    }

    /**
     * Accepts each proposal with probability min(1, exp(logRatio)), and none whose ratio is NaN. The ratios are
     * overwritten. Returns the sum of the probabilities.
     */
    public static double decide(double[] logRatios, RandomStream random, boolean[] accepted) {
        LANES.exp(logRatios, 0, logRatios.length);
        double total = 0;
        for (int i = 0; i < logRatios.length; i++) {
            accepted[i] = random.uniform() < logRatios[i];
            total += Double.isNaN(logRatios[i]) ? 0 : Math.min(1, logRatios[i]);
        }
        return total;
    }

    /** Adds {@code factor} times the squared length of each point to its entry, as a normal's log density has it. */
    public static void addSquaredNorms(Points points, double factor, double[] into) {
        LANES.addColumnDots(factor, points.values(), points.values(), into);
    }
}
