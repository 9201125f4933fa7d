package org.em2c.bench.internal.rank;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.em2c.bench.internal.store.TuningRecord;
import org.jspecify.annotations.Nullable;

/**
 * The samplers of a whole study, by their mean rank over its targets.
 *
 * @param targets the labels of the targets, in the study's order
 * @param entries the best first
 * @param test the test across targets, if two or more of them rank the same two or more samplers and no other
 */
public record Leaderboard(
        List<String> targets, List<Entry> entries, @Nullable Friedman test) {
    /**
     * One sampler over the whole study.
     *
     * @param placings its placings on each target that it met, the smallest budget first
     * @param ranks its rank on each target that is ranked
     */
    public record Entry(String sampler, Map<String, List<Placing>> placings, Map<String, Double> ranks) {
        /** Returns the mean of its ranks, or NaN if there is none. */
        public double meanRank() {
            return Summary.of(ranks().values()).mean();
        }

        public Stream<Placing> all() {
            return placings.values().stream().flatMap(List::stream);
        }

        /** Returns how many of its targets are scored by {@code ks}. */
        public long judgedTargets() {
            return placings.values().stream()
                    .filter(own -> own.stream().anyMatch(Placing::isJudged))
                    .count();
        }

        /** Returns, for each target that it solves at some budget, the least cost at which it does, in rising order. */
        public double[] costsOfSolving(ToDoubleFunction<Standing> cost) {
            return placings.values().stream()
                    .flatMapToDouble(own ->
                            own.stream()
                                    .filter(Placing::solved)
                                    .map(Placing::standing)
                                    .mapToDouble(cost)
                                    .min()
                                    .stream())
                    .sorted()
                    .toArray();
        }

        public int solvedTargets() {
            return costsOfSolving(Standing::meanEvaluations).length;
        }

        /** Returns the searches that chose its settings. */
        public List<TuningRecord> tunings() {
            return all().flatMap(placing ->
                            Stream.ofNullable(placing.standing().arm().tuning()))
                    .toList();
        }
    }

    public static Leaderboard of(List<Contest> contests) {
        List<Placing> placings = contests.stream()
                .flatMap(contest -> Placing.of(contest).stream())
                .toList();
        Map<String, Map<String, List<Placing>>> bySampler = new LinkedHashMap<>(), byTarget = new HashMap<>();
        for (Placing placing : placings.stream()
                .sorted(Comparator.comparingLong(Placing::budgetOrMost))
                .toList()) {
            String sampler = placing.standing().arm().sampler();
            file(placing, bySampler, sampler, placing.target());
            file(placing, byTarget, placing.target(), sampler);
        }
        Map<String, Map<String, Double>> ranks = new HashMap<>();
        byTarget.forEach((target, own) -> ranks.put(target, TargetRanks.of(own)));
        List<Entry> entries = bySampler.entrySet().stream()
                .map(own -> entry(own.getKey(), own.getValue(), ranks))
                .sorted(Comparator.comparingDouble(Entry::meanRank))
                .toList();
        return new Leaderboard(placings.stream().map(Placing::target).distinct().toList(), entries, test(entries));
    }

    private static void file(
            Placing placing, Map<String, Map<String, List<Placing>>> into, String first, String second) {
        into.computeIfAbsent(first, key -> new LinkedHashMap<>())
                .computeIfAbsent(second, key -> new ArrayList<>())
                .add(placing);
    }

    private static Entry entry(
            String sampler, Map<String, List<Placing>> placings, Map<String, Map<String, Double>> ranksByTarget) {
        Map<String, Double> ranks = new LinkedHashMap<>();
        for (String target : placings.keySet()) {
            Double rank = requireNonNull(ranksByTarget.get(target)).get(sampler);
            if (rank != null) ranks.put(target, rank);
        }
        return new Entry(sampler, placings, ranks);
    }

    private static @Nullable Friedman test(List<Entry> entries) {
        List<Map<String, Double>> ranks = entries.stream().map(Entry::ranks).toList();
        if (ranks.size() < 2 || ranks.get(0).size() < 2) return null;
        Set<String> targets = ranks.get(0).keySet();
        if (ranks.stream().anyMatch(own -> !own.keySet().equals(targets))) return null;
        return Friedman.of(targets.stream()
                .map(target -> ranks.stream()
                        .mapToDouble(own -> requireNonNull(own.get(target)))
                        .toArray())
                .toArray(double[][]::new));
    }

    /** Returns the samplers that one is better than across the targets, beyond chance. */
    public List<String> beatenBy(Entry entry) {
        Friedman friedman = test;
        double own = entry.meanRank();
        return friedman == null
                ? List.of()
                : entries.stream()
                        .filter(other -> other.meanRank() > own && friedman.separates(own, other.meanRank()))
                        .map(Entry::sampler)
                        .toList();
    }

    /** Returns whether {@code ks} scores any target. */
    public boolean isJudged() {
        return entries.stream().anyMatch(entry -> entry.judgedTargets() > 0);
    }
}
