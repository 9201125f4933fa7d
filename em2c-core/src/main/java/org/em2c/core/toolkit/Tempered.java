package org.em2c.core.toolkit;

import org.em2c.api.Density;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Quantity;
import org.em2c.api.Run;
import org.em2c.api.Traits;

/**
 * The density μ₀^(1−β) π^β, between a reference and the target. The reference is free to evaluate, so the values that
 * particles carry at one temperature give those at any other, and the target is not paid again.
 *
 * @param target π
 * @param reference μ₀
 * @param beta β, above 0 and at most 1
 */
public record Tempered(Density target, Proposal reference, double beta) implements Density {
    /**
     * At β a blended value holds log π only to within its rounding error over β. So values are dropped, and paid again,
     * whenever the temperature rises past a power of this.
     */
    public static final double PRECISE_BETA = 1e-6;

    /** Returns the run's target as the last temperature of a path from its prior, or from the start if it has none. */
    public static Tempered of(Run run) {
        return new Tempered(run.target(), run.prior().orElseGet(run::start), 1);
    }

    /** Returns log π − log μ₀ for particles of a tempered density. It is negative infinity where the target is zero. */
    public static double[] logRatios(Particles particles) {
        Tempered from = (Tempered) particles.target();
        double[] tempered = particles.logDensity();
        double[] ratios = new double[particles.size()];
        from.reference.logDensity(particles.points(), ratios);
        for (int i = 0; i < ratios.length; i++) {
            ratios[i] = tempered[i] > Double.NEGATIVE_INFINITY
                    ? (tempered[i] - ratios[i]) / from.beta
                    : Double.NEGATIVE_INFINITY;
        }
        return ratios;
    }

    /**
     * Returns a copy of particles of a tempered density at another temperature, with all that they carry and that is
     * {@linkplain #PRECISE_BETA precise} there.
     */
    public static Particles at(double beta, Particles particles) {
        Tempered from = (Tempered) particles.target();
        Particles moved = particles.copy();
        Particles copy = moved.under(new Tempered(from.target, from.reference, beta), moved.points());
        if (band(beta) < band(from.beta)) return copy;
        if (particles.knows(Quantity.DENSITY)) {
            double[] logDensity = moved.logDensity();
            from.blend(beta / from.beta, copy.points(), logDensity);
            copy.remember(
                    particles.knows(Quantity.BLOCKS) ? Quantity.BLOCKS : Quantity.DENSITY, Points.wrap(1, logDensity));
        }
        if (particles.knows(Quantity.GRADIENT)) {
            Points gradient = moved.gradient();
            from.blend(beta / from.beta, copy.points(), gradient);
            copy.remember(Quantity.GRADIENT, gradient);
        }
        return copy;
    }

    /** Returns a copy of particles of any path to the same target at this density, with all that they carry. */
    public Particles adopt(Particles particles) {
        if (((Tempered) particles.target()).reference.equals(reference)) return at(beta, particles);
        Particles atTarget = at(1, particles);
        return at(beta, atTarget.view(new Tempered(target, reference, 1), atTarget.context()));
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

    private static int band(double beta) {
        return (int) (PortableMath.log(beta) / PortableMath.log(PRECISE_BETA));
    }

    /** Scales the distance of each log density from the reference's. Where either is zero, so is the blend. */
    private void blend(double share, Points points, double[] logDensity) {
        if (share == 1) return;
        double[] base = new double[points.size()];
        reference.logDensity(points, base);
        for (int i = 0; i < base.length; i++) {
            logDensity[i] = base[i] > Double.NEGATIVE_INFINITY
                    ? base[i] + share * (logDensity[i] - base[i])
                    : Double.NEGATIVE_INFINITY;
        }
    }

    private void blend(double share, Points points, Points gradient) {
        if (share == 1) return;
        Points ofReference = new Points(points.dimension(), points.size());
        reference.gradient(points, ofReference);
        double[] base = ofReference.values();
        double[] values = gradient.values();
        for (int i = 0; i < base.length; i++) values[i] = base[i] + share * (values[i] - base[i]);
    }
}
