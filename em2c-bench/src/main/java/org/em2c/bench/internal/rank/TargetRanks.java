package org.em2c.bench.internal.rank;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The rank of each sampler on one target, over all the budgets. */
final class TargetRanks {
    /** Who solved it sooner comes first. At one budget, and among those that never did, ks decides. */
    private static final Comparator<Placing> SOONER = Comparator.comparingLong(
                    (Placing last) -> last.solved() ? last.budgetOrMost() : Long.MAX_VALUE)
            .thenComparing(Placing::failed)
            .thenComparingDouble(last -> last.ks().mean());

    private TargetRanks() {}

    /**
     * Returns each sampler's mean rank over the budgets. That would flatter those that are left once others have solved
     * the target and were run no further, so then the budget that solved it ranks.
     *
     * @param placings the placings of each sampler, the smallest budget first
     */
    static Map<String, Double> of(Map<String, List<Placing>> placings) {
        int budgets = placings.values().stream().mapToInt(List::size).max().orElse(0);
        boolean someLeft = placings.values().stream()
                .anyMatch(own -> own.size() < budgets && last(own).solved());
        Map<String, Double> ranks = new HashMap<>();
        placings.forEach((sampler, own) -> {
            if (someLeft) ranks.put(sampler, place(last(own), placings.values()));
            else
                own.stream()
                        .mapToDouble(Placing::rank)
                        .filter(Double::isFinite)
                        .average()
                        .ifPresent(rank -> ranks.put(sampler, rank));
        });
        return ranks;
    }

    /** Equals share their mean place. */
    private static double place(Placing own, Collection<List<Placing>> all) {
        return 0.5
                + all.stream()
                        .mapToDouble(other -> (1 + Integer.signum(SOONER.compare(own, last(other)))) / 2.0)
                        .sum();
    }

    private static Placing last(List<Placing> placings) {
        return placings.get(placings.size() - 1);
    }
}
