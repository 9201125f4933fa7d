package org.em2c.baselines;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.toolkit.PortableMath.square;

import java.util.List;
import org.em2c.api.Cost;
import org.em2c.api.Density;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Quantity;
import org.em2c.api.RandomStream;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.em2c.core.toolkit.Metropolis;
import org.em2c.core.toolkit.Sizing;
import org.em2c.kernels.Mala;
import org.jspecify.annotations.Nullable;

/**
 * The kernel of {@link Digs}: one step is all sweeps at all levels. Its acceptance is that of its MALA steps.
 *
 * @param scaled whether the step size is the target's own, to be shortened by the precision that each level adds
 */
record DiffusiveGibbs(
        List<Double> alphas,
        int sweeps,
        int langevinSteps,
        @Nullable Double stepSize,
        boolean scaled) implements Tunable {
    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        double gamma = requireNonNull(stepSize, "digs has no step size yet");
        // About twice MALA's best step for a standard normal, so that the acceptance can still fall below its aim.
        double unitStep = 2.5 / StrictMath.cbrt(particles.points().dimension());
        particles.evaluate(carries());
        double acceptance = 0;
        for (int step = 0; step < steps; step++) {
            for (double alpha : alphas) {
                double variance = (1 - alpha * alpha) / (alpha * alpha);
                Mala mala = new Mala(scaled ? 1 / (1 / gamma + 1 / (unitStep * variance)) : gamma, langevinSteps);
                for (int sweep = 0; sweep < sweeps; sweep++) acceptance += sweep(particles, variance, mala, random);
            }
        }
        return acceptance / steps / alphas.size() / sweeps;
    }

    /** With x̃ = αx + σξ, the centre x̃/α is N(x, σ²/α²), and that is the given variance. */
    private double sweep(Particles particles, double variance, Mala mala, RandomStream random) {
        Points centres = scatter(particles.points(), variance, random);
        Particles proposed = particles.at(scatter(centres, variance, random));
        proposed.evaluate(carries());
        double[] logRatio = proposed.logDensity().clone();
        double[] before = particles.logDensity();
        for (int i = 0; i < logRatio.length; i++) logRatio[i] -= before[i];
        boolean[] accepted = new boolean[logRatio.length];
        Metropolis.decide(logRatio, random, accepted);
        particles.accept(proposed, accepted);

        Denoising denoising = new Denoising(particles.target(), centres, 1 / variance);
        Particles given = new Particles(denoising, particles.points());
        denoising.hand(particles, given, 1);
        double acceptance = mala.move(given, langevinSteps, random);
        denoising.hand(given, particles, -1);
        return acceptance;
    }

    private static Points scatter(Points around, double variance, RandomStream random) {
        double sd = Math.sqrt(variance);
        double[] from = around.values();
        double[] values = new double[from.length];
        random.normals(values);
        for (int i = 0; i < values.length; i++) values[i] = from[i] + sd * values[i];
        return Points.wrap(around.dimension(), values);
    }

    @Override
    public Cost cost() {
        long each = Sizing.product(alphas.size(), sweeps, langevinSteps + 1L);
        return new Cost(each, each);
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
    public DiffusiveGibbs withStepSize(double stepSize) {
        return new DiffusiveGibbs(alphas, sweeps, langevinSteps, stepSize, scaled);
    }

    @Override
    public double targetAcceptance(Traits target) {
        return new Mala(null, 1).targetAcceptance(target);
    }

    @Override
    public double firstStepSize(double scale, Traits target) {
        return new Mala(null, 1).firstStepSize(scale, target);
    }

    /** The target times a normal about a centre. Point i of every batch has centre i. */
    private record Denoising(Density target, Points centres, double precision) implements Density {
        @Override
        public Traits traits() {
            return target.traits().withoutBlocks();
        }

        @Override
        public void logDensity(Points points, double[] into) {
            target.logDensity(points, into);
            add(1, points, into);
        }

        @Override
        public void gradient(Points points, Points into) {
            target.gradient(points, into);
            add(1, points, into);
        }

        @Override
        public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
            target.logDensityAndGradient(points, logDensity, gradient);
            add(1, points, logDensity);
            add(1, points, gradient);
        }

        /** Hands the carried values on to particles at the same points, with the normal's term added or taken away. */
        void hand(Particles from, Particles to, int sign) {
            add(sign, from.points(), from.logDensity());
            add(sign, from.points(), from.gradient());
            to.remember(Quantity.DENSITY, Points.wrap(1, from.logDensity()));
            to.remember(Quantity.GRADIENT, from.gradient());
        }

        private void add(int sign, Points points, double[] logDensity) {
            double[] x = points.values();
            double[] centre = centres.values();
            double factor = sign * precision / 2;
            for (int row = 0; row < x.length; row += logDensity.length) {
                for (int i = 0; i < logDensity.length; i++)
                    logDensity[i] -= factor * square(x[row + i] - centre[row + i]);
            }
        }

        private void add(int sign, Points points, Points gradient) {
            double[] x = points.values();
            double[] centre = centres.values();
            double[] values = gradient.values();
            double factor = sign * precision;
            for (int i = 0; i < x.length; i++) values[i] -= factor * (x[i] - centre[i]);
        }
    }
}
