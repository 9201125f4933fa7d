package org.example.kernels;

import org.em2c.api.*;
import org.em2c.core.toolkit.Metropolis;

/** Goodman and Weare's stretch move. It asks for walkers, and so gets the whole population. */
public record Walkers() implements Kernel {
    @Override
    public double move(Particles all, int steps, RandomStream random) {
        int n = all.size();
        double acceptance = 0;
        all.evaluate(carries());
        for (long k = 0; k < (long) steps * n; k++) {
            int[] i = {(int) (k % n)};
            Particles walker = all.select(i);
            double[] y = all.points().point((i[0] + 1 + random.index(n - 1)) % n);
            double z = StrictMath.pow(1 + random.uniform(), 2) / 2;
            for (int j = 0; j < y.length; j++) y[j] += z * (walker.points().get(0, j) - y[j]);
            double[] logCorrection = {(y.length - 1) * StrictMath.log(z)};
            Particles proposed = all.at(Points.of(y));
            acceptance +=
                    Metropolis.step(walker, proposed, logCorrection, random).rate();
            all.replace(i, walker);
        }
        return acceptance / steps / n;
    }

    @Override
    public int fewestWalkers(Traits target) {
        return 2 * target.dimension() + 2;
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
            super("walkers", "The stretch move of an ensemble.", Walkers.class);
        }
    }
}
