package org.em2c.core.toolkit;

import java.util.Optional;
import org.em2c.api.Density;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Quantity;
import org.em2c.api.RandomStream;
import org.em2c.api.Traits;

/** A density seen in the coordinates z of a metric. Its values are those at x, without the constant Jacobian. */
record WhitenedDensity(Density target, Preconditioner metric) implements Density {
    /** Returns the same particles in z, with the values that they carry. */
    static Particles whiten(Particles particles, Preconditioner metric) {
        Particles white =
                particles.under(new WhitenedDensity(particles.target(), metric), metric.whiten(particles.points()));
        if (particles.knows(Quantity.DENSITY))
            white.remember(
                    Quantity.DENSITY, Points.wrap(1, particles.logDensity().clone()));
        if (particles.knows(Quantity.GRADIENT))
            white.remember(
                    Quantity.GRADIENT,
                    metric.whitenGradients(particles.gradient().copy()));
        return white;
    }

    /** Moves particles as a kernel does in z. One that stays there keeps its position to the bit. */
    static double move(Kernel kernel, Particles particles, Preconditioner metric, int steps, RandomStream random) {
        Particles white = whiten(particles, metric);
        double[] before = white.points().values().clone();
        double acceptance = kernel.move(white, steps, random);
        double[] after = white.points().values();
        boolean[] moved = new boolean[particles.size()];
        for (int row = 0; row < after.length; row += moved.length) {
            for (int i = 0; i < moved.length; i++) moved[i] |= after[row + i] != before[row + i];
        }
        particles.accept(particles.at(metric.colour(white.points())), moved);
        if (white.knows(Quantity.DENSITY)) particles.remember(Quantity.DENSITY, Points.wrap(1, white.logDensity()));
        if (white.knows(Quantity.GRADIENT))
            particles.remember(Quantity.GRADIENT, metric.colourGradients(white.gradient()));
        return acceptance;
    }

    /** Returns the distribution of z where x has the given one. */
    static Proposal whiten(Proposal proposal, Preconditioner metric) {
        return new WhiteProposal(proposal, metric, metric.logDeterminant());
    }

    @Override
    public Traits traits() {
        return target.traits().withoutBlocks();
    }

    @Override
    public void logDensity(Points points, double[] into) {
        target.logDensity(metric.colour(points), into);
    }

    @Override
    public void gradient(Points points, Points into) {
        target.gradient(metric.colour(points), into);
        metric.whitenGradients(into);
    }

    @Override
    public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        target.logDensityAndGradient(metric.colour(points), logDensity, gradient);
        metric.whitenGradients(gradient);
    }

    private record WhiteProposal(Proposal proposal, Preconditioner metric, double logDeterminant) implements Proposal {
        @Override
        public int dimension() {
            return proposal.dimension();
        }

        @Override
        public void draw(RandomStream random, Points into) {
            proposal.draw(random, into);
            System.arraycopy(metric.whiten(into).values(), 0, into.values(), 0, into.values().length);
        }

        @Override
        public void logDensity(Points points, double[] into) {
            proposal.logDensity(metric.colour(points), into);
            for (int i = 0; i < points.size(); i++) into[i] += logDeterminant;
        }

        @Override
        public void gradient(Points points, Points into) {
            proposal.gradient(metric.colour(points), into);
            metric.whitenGradients(into);
        }

        @Override
        public Optional<double[]> normalMean() {
            return proposal.normalMean()
                    .map(mean -> metric.whiten(Points.of(mean)).values());
        }
    }
}
