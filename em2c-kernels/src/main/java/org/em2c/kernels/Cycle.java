package org.em2c.kernels;

import java.util.List;
import org.em2c.api.Composite;
import org.em2c.api.Cost;
import org.em2c.api.Kernel;
import org.em2c.api.KernelProvider;
import org.em2c.api.Limits;
import org.em2c.api.Particles;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Traits;

/**
 * Several kernels in turn. One step is a move of each, of its own {@link Kernel#steps}.
 *
 * @param kernels the parts, in order
 * @param steps rounds of all parts in one move
 */
public record Cycle(
        @Setting(help = "The kernels, in order. Each takes its own steps.")
        List<Kernel> kernels,

        @Setting(help = "Rounds of all the kernels in one move.", byDefault = "1", min = 1, max = Limits.STEPS)
        int steps)
        implements Composite {
    /** Copies the list, and refuses an empty one. */
    public Cycle {
        kernels = Parts.copyOf(kernels);
    }

    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        Parts.Acceptance acceptance = new Parts.Acceptance();
        for (int step = 0; step < steps; step++) {
            for (Kernel part : kernels) acceptance.move(part, particles, random);
        }
        return acceptance.mean();
    }

    @Override
    public Cost cost() {
        return Parts.cost(this, Kernel::cost, Long::sum);
    }

    @Override
    public Cost cost(Traits target) {
        return Parts.cost(this, kernel -> kernel.cost(target), Long::sum);
    }

    @Override
    public Cycle withKernels(List<Kernel> parts) {
        return new Cycle(parts, steps);
    }

    /** Registers the kernel. */
    public static final class Plugin extends KernelProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("cycle", "Several kernels in turn, each adapted on its own.", Cycle.class);
        }
    }
}
