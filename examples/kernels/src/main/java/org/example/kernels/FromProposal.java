package org.example.kernels;

import org.em2c.api.*;
import org.em2c.core.toolkit.Metropolis;

/** An independence move from the sampler's current proposal, which it reads from the context. */
public record FromProposal() implements Kernel {
    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        Proposal proposal = particles.context().proposal();
        double[] here = new double[particles.size()];
        double[] there = new double[particles.size()];
        double acceptance = 0;
        for (int step = 0; step < steps; step++) {
            Points y = new Points(proposal.dimension(), particles.size());
            proposal.draw(random, y);
            proposal.logDensity(particles.points(), here);
            proposal.logDensity(y, there);
            for (int i = 0; i < here.length; i++) here[i] -= there[i];
            acceptance +=
                    Metropolis.step(particles, particles.at(y), here, random).rate();
        }
        return acceptance / steps;
    }

    @Override
    public Cost cost() {
        return new Cost(1, 0);
    }

    @Override
    public boolean isInvariant() {
        return true;
    }

    public static final class Plugin extends KernelProvider {
        public Plugin() {
            super("from-proposal", "An independence move from the proposal.", FromProposal.class);
        }
    }
}
