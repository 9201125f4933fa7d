package org.em2c.api;

import java.util.OptionalLong;

/**
 * What a sampler is asked to do.
 *
 * @param traits what is known of the target
 * @param draws how many draws to return
 * @param budget the most evaluations to spend, if there is a limit
 */
public record Plan(Traits traits, int draws, OptionalLong budget) {
    /** Throws {@link InvalidInputException}, naming the minimum, if there is a budget and it lies below it. */
    public void requireBudget(long minimum) {
        if (budget.isPresent() && budget.getAsLong() < minimum) {
            throw new InvalidInputException("a budget of " + budget.getAsLong() + " is too small: the minimum is "
                    + minimum + " evaluations for these settings and " + draws + " draws");
        }
    }

    /** Returns whether a cost is 90 to 100% of the budget. Any cost is, where there is none. */
    public boolean isMatchedBy(long cost) {
        return budget.isEmpty() || (cost <= budget.getAsLong() && cost >= 0.9 * budget.getAsLong());
    }
}
