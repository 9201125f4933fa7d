package org.em2c.api;

/**
 * What a kernel may know of the sampler that runs it. It stays the same throughout a move, and its distributions are in
 * the coordinates of the particles.
 */
public interface Context {
    /** The context of a kernel that is called directly. It has no distributions, and nothing has been learned. */
    Context NONE = new Context() {};

    /** Returns the sampler's current proposal, or its start if it learns none. */
    default Proposal proposal() {
        throw new SamplingException("the kernel needs the sampler's proposal, and this sampler gives none");
    }

    /** Returns whether the sampler fits its {@link #proposal} to the target. */
    default boolean learnsProposal() {
        return false;
    }

    /**
     * Returns the target's prior. A kernel that needs it says so in {@link Kernel#check}, by
     * {@link Traits#requirePrior}.
     */
    default Proposal prior() {
        throw new SamplingException("the kernel needs the target's prior, and is given none");
    }

    /** Returns what {@link Adaptive#adapt} gave last, or an empty array before its first call. Leave it unchanged. */
    default double[] learned() {
        return new double[0];
    }

    /**
     * Returns whether the chain is so early in its warm-up that its metric may be far off. A kernel of variable cost
     * does well to keep its steps cheap then, and any kernel may hurry towards the mass, since no state is kept.
     */
    default boolean isEarly() {
        return false;
    }

    /** Counts an event, such as a divergence. Chains give the totals after warm-up among their statistics. */
    default void count(String event) {}

    /** Returns a name that tells this kernel from others of its class that move the same particles. */
    default String place() {
        return "";
    }
}
