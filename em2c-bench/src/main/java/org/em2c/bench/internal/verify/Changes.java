package org.em2c.bench.internal.verify;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.em2c.bench.internal.rank.Holm;
import org.em2c.bench.internal.rank.Summary;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.result.Recheck;
import org.em2c.core.internal.text.Digits;
import org.jspecify.annotations.Nullable;

/** Compares stored runs with fresh ones. */
final class Changes {
    /** The chance that any unchanged distribution is called a real change. */
    private static final double LEVEL = 0.01;

    /** With fewer stored seeds than this, further fresh seeds show how much runs vary. */
    static final int ENOUGH_SEEDS = 5;

    /** Scores may go through a library's exp or log, whose last bits are not promised. */
    private static final double ROUNDING = 1e-9;

    private Changes() {}

    /** A stored arm, and the same arm run again with at least its seeds. */
    record Pair(StudyIndex.Arm stored, StudyIndex.Arm fresh) {
        List<StudyIndex.Row> differing() {
            return IntStream.range(0, stored.rows().size())
                    .filter(r -> !same(stored.rows().get(r), fresh.rows().get(r)))
                    .mapToObj(fresh.rows()::get)
                    .toList();
        }
    }

    private record Shift(int pair, String metric, Summary before, Summary after, double p) {}

    static List<Recheck> judge(List<Pair> pairs) {
        List<Shift> shifts = new ArrayList<>();
        for (int index = 0; index < pairs.size(); index++) {
            Pair pair = pairs.get(index);
            for (String metric : pair.differing().isEmpty()
                    ? Set.<String>of()
                    : pair.fresh.goals().keySet()) {
                if (!pair.stored.scores(metric).isEmpty()
                        && !pair.fresh.scores(metric).isEmpty()) shifts.add(shift(index, metric, pair));
            }
        }
        double[] adjusted = Holm.adjust(shifts.stream().mapToDouble(Shift::p).toArray());
        return IntStream.range(0, pairs.size())
                .mapToObj(index -> recheck(
                        pairs.get(index),
                        IntStream.range(0, shifts.size())
                                .filter(s -> shifts.get(s).pair == index)
                                .mapToObj(s -> new Shift(
                                        index,
                                        shifts.get(s).metric,
                                        shifts.get(s).before,
                                        shifts.get(s).after,
                                        adjusted[s]))
                                .min(Comparator.comparingDouble(Shift::p))))
                .toList();
    }

    private static Shift shift(int index, String metric, Pair pair) {
        Summary before = Summary.of(pair.stored.scores(metric).values());
        Summary after = Summary.of(pair.fresh.scores(metric).values());
        double p = before.count() >= ENOUGH_SEEDS
                ? Summary.ofDifferences(pair.stored.scores(metric), pair.fresh.scores(metric))
                        .pValue()
                : after.welchPValue(new Summary(before.count(), before.mean(), Double.NaN));
        // A change in the last digits can be the same at every seed, and is still no change in distribution.
        return new Shift(
                index,
                metric,
                before,
                after,
                Math.abs(after.mean() - before.mean()) <= 1e-6 * Math.abs(before.mean()) ? 1 : p);
    }

    private static Recheck recheck(Pair pair, Optional<Shift> strongest) {
        List<StudyIndex.Row> differing = pair.differing();
        if (differing.isEmpty()) return new Recheck(pair.stored.name(), false, false, "the same");
        String detail = differing.size() + " of " + pair.stored.rows().size() + " runs differ, first at seed "
                + differing.get(0).seed() + ". ";
        Optional<StudyIndex.Row> failed =
                differing.stream().filter(row -> !row.succeeded()).findFirst();
        if (failed.isPresent())
            return new Recheck(
                    pair.stored.name(),
                    true,
                    true,
                    detail + "Seed " + failed.get().seed() + " " + failed.get().status());
        if (strongest.isEmpty())
            return new Recheck(
                    pair.stored.name(), true, true, detail + "No metric can show that the change is only chance.");
        Shift shift = strongest.get();
        return new Recheck(
                pair.stored.name(),
                true,
                shift.p < LEVEL,
                detail + shift.metric + " went from " + Digits.significant(shift.before.mean(), 3) + " to "
                        + Digits.significant(shift.after.mean(), 3)
                        + (shift.after.count() > shift.before.count()
                                ? " over " + shift.after.count() + " fresh seeds"
                                : "")
                        + (shift.p < LEVEL ? ": the change is statistically real" : ": that is within chance")
                        + " (corrected p = " + Digits.significant(shift.p, 2) + ").");
    }

    private static boolean same(StudyIndex.Row stored, StudyIndex.Row fresh) {
        if (!stored.succeeded() || !fresh.succeeded()) return stored.succeeded() == fresh.succeeded();
        return stored.digest().equals(fresh.digest())
                && stored.evaluations() == fresh.evaluations()
                && close(stored.logZ(), fresh.logZ())
                && stored.metrics().keySet().equals(fresh.metrics().keySet())
                && stored.metrics().entrySet().stream()
                        .allMatch(
                                score -> close(score.getValue(), fresh.metrics().get(score.getKey())));
    }

    private static boolean close(@Nullable Double a, @Nullable Double b) {
        return (a == null || b == null) ? Objects.equals(a, b) : Math.abs(a - b) <= ROUNDING * Math.abs(a);
    }
}
