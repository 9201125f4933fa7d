package org.em2c.baselines;

import java.util.EnumSet;
import java.util.Set;
import org.em2c.api.Kernel;
import org.em2c.api.Plan;
import org.em2c.api.Quantity;
import org.em2c.api.Tunable;
import org.jspecify.annotations.Nullable;

/** What kernels cost, and the arithmetic of fitting a run to a budget. Products stop at the largest long. */
final class Costs {
    /** With this many equal rounds or more, rounding their number down leaves less than a tenth of a budget. */
    static final int FEWEST_ROUNDS = 10;

    private Costs() {}

    /** Returns the most that one step of one particle costs. A kernel that claims to be free is planned as one unit. */
    static long step(Kernel kernel) {
        return Math.max(1, kernel.cost().total());
    }

    /** Returns the values to evaluate at a new particle: its density, and whatever the kernel carries. */
    static Set<Quantity> entryValues(Kernel kernel) {
        Set<Quantity> values = EnumSet.of(Quantity.DENSITY);
        values.addAll(kernel.carries());
        return values;
    }

    /** Returns the cost of {@link #entryValues}. */
    static int entry(Kernel kernel) {
        return kernel.carries().contains(Quantity.GRADIENT) ? 2 : 1;
    }

    /** Returns the cost of reading a particle's density after a move. */
    static int reading(Kernel kernel) {
        return kernel.carries().contains(Quantity.DENSITY) || kernel.carries().contains(Quantity.BLOCKS) ? 0 : 1;
    }

    /** Returns whether the kernel's step size is left to the sampler. */
    static boolean adapts(Kernel kernel) {
        return kernel instanceof Tunable tunable && tunable.stepSize() == null;
    }

    /** Returns the steps of a move at one temperature. A kernel with no Metropolis test needs two to be adapted. */
    static int steps(Kernel kernel) {
        return Math.max(kernel.steps(), adapts(kernel) && !kernel.isInvariant() ? 2 : 1);
    }

    static long product(long... factors) {
        double product = 1;
        for (long factor : factors) product *= (double) factor;
        return (long) product;
    }

    /** Returns how many draws each chain must give. */
    static int drawsPerChain(int draws, int chains) {
        return (draws + chains - 1) / chains;
    }

    /**
     * The cost of a run of equal rounds.
     *
     * @param fixed what is paid once
     * @param each what the meter counts for a round, at most
     * @param nominal what the paper's formula counts for a round
     */
    record Rounds(long fixed, long each, long nominal) {
        long cost(long rounds) {
            return (long) ((double) fixed + (double) each * (double) rounds);
        }

        long minimum(long fewest) {
            return cost(Math.max(fewest, FEWEST_ROUNDS));
        }

        /**
         * Returns a number of rounds that matches the plan's budget: the given one, else the paper's, else the most.
         */
        long fit(Plan plan, @Nullable Long given, long fewest) {
            if (given != null && given >= fewest && plan.isMatchedBy(cost(given))) return given;
            plan.requireBudget(minimum(fewest));
            long budget = plan.budget().orElseThrow();
            long byFormula = budget / nominal;
            return byFormula >= fewest && plan.isMatchedBy(cost(byFormula)) ? byFormula : (budget - fixed) / each;
        }
    }
}
