package org.em2c.bench.internal.report;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.em2c.bench.internal.rank.Verdict;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.table.VerdictTables;
import org.em2c.core.internal.text.Digits;
import org.jspecify.annotations.Nullable;

/** What a report shows of the verdicts on published figures. */
record VerdictView(List<String> tally, List<SavedTable> tables, List<Cell> cells) {
    private static final int MOST = 500;

    /** One published figure beside ours, with the standard deviations that are known. */
    record Cell(
            String reading,
            String label,
            double published,
            @Nullable Double publishedSd,
            double ours,
            @Nullable Double oursSd,
            String outcome) {
        static Cell of(Verdict verdict) {
            return new Cell(
                    verdict.arm().reading(),
                    verdict.arm().sampler() + " on " + verdict.arm().target() + ", "
                            + verdict.figure().metric(),
                    verdict.figure().mean(),
                    verdict.figure().sd(),
                    verdict.ours().mean(),
                    verdict.ours().count() < 2 ? null : verdict.ours().sd(),
                    verdict.outcome().toString());
        }
    }

    /** @param omit is told if there are too many to show */
    static VerdictView of(StudyIndex index, Consumer<String> omit) {
        List<Verdict> all = Verdict.of(index);
        List<Verdict> shown = Excerpts.first(all, MOST);
        if (shown.size() < all.size())
            omit.accept("This report has the first " + MOST + " of " + Digits.count(all.size())
                    + " verdicts. The file verdicts.csv has them all.");
        Map<String, List<Verdict>> tables = shown.stream()
                .collect(Collectors.groupingBy(
                        verdict -> verdict.figure().table(), LinkedHashMap::new, Collectors.toList()));
        return new VerdictView(
                VerdictTables.tally(all),
                tables.values().stream()
                        .map(table -> SavedTable.of(VerdictTables.of(table).get(0), VerdictTables.csv(table)))
                        .toList(),
                shown.stream()
                        .filter(verdict -> Double.isFinite(verdict.ours().mean()))
                        .map(Cell::of)
                        .toList());
    }
}
