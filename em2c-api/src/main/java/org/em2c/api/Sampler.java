package org.em2c.api;

import java.util.OptionalLong;

/** A whole method that turns a metered density into draws. */
public interface Sampler {
    /** Returns {@link Run#draws} equally weighted draws, and whatever else the method knows. */
    Sample sample(Run run);

    /** Returns the cost by the method's own formula, which is recorded beside what the meter counts. */
    long nominalCost(Plan plan);

    /** Throws {@link InvalidInputException} if the sampler cannot work on such a target. */
    default void check(Traits target) {}

    /**
     * Returns this sampler with its open settings filled in, so that it spends 90 to 100% of the plan's budget if there
     * is one. Sizing the result again must not change it. A sampler that simply runs until {@link Run#remaining} is
     * used up need not override this.
     *
     * @throws InvalidInputException if the budget is too small, from {@link Plan#requireBudget}
     */
    default Sampler sized(Plan plan) {
        return this;
    }

    /** Returns how many draws to make where the user does not say. It is asked before sizing. */
    default int defaultDraws() {
        return 2000;
    }

    /**
     * Returns whether this sampler only runs Markov chains on the target itself, and so never needs all of its mass. A
     * periodic coordinate is then unrolled over several turns, so that a chain can go round the circle.
     */
    default boolean isLocal() {
        return false;
    }

    /** Returns whether this sampler stops by a rule of its own, so that its budget is only a cap. */
    default boolean stopsEarly() {
        return false;
    }

    /** Returns the budget to use where the user gives none, or nothing if the settings fix the cost. */
    default OptionalLong defaultBudget() {
        return OptionalLong.empty();
    }
}
