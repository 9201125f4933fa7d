package org.em2c.bench.internal.rank;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.node.NullNode;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Metric;
import org.em2c.bench.internal.store.StudyIndex;
import org.junit.jupiter.api.Test;

class RankingTest {
    private static StudyIndex.Arm arm(String label, double... scores) {
        return new StudyIndex.Arm(
                "",
                "target",
                label,
                1L,
                1,
                NullNode.getInstance(),
                Map.of("m", Metric.Goal.LOWER),
                List.of(),
                IntStream.range(0, scores.length)
                        .mapToObj(s -> new StudyIndex.Row(
                                s,
                                "",
                                "ok",
                                1,
                                1,
                                0,
                                "",
                                Map.of("m", scores[s]),
                                Map.of("m", 1 + 0.1 * s),
                                scores[s],
                                0.01,
                                List.of()))
                        .toList());
    }

    private static StudyIndex.Published figure(double mean, Double sd, Integer runs) {
        return new StudyIndex.Published(1, Map.of(), "m", mean, sd, runs);
    }

    /** The references are from R: t.test(x), t.test(x, y), and p.adjust(p, "holm"). */
    @Test
    void intervalsAndTestsAgreeWithR() {
        Summary x = Summary.of(List.of(1.0, 2.0, 4.0, 8.0));
        Summary y = Summary.of(List.of(7.0, 9.0, 10.0));
        assertThat(new double[] {x.halfWidth(), x.pValue(), x.welchHalfWidth(y), x.welchPValue(y)})
                .containsExactly(
                        new double[] {4.925943048230, 0.093939955136, 4.720631101048, 0.044177343283}, within(1e-9));
        assertThat(Holm.adjust(new double[] {0.04, 0.001, 0.03, 0.5}))
                .containsExactly(new double[] {0.09, 0.004, 0.09, 0.5}, within(1e-12));
    }

    @Test
    void pairingSeesASmallSteadyGapAndNoiseIsATie() {
        List<Standing> standings = Contest.of(new StudyIndex(
                        1,
                        "",
                        "",
                        List.of(
                                arm("behind", 5.1, 9.11, 2.1, 7.09, 3.1),
                                arm("ahead", 5, 9, 2, 7, 3),
                                arm("noisy", 9, 2, 7, 3, 8),
                                arm("failed"),
                                arm("exact", 1.01, 1.09, 1.22, 1.3, 1.39))))
                .get(0)
                .standings();
        assertThat(standings.stream().map(standing -> standing.arm().sampler() + " " + standing.atFloor()))
                .containsExactly("exact true", "ahead false", "behind false", "noisy false", "failed false");
        assertThat(standings.get(1).ties()).contains("noisy").doesNotContain("behind");
        assertThat(standings.stream().map(Standing::rank)).containsExactly(1, 1, 2, 2, 0);
        assertThat(standings.get(1).warnings()).singleElement().asString().contains("seeds disagree");
    }

    @Test
    void theVerdictRuleIsWelchWidenedByATenth() {
        StudyIndex.Arm ours = arm("a", 9, 10, 11);
        // With no published deviation: t(2) = 4.3027 times 1 × √(1/3 + 1), which is 4.968.
        assertThat(Verdict.of(ours, figure(20, null, null)).tolerance()).isCloseTo(4.968 + 2, within(1e-3));
        assertThat(Stream.of(4.5, 4.6, 7.9, 8.1, 13.3, 13.4, 16.6, 16.7)
                        .map(mean -> Verdict.of(ours, figure(mean, null, null))
                                .outcome()
                                .toString()))
                .containsExactly(
                        "worse",
                        "inconclusive",
                        "inconclusive",
                        "reproduced",
                        "reproduced",
                        "inconclusive",
                        "inconclusive",
                        "better");
        assertThat(Verdict.of(ours, figure(4.6, 1.0, 3)).outcome()).isEqualTo(Verdict.Outcome.WORSE);
    }

    @Test
    void scoresThatAreBothNearTheFloorAgreeWhateverTheirRatio() {
        // The floor is 1.1, so both must be under 1.65.
        assertThat(Verdict.of(arm("a", 1, 1.6, 2.2), figure(0.9, null, null)).outcome())
                .isEqualTo(Verdict.Outcome.REPRODUCED);
        assertThat(Verdict.of(arm("a", 1, 1.7, 2.4), figure(0.9, null, null)).outcome())
                .isEqualTo(Verdict.Outcome.INCONCLUSIVE);
    }

    @Test
    void anOrderInsideTheNoiseIsFlagged() {
        StudyIndex.Arm ours = arm("a", 9, 10, 11);
        assertThat(Verdict.unsupportedRankings(Stream.of(1.05, 1.15, 9.0)
                        .map(mean -> Verdict.of(ours, figure(mean, 0.1, 3)))
                        .toList()))
                .singleElement()
                .matches(pair -> pair.higher().figure().mean() == 1.15);
    }
}
