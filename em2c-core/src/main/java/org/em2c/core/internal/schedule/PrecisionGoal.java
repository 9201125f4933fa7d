package org.em2c.core.internal.schedule;

import static org.em2c.core.internal.numerics.Elementary.square;

/**
 * When a run that is to reach a precision may stop.
 *
 * @param precision the standard error of log Z that is wanted
 * @param draws how many equally weighted draws are wanted
 */
public record PrecisionGoal(double precision, int draws) {
    /** The search has not settled before so many iterations. More find more modes, and raise the cost of every run. */
    private static final int FEWEST_ITERATIONS = 8;

    /** The same for a run that goes on from a proposal that auto has learned. */
    private static final int FEWEST_FURTHER_ITERATIONS = 2;

    /** Nor before the run has spent so many times what it had when it last found new mass. */
    public static final double PATIENCE = 3;

    /** The last sample's effective size is at least this, so that its error can be trusted, and half of the draws. */
    private static final double LEAST_ESS = 1000;

    /**
     * Returns whether the search has settled, and further learning would cost more than it could save of the last
     * sample.
     *
     * @param lastFind what had been spent when new mass was last found
     * @param efficiency the effective size of the latest draws, as a share of their number
     * @param continued whether the run started from a learned proposal
     */
    public boolean endsLearning(int iterations, long spent, long lastFind, double efficiency, boolean continued) {
        return iterations >= (continued && lastFind == 0 ? FEWEST_FURTHER_ITERATIONS : FEWEST_ITERATIONS)
                && spent >= PATIENCE * lastFind
                && square(1 - efficiency) * Math.max(leastEss(), (1 - efficiency) / square(precision))
                        <= efficiency * spent;
    }

    /** Returns by what factor a sample must grow, given its error and its effective size. It is done at 1 or less. */
    public double shortfall(double error, double ess) {
        return Math.max(square(error / precision), leastEss() / ess);
    }

    private double leastEss() {
        return Math.max(LEAST_ESS, draws / 2.0);
    }
}
