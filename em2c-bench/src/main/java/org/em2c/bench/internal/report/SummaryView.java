package org.em2c.bench.internal.report;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.em2c.bench.internal.metrics.KolmogorovSmirnov;
import org.em2c.bench.internal.rank.Contest;
import org.em2c.bench.internal.rank.Leaderboard;
import org.em2c.bench.internal.rank.Placing;
import org.em2c.bench.internal.rank.Standing;
import org.em2c.bench.internal.table.SummaryTables;
import org.em2c.bench.internal.table.TextTable;
import org.jspecify.annotations.Nullable;

/**
 * What a report shows of a whole study.
 *
 * @param styles the style of each row of the ranks
 * @param grid the grid as its buttons save it
 * @param rows the grid as it is drawn, with the cells of each of the best samplers
 * @param profiles those samplers, in the same order
 */
record SummaryView(SavedTable ranks, List<Integer> styles, SavedTable grid, List<Row> rows, List<Profile> profiles) {
    /** One target, with a list of cells for each sampler. */
    record Row(String target, List<List<Cell>> cells) {}

    /**
     * One sampler on one target at one budget.
     *
     * @param contest the title of the comparison
     * @param view the worst view of {@code ks}, or empty
     */
    record Cell(
            String contest,
            @Nullable Long budget,
            @Nullable Float rank,
            @Nullable Float ks,
            @Nullable Float floor,
            String view,
            boolean solved,
            boolean failed,
            float evaluations,
            float seconds) {
        static Cell of(Placing placing) {
            return new Cell(
                    placing.contest().title(),
                    placing.contest().budget(),
                    known(placing.rank()),
                    known(placing.ks().mean()),
                    known(placing.floor()),
                    placing.standing().worstView(KolmogorovSmirnov.ID).orElse(""),
                    placing.solved(),
                    placing.failed(),
                    (float) placing.standing().meanEvaluations(),
                    (float) placing.standing().meanSeconds());
        }

        private static @Nullable Float known(double value) {
            return Double.isFinite(value) ? (float) value : null;
        }
    }

    /**
     * The least cost at which a sampler solves each target that it does, in rising order.
     *
     * @param targets how many it could have solved
     */
    record Profile(String label, int style, long targets, double[] evaluations, double[] seconds) {}

    /**
     * Returns nothing for a study that has no summary.
     *
     * @param shown the contests that the report has room for. The ranks and the profiles count the others too
     */
    static @Nullable SummaryView of(List<Contest> contests, List<Contest> shown, Map<String, Integer> styles) {
        if (!SummaryTables.applyTo(contests)) return null;
        Leaderboard board = Leaderboard.of(contests);
        List<Leaderboard.Entry> best = Excerpts.first(board.entries(), SummaryTables.GRID_SAMPLERS);
        Set<String> titles = shown.stream().map(Contest::title).collect(Collectors.toSet());
        List<Row> rows = shown.stream()
                .map(Contest::target)
                .distinct()
                .map(target -> new Row(
                        target,
                        best.stream()
                                .map(entry -> entry.placings().getOrDefault(target, List.of()).stream()
                                        .map(Cell::of)
                                        .filter(cell -> titles.contains(cell.contest))
                                        .toList())
                                .toList()))
                .toList();
        TextTable ranks = SummaryTables.ranks(board);
        return new SummaryView(
                SavedTable.of(ranks),
                ranks.rows().stream()
                        .map(row -> styles.getOrDefault(row.get(0), 0))
                        .toList(),
                SavedTable.of(SummaryTables.grid(
                        new Leaderboard(rows.stream().map(Row::target).toList(), best, null))),
                rows,
                best.stream()
                        .map(entry -> new Profile(
                                entry.sampler(),
                                styles.getOrDefault(entry.sampler(), 0),
                                entry.judgedTargets(),
                                entry.costsOfSolving(Standing::meanEvaluations),
                                entry.costsOfSolving(Standing::meanSeconds)))
                        .toList());
    }
}
