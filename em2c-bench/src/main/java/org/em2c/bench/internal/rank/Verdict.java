package org.em2c.bench.internal.rank;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.em2c.api.Metric;
import org.em2c.bench.internal.store.StudyIndex;

/**
 * Whether a published figure holds. The test passes where our mean differs from it by no more than half the 95% Welch
 * interval plus a tenth of the figure. A figure with no deviation counts as one run with ours.
 *
 * @param tolerance the largest difference that passes the test
 */
public record Verdict(
        StudyIndex.Arm arm,
        StudyIndex.Published figure,
        Summary ours,
        Summary floor,
        double tolerance,
        Outcome outcome) {
    private static final double WIDENING = 0.1;

    /** A mean further from the figure than this share of it is no reproduction, however much the runs scatter. */
    private static final double FAR = 0.25;

    /** Two scores under this many times the floor are both those of exact draws, whatever their ratio. */
    private static final double NEAR_FLOOR = 1.5;

    public enum Outcome {
        REPRODUCED,
        /** The test passes only because runs scatter: the mean is far from the figure. */
        INCONCLUSIVE,
        BETTER,
        WORSE,
        /** No run gave the metric. */
        FAILED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Returns the verdict on each published figure of a study, in the order of their files. */
    public static List<Verdict> of(StudyIndex study) {
        List<Verdict> verdicts = study.arms().stream()
                .flatMap(arm -> arm.published().stream().map(figure -> of(arm, figure)))
                .toList();
        Map<String, List<Verdict>> tables = verdicts.stream()
                .collect(Collectors.groupingBy(
                        verdict -> verdict.figure.table(), LinkedHashMap::new, Collectors.toList()));
        return tables.values().stream()
                .flatMap(table -> table.stream().sorted(Comparator.comparingLong(verdict -> verdict.figure.line())))
                .toList();
    }

    static Verdict of(StudyIndex.Arm arm, StudyIndex.Published figure) {
        Summary ours = Summary.of(arm.scores(figure.metric()).values());
        double tolerance = ours.welchHalfWidth(summary(figure)) + WIDENING * Math.abs(figure.mean());
        double excess =
                (ours.mean() - figure.mean()) * (arm.goals().get(figure.metric()) == Metric.Goal.HIGHER ? -1 : 1);
        Summary floor = Summary.of(arm.floors(figure.metric()).values());
        boolean nearFloor = arm.goals().get(figure.metric()) != Metric.Goal.HIGHER
                && Math.max(ours.mean(), figure.mean()) <= NEAR_FLOOR * floor.mean();
        Outcome outcome;
        if (ours.count() == 0) outcome = Outcome.FAILED;
        else if (Math.abs(excess) > tolerance) outcome = excess < 0 ? Outcome.BETTER : Outcome.WORSE;
        else if (Math.abs(excess) > FAR * Math.abs(figure.mean()) && !nearFloor) outcome = Outcome.INCONCLUSIVE;
        else outcome = Outcome.REPRODUCED;
        return new Verdict(arm, figure, ours, floor, tolerance, outcome);
    }

    private static Summary summary(StudyIndex.Published figure) {
        Double sd = figure.sd();
        return sd == null
                ? new Summary(1, figure.mean(), Double.NaN)
                : new Summary(Objects.requireNonNullElse(figure.runs(), 1), figure.mean(), sd);
    }

    /** Two published figures whose order the noise floor cannot support. */
    public record Unsupported(Verdict lower, Verdict higher) {}

    /**
     * Returns the neighbours in each published ranking that noise alone could swap: both lie within two deviations of
     * the floor, or their gap lies within two standard errors of so many exact samples.
     */
    public static List<Unsupported> unsupportedRankings(List<Verdict> verdicts) {
        Map<List<String>, List<Verdict>> rankings = verdicts.stream()
                .collect(Collectors.groupingBy(
                        verdict -> List.of(
                                verdict.arm.reading(),
                                verdict.figure.table(),
                                verdict.arm.target(),
                                String.valueOf(verdict.arm.budget()),
                                verdict.figure.metric()),
                        LinkedHashMap::new,
                        Collectors.toList()));
        List<Unsupported> pairs = new ArrayList<>();
        for (List<Verdict> ranking : rankings.values()) {
            List<Verdict> sorted = ranking.stream()
                    .sorted(Comparator.comparingDouble(verdict -> verdict.figure.mean()))
                    .toList();
            for (int i = 1; i < sorted.size(); i++) {
                Summary lower = summary(sorted.get(i - 1).figure);
                Summary higher = summary(sorted.get(i).figure);
                Summary floor = sorted.get(i).floor;
                double spread = floor.count() > 1 ? 2 * floor.sd() : 0;
                if (higher.mean() <= floor.mean() + spread
                        || higher.mean() - lower.mean()
                                < spread * Math.sqrt(1.0 / lower.count() + 1.0 / higher.count())) {
                    pairs.add(new Unsupported(sorted.get(i - 1), sorted.get(i)));
                }
            }
        }
        return pairs;
    }
}
