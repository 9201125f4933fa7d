package org.em2c.core.internal.schedule;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.pow;

import java.util.List;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.toolkit.Weights;

/**
 * How a budget is shared out. Iterations grow, because early ones only have to find where the mass is.
 *
 * @param budget the whole budget
 * @param dimension the target's dimension
 * @param openEnded whether the run ends at a precision, so that the budget is only a cap
 */
public record BudgetSchedule(long budget, int dimension, boolean openEnded) {
    /** The least budget is this, and {@link #MINIMUM_PER_COORDINATE} more for each coordinate. */
    private static final long MINIMUM = 2000;

    private static final long MINIMUM_PER_COORDINATE = 50;

    /** The last sample gets one in so many evaluations. More of it lowers the error, and leaves a worse proposal. */
    private static final int LAST_SAMPLE_PART = 4;

    /** The most numbers in a sample that is held at once, which bounds the memory. */
    private static final long MOST_NUMBERS = 8_000_000;

    /** A point takes at least the memory of so many coordinates, with its density and weights. */
    private static final int NUMBERS_PER_POINT = 4;

    /** An iteration's draws have so many copies at once. */
    private static final int COPIES = 4;

    /** However large the dimension, an iteration may spend so much on its draws. */
    private static final int ENOUGH_DRAWS = 1500;

    /** In a run to a precision, the first iteration gets this much and so much for each coordinate, */
    private static final double FIRST_ITERATION = 150, FIRST_PER_COORDINATE = 30;

    /**
     * and each later one so many times as much as the one before. More wastes more at the end, and makes fewer fits.
     */
    private static final double OPEN_GROWTH = 1.3;

    /** The last iteration is about so many times as large as the first. */
    private static final double GROWTH = 8;

    /** Groups are merged until each has this many evaluations to learn from. */
    private static final int LEAST_PER_GROUP = 600;

    /** More iterations follow a distant target further, and give each fit fewer points. */
    private static final int FEWEST_ITERATIONS = 8, MOST_ITERATIONS = 24;

    /** Between those, an iteration has on average this many evaluations of a group for each iteration there is. */
    private static final double SIZE_TO_COUNT = 64;

    /** Exploration's share of the first iteration, and how much of that is gone by the last. */
    private static final double FIRST_EXPLORATION = 0.6, EXPLORATION_DECLINE = 0.5;

    /** Exploration's share where the proposal fits perfectly, so that further draws add nothing. */
    private static final double MOST_EXPLORATION = 0.8;

    /** The last iteration does not search. These shares of it go to draws, and to looking at the known modes. */
    private static final double LAST_DRAWS = 0.97, LAST_EXPLORATION = 0.02;

    /** A mode that appears after this many tenths of the iterations suggests that others are still missing. */
    private static final int LATE_TENTHS = 7;

    /** An iteration makes one test of independence for so many evaluations, within these limits. */
    private static final int EVALUATIONS_PER_TEST = 50, FEWEST_TESTS = 4, MOST_TESTS = 2000;

    /**
     * Restarts choose from one number of the start's draws for so many evaluations, within these limits on the draws.
     */
    private static final int EVALUATIONS_PER_START = 50, FEWEST_STARTS = 256, MOST_STARTS = 8192;

    /**
     * What one group may spend in one iteration.
     *
     * @param draws on draws and local moves
     * @param exploration on exploration, on average
     * @param explorationLimit on exploration at most, since one ascent may take longer than that
     */
    public record Allowance(int draws, long exploration, long explorationLimit) {
        /** Returns what is left after some of the draws, and some of the most for exploration, have been spent. */
        public Allowance less(int drawn, long explored) {
            return new Allowance(draws - drawn, exploration, explorationLimit - explored);
        }
    }

    /** Returns the least budget for a target. */
    public static long minimum(int dimension) {
        return MINIMUM + MINIMUM_PER_COORDINATE * dimension;
    }

    /** Returns what may be spent before the last sample. */
    public long learning() {
        return budget - budget / LAST_SAMPLE_PART;
    }

    /** Returns how many points may be held at once. */
    public int mostPoints() {
        return mostPoints(dimension);
    }

    private static int mostPoints(int size) {
        return (int) (MOST_NUMBERS / Math.max(NUMBERS_PER_POINT, size));
    }

    /** Returns how many draws of the start an iteration's restarts choose from. */
    public int startDraws() {
        return (int) clamp((double) budget / dimension / EVALUATIONS_PER_START, FEWEST_STARTS, MOST_STARTS);
    }

    public long mostGroups() {
        return learning() / LEAST_PER_GROUP;
    }

    /** Returns how many tests of independence an iteration with so many evaluations makes. */
    public static int independenceTests(double evaluations) {
        return (int) clamp(evaluations / EVALUATIONS_PER_TEST, FEWEST_TESTS, MOST_TESTS);
    }

    /** Returns how many iterations to make, at most. */
    public int iterations(List<int[]> groups) {
        return (int) clamp(
                Math.sqrt((double) learning() / groups.size() / SIZE_TO_COUNT), FEWEST_ITERATIONS, MOST_ITERATIONS);
    }

    /** Returns whether most of the exploration is over by an iteration. */
    public static boolean isLate(int iteration, int iterations) {
        return 10L * iteration >= (long) LATE_TENTHS * (iterations - 1);
    }

    /**
     * Returns a group's allowance in an iteration. What memory does not let it draw is left for the last sample.
     *
     * @param left what is left of the group's share for learning
     * @param size the group's dimension
     * @param fit how well the proposal fits, from 0 to 1. The better it does, the more goes to exploration
     */
    public Allowance allowance(double left, int size, int iteration, int iterations, double fit) {
        double most = openEnded ? (FIRST_ITERATION + FIRST_PER_COORDINATE * size) * pow(OPEN_GROWTH, iteration) : left;
        double mostDraws = Math.max(ENOUGH_DRAWS, (double) mostPoints(size) / COPIES);
        if (iteration == iterations - 1)
            return new Allowance(
                    (int) Math.min(mostDraws, Math.min(most, LAST_DRAWS * left)), 0, (long) (LAST_EXPLORATION * left));
        double rate = pow(GROWTH, 1.0 / iterations);
        double now = Math.min(most, left * (rate - 1) / (pow(rate, iterations - iteration) - 1));
        double exploring =
                Math.max(FIRST_EXPLORATION - EXPLORATION_DECLINE * iteration / iterations, MOST_EXPLORATION * fit);
        return new Allowance((int) Math.min(mostDraws, now * (1 - exploring)), (long) (now * exploring), (long)
                (now * exploring + (left - now) / 2));
    }

    /** Returns each group's share of the budget, by its size to the power 3/2: between a mean's and a covariance's. */
    public static double[] shares(List<int[]> groups) {
        double[] needs = groups.stream()
                .mapToDouble(group -> group.length * Math.sqrt(group.length))
                .toArray();
        return VectorOps.scaled(needs, 0, 1 / Weights.sum(needs));
    }
}
