package org.em2c.bench.internal.rank;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.em2c.bench.internal.metrics.KolmogorovSmirnov;

/**
 * How one sampler did on one target at one budget.
 *
 * @param rank its place by the mean of the ranking metric, where equal means share their mean place; NaN if no metric
 *     ranks
 * @param ks its {@code ks} over the seeds
 * @param floor the mean {@code ks} of exact draws, or NaN where {@code ks} is not scored
 */
public record Placing(Contest contest, Standing standing, double rank, Summary ks, double floor) {
    /** A sampler solves a target when its {@code ks} is within this many times the floor. */
    public static final int SOLVED_WITHIN = 2;

    /** Returns the placing of each sampler of a contest, the best first. */
    public static List<Placing> of(Contest contest) {
        List<Standing> standings = contest.standings();
        String metric = Objects.requireNonNullElse(contest.ranking(), "");
        double floor = contest.floor(KolmogorovSmirnov.ID).mean();
        List<Placing> placings = new ArrayList<>();
        for (int first = 0, end = 0; first < standings.size(); first = end) {
            while (end < standings.size() && areLevel(standings.get(first), standings.get(end), metric)) end++;
            double rank = contest.ranking() == null ? Double.NaN : (first + 1 + end) / 2.0;
            for (Standing standing : standings.subList(first, end))
                placings.add(new Placing(contest, standing, rank, standing.summary(KolmogorovSmirnov.ID), floor));
        }
        return placings;
    }

    private static boolean areLevel(Standing first, Standing second, String metric) {
        Summary a = first.summary(metric);
        Summary b = second.summary(metric);
        return a.count() == b.count() && Double.compare(a.mean(), b.mean()) == 0;
    }

    /** Returns whether {@code ks} is a metric here, so that the target can be solved. */
    public boolean isJudged() {
        return standing.arm().goals().containsKey(KolmogorovSmirnov.ID);
    }

    /** Returns the budget, or more than any where the samplers ran at their own settings. */
    long budgetOrMost() {
        return Objects.requireNonNullElse(contest.budget(), Long.MAX_VALUE);
    }

    /** Returns whether some run failed. */
    public boolean failed() {
        return standing.succeeded() < standing.arm().rows().size();
    }

    /** Returns whether every run succeeded, and their mean {@code ks} is within twice the floor. */
    public boolean solved() {
        return !failed() && ks.mean() <= SOLVED_WITHIN * floor;
    }

    /** Returns the label of the target, with any reading. */
    public String target() {
        return contest.target() + (contest.reading().isEmpty() ? "" : " (" + contest.reading() + ")");
    }
}
