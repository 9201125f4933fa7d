package org.em2c.bench.internal.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Metric;
import org.em2c.bench.internal.rank.Contest;
import org.em2c.bench.internal.rank.Standing;
import org.em2c.bench.internal.store.RunRecord;
import org.em2c.bench.internal.store.RunStore;
import org.em2c.bench.internal.store.Sketch;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.table.ContestTables;
import org.em2c.bench.internal.table.TextTable;
import org.em2c.bench.internal.table.TuningTables;
import org.em2c.core.internal.text.Digits;
import org.jspecify.annotations.Nullable;

/**
 * What a report shows of one contest.
 *
 * @param group is equal for contests that differ only in their budget
 * @param metrics the metrics that have scores; the means of each arm are in this order
 * @param names the names of the coordinates that were kept
 * @param omissions what was left out, in sentences
 */
record ContestView(
        String title,
        List<String> group,
        @Nullable Long budget,
        int dimension,
        List<Scale> metrics,
        @Nullable String ranking,
        SavedTable table,
        @Nullable SavedTable tuning,
        @Nullable SavedTable diagnostics,
        List<ArmView> arms,
        List<String> names,
        @Nullable Sketch reference,
        List<String> omissions) {
    /** A metric, and what exact draws score on it. */
    record Scale(String name, Metric.Goal goal, @Nullable Mean floor) {}

    /**
     * Reads the best of a contest from the store.
     *
     * @param styles the style of each label
     * @param seen is given the provenance of each run that is shown
     */
    static ContestView of(
            Contest whole,
            Map<String, Integer> styles,
            RunStore store,
            Allowance allowance,
            Consumer<RunRecord.Provenance> seen) {
        Contest contest = new Contest(
                whole.reading(),
                whole.target(),
                whole.budget(),
                whole.metrics(),
                whole.ranking(),
                Excerpts.first(whole.standings(), allowance.listed()));
        List<ArmView> arms = new ArrayList<>();
        List<String> names = List.of();
        Sketch reference = null;
        for (Standing standing : contest.standings()) {
            ArmRuns runs = new ArmRuns(standing.arm(), store);
            ArmRuns.Example example =
                    arms.size() < allowance.detailed() ? runs.example().orElse(null) : null;
            ArmView arm = ArmView.of(
                    contest, arms.size(), styles.getOrDefault(standing.arm().sampler(), 0), runs, example, allowance);
            arms.add(arm);
            if (example == null) continue;
            seen.accept(example.run().provenance());
            if (names.isEmpty()) {
                names = Excerpts.first(
                        example.run().names(),
                        requireNonNull(arm.detail()).draws().origin().length);
                reference = Optional.ofNullable(example.sketches().reference())
                        .map(allowance::draws)
                        .orElse(null);
            }
        }
        StudyIndex.Arm first = contest.standings().get(0).arm();
        List<Scale> metrics = contest.metrics().stream()
                .map(metric -> new Scale(
                        metric, first.goals().getOrDefault(metric, Metric.Goal.NONE), Mean.of(whole.floor(metric))))
                .toList();
        return new ContestView(
                contest.title(),
                List.of(contest.reading(), contest.target()),
                contest.budget(),
                first.dimension(),
                metrics,
                contest.ranking(),
                SavedTable.of(ranking(whole, arms.size()), ContestTables.rankingCsv(List.of(contest))),
                TuningTables.of(contest).map(SavedTable::of).orElse(null),
                diagnostics(contest, metrics),
                arms,
                names,
                reference,
                omissions(whole, arms, allowance));
    }

    /** Cuts the table of the whole contest, so that its ranks and ties still count every sampler. */
    private static TextTable ranking(Contest whole, int listed) {
        TextTable table = ContestTables.ranking(whole);
        int all = whole.standings().size();
        if (listed == all) return table;
        List<List<String>> rows = new ArrayList<>(table.rows());
        rows.subList(listed, all).clear();
        List<String> notes = new ArrayList<>(table.notes());
        notes.subList(Math.min(listed, notes.size() - 1), notes.size() - 1).clear();
        notes.add("These are the best " + listed + " of " + Digits.count(all)
                + " samplers. The file table.csv has them all.");
        return new TextTable(table.title(), table.header(), table.numeric(), rows, notes);
    }

    private static @Nullable SavedTable diagnostics(Contest contest, List<Scale> metrics) {
        List<String> names = metrics.stream()
                .filter(metric -> metric.goal == Metric.Goal.NONE)
                .map(Scale::name)
                .toList();
        if (names.isEmpty() || contest.ranking() == null) return null;
        List<String> header =
                Stream.concat(Stream.of("sampler"), names.stream()).toList();
        List<List<String>> rows = contest.standings().stream()
                .map(standing -> Stream.concat(
                                Stream.of(standing.arm().sampler()),
                                names.stream().map(name -> ContestTables.interval(standing.summary(name))))
                        .toList())
                .toList();
        return SavedTable.of(new TextTable(
                "Diagnostics of " + contest.title(),
                header,
                IntStream.range(0, header.size()).mapToObj(c -> c > 0).toList(),
                rows,
                List.of("Means +/- 95% intervals over seeds. These metrics do not rank.")));
    }

    private static List<String> omissions(Contest whole, List<ArmView> arms, Allowance allowance) {
        List<String> omissions = new ArrayList<>();
        int all = whole.standings().size();
        int curves = Math.min(Allowance.CURVES, arms.size());
        if (all > arms.size())
            omissions.add("Scores and warnings are those of the best " + arms.size() + " of " + Digits.count(all)
                    + " samplers.");
        if (all > curves) omissions.add("Curves are drawn for the best " + curves + " samplers.");
        if (all > allowance.detailed())
            omissions.add("Draws and diagnostics are shown for the best " + allowance.detailed() + ".");
        boolean capped = false;
        long missing = 0;
        for (int place = 0; place < curves; place++) {
            long succeeded = whole.standings().get(place).succeeded();
            capped |= succeeded > Allowance.SEEDS;
            missing += Math.min(succeeded, Allowance.SEEDS) - arms.get(place).runsRead();
        }
        if (capped)
            omissions.add("Curves and statistics use the first " + Allowance.SEEDS + " seeds; the table uses all.");
        if (missing > 0)
            omissions.add(
                    missing
                            + " of the runs are missing from the folder runs, or damaged. The table counts them, and the curves and draws do not.");
        return omissions;
    }
}
