package org.example.kernels;

import org.em2c.api.*;

/** Neal's slice sampler along one coordinate, in widths of 3. Its cost varies, and it declares the worst. */
public record SteppingOut(
        @Setting(help = "The metric to learn.", byDefault = "auto")
        Preconditioning metric) implements PointKernel, Preconditioned {
    @Override
    public State step(State current, RandomStream random) {
        int j = random.index(current.position().length);
        double level = current.logDensity() + StrictMath.log(random.uniform());
        double low = -random.uniform();
        double high = low + 1;
        int left = random.index(101);
        for (int k = 0; k < left && moved(current, j, low).logDensity() > level; k++) low--;
        for (int k = left; k < 100 && moved(current, j, high).logDensity() > level; k++) high++;
        for (int k = 0; k < 100; k++) {
            double offset = low + (high - low) * random.uniform();
            State next = moved(current, j, offset);
            if (next.logDensity() > level) return next;
            if (offset < 0) low = offset;
            else high = offset;
        }
        return current;
    }

    private static State moved(State state, int j, double offset) {
        double[] x = state.position();
        x[j] += 3 * offset;
        return state.at(x);
    }

    @Override
    public Cost cost() {
        return new Cost(200, 0);
    }

    @Override
    public boolean isInvariant() {
        return true;
    }

    public static final class Plugin extends KernelProvider {
        public Plugin() {
            super("stepping-out", "Slice sampling along one coordinate.", SteppingOut.class);
        }
    }
}
