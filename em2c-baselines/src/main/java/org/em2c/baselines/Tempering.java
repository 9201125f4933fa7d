package org.em2c.baselines;

import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.Preconditioning;
import org.em2c.api.Run;
import org.em2c.api.Traits;
import org.em2c.core.toolkit.KernelCost;
import org.em2c.core.toolkit.Mover;
import org.em2c.core.toolkit.Tempered;
import org.em2c.kernels.Hmc;
import org.em2c.kernels.RandomWalk;
import org.jspecify.annotations.Nullable;

/** What {@link Ais}, {@link Smc} and {@link Pt} ask of their kernel. */
final class Tempering {
    /**
     * The usual kernel spends this share of its trajectories on short steps, which a funnel needs and a normal does
     * not.
     */
    private static final double SHORT_SHARE = 0.3;

    private Tempering() {}

    /**
     * Refuses a kernel that cannot move so many {@code what} on tempered densities. Any number will do if it is open.
     */
    static void check(@Nullable Kernel kernel, Traits target, @Nullable Integer count, String what) {
        if (kernel != null)
            InvalidInputException.check(
                    "kernel",
                    () -> Mover.check(kernel, target.withoutBlocks(), count == null ? Long.MAX_VALUE : count, what));
    }

    /**
     * Returns the cost of the given kernel; or else of short HMC trajectories where there is a gradient, and of a
     * random walk where there is none.
     */
    static KernelCost cost(@Nullable Kernel given, Traits target) {
        Kernel usual = target.hasGradient() ? new Hmc(null, 1, 4, SHORT_SHARE, null) : new RandomWalk(null, 2);
        return KernelCost.of(given == null ? usual : given, target.withoutBlocks());
    }

    /** Returns the fewest particles to choose for a kernel: so many, or twice what an ensemble needs. */
    static int fewestParticles(int usual, Kernel kernel, Traits target) {
        int walkers = kernel.fewestWalkers(target.withoutBlocks());
        return walkers > 1 ? Math.max(usual, 2 * walkers) : usual;
    }

    /** Returns a mover that learns a metric wherever the kernel leaves that to it. */
    static Mover mover(Run run, Kernel kernel) {
        return new Mover(
                kernel,
                run.target().traits().withoutBlocks(),
                Tempered.of(run).reference(),
                run.prior().orElse(null),
                Preconditioning.AUTO,
                "");
    }

    static void warnIfInexact(Run run, Kernel kernel) {
        if (!kernel.isInvariant())
            run.warn(
                    "The kernel does not leave its target invariant, so log Z and the draws are biased. Use an exact one, such as mala.");
    }
}
