package org.em2c.core.sampler;

import java.util.Set;
import org.em2c.api.Density;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.Quantity;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.toolkit.Weights;

/**
 * Particles, and the importance ratio of each against a proposal.
 *
 * @param particles the particles, which carry their density
 * @param proposal μ
 * @param logRatios log π/μ at each particle
 */
record Draws(Population particles, Proposal proposal, double[] logRatios) {
    static Draws from(Proposal proposal, Density target, int size, Set<Quantity> evaluated, Stage stage) {
        Population particles = Population.draw(target, proposal, size, stage);
        particles.evaluate(evaluated, stage);
        return of(particles, proposal, stage);
    }

    static Draws of(Population particles, Proposal proposal, Stage stage) {
        return new Draws(particles, proposal, particles.logRatios(proposal, stage));
    }

    int size() {
        return logRatios.length;
    }

    Density target() {
        return particles.chunks().get(0).target();
    }

    boolean hasMass() {
        return Weights.max(logRatios) > Double.NEGATIVE_INFINITY;
    }

    /** Adds so many fresh draws of the proposal. */
    Draws plus(int count, Stage stage) {
        Draws more = from(proposal, target(), count, Set.of(), stage);
        return new Draws(particles.plus(more.particles), proposal, VectorOps.concat(logRatios, more.logRatios));
    }
}
