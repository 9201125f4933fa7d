package org.example.kernels;

import java.util.Arrays;
import org.em2c.api.*;
import org.em2c.core.toolkit.Leapfrog;

/** Horowitz's generalised HMC. Each particle keeps its momentum, and a step renews a tenth of its variance. */
public record GeneralisedHmc(
        @Setting(help = "Adapted if not given.", above = 0) Double stepSize)
        implements Stateful, Tunable, Preconditioned {
    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        Points momenta = particles.auxiliary(this, random);
        double[] p = momenta.values();
        double[] lengths = new double[particles.size()];
        double total = 0;
        for (int step = 0; step < steps; step++) {
            for (int k = 0; k < p.length; k++) p[k] = Math.sqrt(0.9) * p[k] + Math.sqrt(0.1) * random.normal();
            Arrays.fill(lengths, stepSize);
            total += Leapfrog.transition(particles, momenta, lengths, 1, random).rate();
        }
        return total / steps;
    }

    @Override
    public Tunable withStepSize(double value) {
        return new GeneralisedHmc(value);
    }

    @Override
    public double targetAcceptance(Traits target) {
        return 0.95;
    }

    @Override
    public Cost cost() {
        return new Cost(1, 1);
    }

    @Override
    public boolean isInvariant() {
        return true;
    }

    public static final class Plugin extends KernelProvider {
        public Plugin() {
            super("generalised-hmc", "HMC with persistent momentum.", GeneralisedHmc.class);
        }
    }
}
