package org.em2c.bench.internal.rank;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.em2c.api.Metric;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.core.internal.text.Digits;
import org.jspecify.annotations.Nullable;

/**
 * The samplers that ran on one target at one budget, ranked by the first metric that ranks. Every pair is compared by a
 * paired t test over the seeds, with Holm's correction over all pairs.
 *
 * @param budget the budget that all share, or null if they ran at their own settings
 * @param metrics the metrics that some sampler has a score for, in order
 * @param ranking the metric that ranks, or null if there is none
 * @param standings the best first
 */
public record Contest(
        String reading,
        String target,
        @Nullable Long budget,
        List<String> metrics,
        @Nullable String ranking,
        List<Standing> standings) {
    private record Key(
            String reading, String target, @Nullable Long budget) {}

    /** Returns the contests of a study, in the order of its arms. */
    public static List<Contest> of(StudyIndex study) {
        Map<Key, List<StudyIndex.Arm>> groups = new LinkedHashMap<>();
        for (StudyIndex.Arm arm : study.arms())
            groups.computeIfAbsent(new Key(arm.reading(), arm.target(), arm.budget()), key -> new ArrayList<>())
                    .add(arm);
        return groups.entrySet().stream()
                .map(group -> of(group.getKey(), group.getValue()))
                .toList();
    }

    private static Contest of(Key key, List<StudyIndex.Arm> given) {
        Map<String, Metric.Goal> goals = given.get(0).goals();
        List<String> metrics = goals.keySet().stream()
                .filter(metric ->
                        given.stream().anyMatch(arm -> !arm.scores(metric).isEmpty()))
                .toList();
        String ranking = metrics.stream()
                .filter(metric -> goals.get(metric) != Metric.Goal.NONE)
                .findFirst()
                .orElse(null);
        List<Standing> standings = ranking == null
                ? given.stream()
                        .map(arm -> new Standing(arm, 0, List.of(), false))
                        .toList()
                : rank(given, ranking, goals.get(ranking) == Metric.Goal.HIGHER ? -1 : 1);
        return new Contest(key.reading, key.target, key.budget, metrics, ranking, standings);
    }

    private record Scored(StudyIndex.Arm arm, Map<Long, Double> scores, double loss) {}

    private static List<Standing> rank(List<StudyIndex.Arm> given, String metric, int sign) {
        List<Scored> sorted = given.stream()
                .map(arm -> new Scored(
                        arm,
                        arm.scores(metric),
                        sign * Summary.of(arm.scores(metric).values()).mean()))
                // A mean over the seeds that survived is flattered, so samplers with all their scores come first.
                .sorted(Comparator.comparing((Scored one) ->
                                one.scores.size() < Math.max(1, one.arm.rows().size()))
                        .thenComparingDouble(Scored::loss))
                .toList();
        int scored = (int) sorted.stream().filter(one -> !one.scores.isEmpty()).count();
        double[] p = new double[scored * (scored - 1) / 2];
        boolean[] laterIsWorse = new boolean[p.length];
        for (int a = 0; a < scored; a++) {
            for (int b = 0; b < a; b++) {
                Summary difference = Summary.ofDifferences(sorted.get(a).scores, sorted.get(b).scores);
                p[pair(a, b)] = difference.pValue();
                laterIsWorse[pair(a, b)] = sign * difference.mean() > 0;
            }
        }
        double[] adjusted = Holm.adjust(p);
        List<Standing> standings = new ArrayList<>();
        for (int a = 0; a < sorted.size(); a++) {
            List<String> ties = new ArrayList<>();
            int rank = a < scored ? 1 : 0;
            for (int b = 0; a < scored && b < scored; b++) {
                if (b != a && adjusted[pair(a, b)] > Holm.LEVEL)
                    ties.add(sorted.get(b).arm.sampler());
                else if (b != a && laterIsWorse[pair(a, b)] == (a > b)) rank++;
            }
            // A scattered sampler is told apart from few, which must not lift it over one with a better mean.
            if (a > 0 && a < scored) rank = Math.max(rank, standings.get(a - 1).rank());
            standings.add(new Standing(sorted.get(a).arm, rank, ties, isAtFloor(sorted.get(a), metric, sign)));
        }
        return standings;
    }

    /** Few or scattered seeds cannot tell anything apart, so the mean must also lie within half the floor of it. */
    private static boolean isAtFloor(Scored one, String metric, int sign) {
        Map<Long, Double> floors = one.arm.floors(metric);
        Summary excess = Summary.ofDifferences(one.scores, floors);
        return excess.count() > 1
                && (sign * excess.mean() <= 0
                        || (excess.pValue() > Holm.LEVEL
                                && sign * excess.mean()
                                        < Math.abs(Summary.of(floors.values()).mean()) / 2));
    }

    private static int pair(int a, int b) {
        return Math.max(a, b) * (Math.max(a, b) - 1) / 2 + Math.min(a, b);
    }

    /** Returns what exact draws score on a metric, over the seeds. */
    public Summary floor(String metric) {
        Map<Long, Double> floors = new TreeMap<>();
        standings.forEach(standing -> floors.putAll(standing.arm().floors(metric)));
        return Summary.of(floors.values());
    }

    /** Returns, for example, "gm4, budget 850,000". */
    public String title() {
        return target
                + (reading.isEmpty() ? "" : " (" + reading + ")")
                + (budget == null ? ", no common budget" : ", budget " + Digits.count(budget));
    }
}
