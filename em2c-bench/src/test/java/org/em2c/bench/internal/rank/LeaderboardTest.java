package org.em2c.bench.internal.rank;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.node.NullNode;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.em2c.api.Metric;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.table.SummaryTables;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LeaderboardTest {
    private static final double FLOOR = 0.05;

    /** Makes an arm with a run for each score. A run with NaN failed. */
    private static StudyIndex.Arm arm(String target, long budget, String sampler, double... scores) {
        List<StudyIndex.Row> rows = IntStream.range(0, scores.length)
                .mapToObj(seed -> Double.isNaN(scores[seed])
                        ? new StudyIndex.Row(seed, "", "failed", 0, 0, 0, "", Map.of(), Map.of(), null, null, List.of())
                        : new StudyIndex.Row(
                                seed,
                                "",
                                "ok",
                                budget,
                                budget,
                                1,
                                "",
                                Map.of("ks", scores[seed]),
                                Map.of("ks", FLOOR),
                                null,
                                null,
                                List.of()))
                .toList();
        return new StudyIndex.Arm(
                "",
                target,
                sampler,
                budget,
                1,
                NullNode.getInstance(),
                Map.of("ks", Metric.Goal.LOWER),
                List.of(),
                rows);
    }

    private static Leaderboard board(StudyIndex.Arm... arms) {
        return Leaderboard.of(Contest.of(new StudyIndex(1, "", "", List.of(arms))));
    }

    @Test
    void ranksAreAveragedOverBudgetsAndTargetsAndSolvingNeedsEveryRun() {
        Leaderboard board = board(
                arm("easy", 100, "a", 0.05, 0.05),
                arm("easy", 100, "b", 0.09, 0.11),
                arm("easy", 100, "c", 0.01, Double.NaN),
                arm("easy", 10, "a", 0.06, 0.06),
                arm("easy", 10, "b", 0.10, 0.11),
                arm("easy", 10, "c", 0.5, 0.5),
                arm("hard", 10, "a", 1, 1),
                arm("hard", 10, "b", 1, 1),
                arm("hard", 10, "c", 0.9, 0.9));
        assertThat(board.entries()).extracting(Leaderboard.Entry::sampler).containsExactly("a", "c", "b");
        assertThat(board.entries()).extracting(Leaderboard.Entry::meanRank).containsExactly(1.75, 2.0, 2.25);
        assertThat(board.entries())
                .extracting(entry -> entry.costsOfSolving(Standing::meanEvaluations))
                .containsExactly(new double[] {10}, new double[0], new double[] {100});
        assertThat(SummaryTables.grid(board).rows())
                .containsExactly(List.of("easy", "10", "failed", "100"), List.of("hard", "ks 1", "ks 0.90", "ks 1"));
        assertThat(SummaryTables.csv(board))
                .startsWith("sampler,mean_rank,solved,")
                .contains("a,1.75,0.6666666666666666,3,2,2,1,");
    }

    /** By mean ranks, c would lead: it is alone at the two larger budgets. */
    @Test
    void samplersThatStopOnceTheyHaveSolvedATargetRankByWhenTheyDid() {
        Leaderboard board = board(
                arm("x", 10, "a", 0.09),
                arm("x", 10, "b", 0.5),
                arm("x", 10, "c", 0.2),
                arm("x", 20, "b", 0.06),
                arm("x", 20, "c", 0.2),
                arm("x", 30, "c", 0.2),
                arm("x", 40, "c", 0.15));
        assertThat(board.entries()).extracting(Leaderboard.Entry::sampler).containsExactly("a", "b", "c");
        assertThat(SummaryTables.costs(board).rows())
                .containsExactly(List.of("x", "10; 1 s", "20; 1 s", "(ks 0.15; 1 s)"));
    }

    @Test
    void samplersThatMetDifferentTargetsAreNotTested() {
        assertThat(board(arm("x", 1, "a", 0.1), arm("x", 1, "b", 0.2), arm("y", 1, "a", 0.1))
                        .test())
                .isNull();
    }

    /** Where n targets all give k samplers one order, the exact p-value is 1/(k!)ⁿ⁻¹. */
    @ParameterizedTest
    @CsvSource({"2, 4, 0.125, false", "2, 7, 0.015625, true", "3, 3, 0.027778, true", "3, 2, 0.166667, false"})
    void theTestHasItsExactPValueOnFewTargets(int samplers, int targets, double p, boolean separated) {
        double[] ranks = IntStream.rangeClosed(1, samplers).asDoubleStream().toArray();
        Friedman test = Friedman.of(Collections.nCopies(targets, ranks).toArray(double[][]::new));
        assertThat(test.p()).isCloseTo(p, within(4 * Math.sqrt(p / 10_000)));
        assertThat(test.separates(1, samplers)).isEqualTo(separated);
    }

    /** For many targets it is q √(k(k + 1)/12n), where the studentised range of five means has q = 3.858. */
    @Test
    void theCriticalDifferenceIsNemenyis() {
        Friedman test = Friedman.of(
                Collections.nCopies(100, new double[] {1, 2, 3, 4, 5}).toArray(double[][]::new));
        assertThat(test.criticalDifference()).isCloseTo(3.858 * Math.sqrt(30.0 / 1200), withinPercentage(4));
    }
}
