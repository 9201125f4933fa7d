package org.em2c.core.toolkit;

import org.em2c.api.InvalidInputException;
import org.em2c.api.Plan;
import org.em2c.api.Traits;
import org.em2c.core.internal.runtime.Memory;
import org.jspecify.annotations.Nullable;

/**
 * The cost of a run of equal rounds, and the number of them that fits a budget. Costs stop at the largest long.
 *
 * @param fixed what is paid once
 * @param each what the meter counts for a round
 * @param nominal what the method's published formula counts for a round
 */
public record Sizing(long fixed, long each, long nominal) {
    /** With this many equal rounds or more, rounding their number down leaves less than a tenth of a budget. */
    private static final int FEWEST_ROUNDS = 10;

    /** Returns the cost of so many rounds. */
    public long cost(long rounds) {
        return (long) ((double) fixed + (double) each * (double) rounds);
    }

    /** Returns the least budget that pays for so many rounds, and that some number of them is sure to match. */
    public long minimum(long fewest) {
        return cost(Math.max(fewest, FEWEST_ROUNDS));
    }

    /**
     * Returns a number of rounds that matches the plan's budget: the given one, else the formula's, else the most.
     *
     * @throws InvalidInputException if the budget is below the {@link #minimum}
     */
    public long fit(Plan plan, @Nullable Long given, long fewest) {
        if (given != null && given >= fewest && plan.isMatchedBy(cost(given))) return given;
        plan.requireBudget(minimum(fewest));
        long budget = plan.budget().orElseThrow();
        long byFormula = budget / nominal;
        return byFormula >= fewest && plan.isMatchedBy(cost(byFormula)) ? byFormula : (budget - fixed) / each;
    }

    /** Returns the product of counts and costs. */
    public static long product(long... factors) {
        double product = 1;
        for (long factor : factors) product *= (double) factor;
        return (long) product;
    }

    /**
     * Throws {@link InvalidInputException} unless a population of so many {@code what}, such as chains, fits in memory.
     */
    public static void requireMemory(long count, Traits target, String what) {
        Memory.require(count, target.dimension(), 3, what);
    }
}
