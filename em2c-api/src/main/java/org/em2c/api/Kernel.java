package org.em2c.api;

import java.util.Set;

/**
 * A Markov kernel K: a rule that moves particles. Any kernel can be EM2C's explorer or local move, run inside AIS, SMC
 * and parallel tempering, and be a chain of its own. To write one point at a time, implement {@link PointKernel}.
 *
 * <p>Further abilities are {@link Tunable}, {@link Preconditioned}, {@link Adaptive}, {@link Stateful} and
 * {@link Composite}. What the sampler knows is in {@link Particles#context}.
 */
public interface Kernel {
    /**
     * Moves the particles in place: each independently of the others, unless it asks for several
     * {@linkplain #fewestWalkers walkers}.
     *
     * @return the mean acceptance rate, or NaN if there is none
     */
    double move(Particles particles, int steps, RandomStream random);

    /**
     * Returns the most that one step of one particle costs, given the values that it {@link #carries}. A generous bound
     * does no harm: samplers plan by what steps really cost.
     */
    Cost cost();

    /** Returns that bound on a given target. Override it where the cost grows with the dimension. */
    default Cost cost(Traits target) {
        return cost();
    }

    /**
     * Returns whether every step costs exactly its bound. Otherwise a run is sized by trying the kernel on a standard
     * normal, which is not the target and is not metered.
     */
    default boolean hasFixedCost() {
        return false;
    }

    /**
     * Returns the fewest particles that a move needs. More than 1 makes this an ensemble move: it gets the whole
     * population at once, and its particles may look at each other.
     */
    default int fewestWalkers(Traits target) {
        return 1;
    }

    /** Returns whether a step leaves the target exactly invariant. */
    boolean isInvariant();

    /** Returns how many steps make one move. */
    default int steps() {
        return 1;
    }

    /**
     * Returns the values that the kernel reads at the current point and keeps up to date. Each costs one unit before
     * the first step. By default a kernel that pays for densities carries all that it pays for, and any other nothing.
     */
    default Set<Quantity> carries() {
        if (cost().density() == 0) return Set.of();
        return cost().gradient() == 0 ? Set.of(Quantity.DENSITY) : Set.of(Quantity.DENSITY, Quantity.GRADIENT);
    }

    /** Throws {@link InvalidInputException} if the kernel cannot work on such a target. */
    default void check(Traits target) {
        if (cost().gradient() > 0) target.requireGradient();
    }
}
