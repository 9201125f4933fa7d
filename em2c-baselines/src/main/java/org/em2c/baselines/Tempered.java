package org.em2c.baselines;

import org.em2c.api.Density;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Quantity;
import org.em2c.api.Run;
import org.em2c.api.Traits;
import org.em2c.kernels.Hmc;
import org.em2c.kernels.RandomWalk;
import org.jspecify.annotations.Nullable;

/**
 * The density μ₀^(1−β) π^β, between the start and the target, for 0 &lt; β ≤ 1. The start is free to evaluate, so the
 * values that particles carry at one temperature give those at any other, and the target is not paid again.
 */
record Tempered(Density target, Proposal start, double beta) implements Density {
    /** Returns the run's target, as the last of the temperatures. */
    static Tempered of(Run run) {
        return new Tempered(run.target(), run.start(), 1);
    }

    /** Refuses a kernel that cannot work on tempered densities. */
    static void check(@Nullable Kernel kernel, Traits target) {
        if (kernel != null) InvalidInputException.check("kernel", () -> kernel.check(target.withoutBlocks()));
    }

    /**
     * Returns the given kernel, or else short HMC trajectories where there is a gradient and a random walk where there
     * is none.
     */
    static Kernel kernelOrDefault(@Nullable Kernel given, Traits target) {
        if (given != null) return given;
        return target.hasGradient() ? new Hmc(null, 1, 4) : new RandomWalk(null, 2);
    }

    static void warnIfInexact(Run run, Kernel kernel) {
        if (!kernel.isInvariant())
            run.warn(
                    "The kernel does not leave its target invariant, so log Z and the draws are biased. Use an exact one, such as mala.");
    }

    /** Returns log π − log μ₀ for particles of a tempered density. It is negative infinity where the target is zero. */
    static double[] logRatios(Particles particles) {
        Tempered from = (Tempered) particles.target();
        double[] tempered = particles.logDensity();
        double[] ratios = new double[particles.size()];
        from.start.logDensity(particles.points(), ratios);
        for (int i = 0; i < ratios.length; i++) {
            ratios[i] = tempered[i] > Double.NEGATIVE_INFINITY
                    ? (tempered[i] - ratios[i]) / from.beta
                    : Double.NEGATIVE_INFINITY;
        }
        return ratios;
    }

    /** Returns a copy of particles of a tempered density at another temperature, with the values that they carry. */
    static Particles at(double beta, Particles particles) {
        Tempered from = (Tempered) particles.target();
        Particles copy = new Particles(
                new Tempered(from.target, from.start, beta), particles.points().copy());
        if (particles.knows(Quantity.DENSITY)) {
            double[] logDensity = particles.logDensity().clone();
            from.blend(beta / from.beta, copy.points(), logDensity);
            copy.remember(
                    particles.knows(Quantity.BLOCKS) ? Quantity.BLOCKS : Quantity.DENSITY, Points.wrap(1, logDensity));
        }
        if (particles.knows(Quantity.GRADIENT)) {
            Points gradient = particles.gradient().copy();
            from.blend(beta / from.beta, copy.points(), gradient);
            copy.remember(Quantity.GRADIENT, gradient);
        }
        return copy;
    }

    @Override
    public Traits traits() {
        return target.traits().withoutBlocks();
    }

    @Override
    public void logDensity(Points points, double[] into) {
        target.logDensity(points, into);
        blend(beta, points, into);
    }

    @Override
    public void gradient(Points points, Points into) {
        target.gradient(points, into);
        blend(beta, points, into);
    }

    @Override
    public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        target.logDensityAndGradient(points, logDensity, gradient);
        blend(beta, points, logDensity);
        blend(beta, points, gradient);
    }

    /** Scales the distance of each log density from the start's. Where either is zero, so is the blend. */
    private void blend(double share, Points points, double[] logDensity) {
        if (share == 1) return;
        double[] base = new double[points.size()];
        start.logDensity(points, base);
        for (int i = 0; i < base.length; i++) {
            logDensity[i] = base[i] > Double.NEGATIVE_INFINITY
                    ? base[i] + share * (logDensity[i] - base[i])
                    : Double.NEGATIVE_INFINITY;
        }
    }

    private void blend(double share, Points points, Points gradient) {
        if (share == 1) return;
        Points ofStart = new Points(points.dimension(), points.size());
        start.gradient(points, ofStart);
        double[] base = ofStart.values();
        double[] values = gradient.values();
        for (int i = 0; i < base.length; i++) values[i] = base[i] + share * (values[i] - base[i]);
    }
}
