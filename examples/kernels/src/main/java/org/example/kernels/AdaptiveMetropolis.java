package org.example.kernels;

import org.em2c.api.*;
import org.em2c.core.toolkit.Preconditioner;

/** The adaptive Metropolis of Haario, Saksman and Tamminen. It learns a root of the covariance. */
public record AdaptiveMetropolis() implements PointKernel, Adaptive {
    @Override
    public State step(State current, RandomStream random) {
        double[] x = current.position();
        double[] root = current.context().learned();
        int d = x.length;
        for (int k = 0; k < d; k++) {
            double length = 2.38 / Math.sqrt(d) * random.normal();
            if (root.length == 0) x[k] += 0.1 * length;
            else for (int j = 0; j < d; j++) x[j] += root[j * d + k] * length;
        }
        State proposed = current.at(x);
        return StrictMath.log(random.uniform()) < proposed.logDensity() - current.logDensity() ? proposed : current;
    }

    @Override
    public double[] adapt(double[] learned, Particles sample) {
        int d = sample.points().dimension();
        Preconditioner fit = Preconditioner.learn(Preconditioning.DENSE, sample, 1, Preconditioner.unit(d));
        Points axes = new Points(d, d);
        for (int j = 0; j < d; j++) axes.set(j, j, 1);
        double[] root = fit.colour(axes).values();
        for (int at = 0; at < root.length; at++) root[at] -= fit.centre()[at / d];
        return root;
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
            super("adaptive-metropolis", "A random walk with a learned covariance.", AdaptiveMetropolis.class);
        }
    }
}
