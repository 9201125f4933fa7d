package org.em2c.bench.internal.study;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.em2c.bench.Em2cCommand.columns;
import static org.em2c.bench.Em2cCommand.ok;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.em2c.bench.Em2cCommand;
import org.em2c.bench.internal.store.Sealed;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.store.TuningRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** ULA on a standard normal has the variance 1/(1 − γ/2), diverges past γ = 2, and hardly moves at a tiny γ. */
class TuningTest {
    private static final String STUDY = """
            target: {type: gaussian-mixture, means: [0]}
            start: {mean: 5, sd: 1}
            budget: [20000, 40000]
            draws: 400
            seeds: 2
            tuningSeeds: 2
            metrics: [ks]
            curvePoints: 2
            samplers:
              inside: {type: ula, grid: {stepSize: [1e-5, 0.1, 1.7, 1000]}}
              edge: {type: ula, grid: {stepSize: [1.9, 1.7, 0.2]}}
              plain: rw
            """;

    @TempDir
    Path folder;

    private Em2cCommand compare(String text, Object... options) throws IOException {
        Path study = Files.writeString(folder.resolve("study.yaml"), text);
        return Em2cCommand.run(
                Stream.concat(Stream.of("compare", study, "--out", folder.resolve("out")), Stream.of(options))
                        .toArray());
    }

    private List<StudyIndex.Arm> arms() {
        return Sealed.read(folder.resolve("out/index.json"), StudyIndex.class).arms();
    }

    @Test
    void theBestSettingIsScoredUnderThePlainLabelOnOtherSeeds() throws IOException {
        // The two grids share a point, which is run once.
        compare(STUDY, "--dry-run").expect(0, "24 of 24 tuning runs", "12 of 12 runs", "the best of 4 settings");
        compare(STUDY).expect(0, "A better value may lie beyond an edge");
        assertThat(columns(folder.resolve("out/runs.csv"), "sampler", "seed", "status"))
                .hasSize(12)
                .containsOnly("inside 1 ok", "inside 2 ok", "edge 1 ok", "edge 2 ok", "plain 1 ok", "plain 2 ok");

        TuningRecord inside = requireNonNull(arms().get(0).tuning());
        assertThat(arms().get(0).spec().at("/sampler/stepSize").asDouble()).isEqualTo(0.1);
        assertThat(inside.seeds()).hasSize(2).doesNotContain(1L, 2L);
        assertThat(inside.edges()).isEmpty();
        assertThat(inside.failures()).isEqualTo(2);
        assertThat(inside.evaluations()).isBetween(6 * 18_000L, 8 * 20_000L);
        assertThat(requireNonNull(arms().get(1).tuning()).edges()).containsExactly("stepSize=0.2");
        assertThat(arms().get(2).tuning()).isNull();
        assertThat(columns(folder.resolve("out/tuning.csv"), "sampler", "settings", "chosen"))
                .hasSize(14)
                .contains("inside stepSize=0.1 true", "inside stepSize=1.7 false");
        assertThat(columns(folder.resolve("out/summary.csv"), "sampler", "choices_at_edge"))
                .containsOnly("inside 0", "edge 2", "plain 0");

        // Only the runs that diverged are tried again, and more scored seeds leave the search alone.
        compare(STUDY, "--seeds", 3, "--dry-run")
                .expect(0, "4 of 24 tuning runs", "6 of 18 runs", "tuned to stepSize=0.1");
        compare(STUDY, "--seeds", 3).expect(0, "4 of 24 tuning runs", "6 of 18 runs");
        ok("verify", folder.resolve("out"), "--pin");
        assertThat(requireNonNull(arms().get(0).tuning()).candidates()).isEqualTo(inside.candidates());
    }

    @Test
    void aScoredSeedIsNeverATuningSeed() {
        List<Long> usual = Search.seedsApartFrom(List.of(1L), 3);
        assertThat(Search.seedsApartFrom(usual, 3)).hasSize(3).doesNotContainAnyElementsOf(usual);
    }

    /** A random walk on a standard normal mixes best at a step near 2.4. */
    @Test
    void effectiveDrawsPerEvaluationCanTuneAndRank() throws IOException {
        compare("""
                target: {type: gaussian-mixture, means: [0]}
                budget: 40000
                seeds: 3
                tuningSeeds: 1
                metrics: [ess-per-evaluation]
                samplers:
                  timid: {type: rw, stepSize: 0.05}
                  tuned: {type: rw, grid: {stepSize: [0.05, 2.4, 200]}}
                  smc: smc
                """).expect(0, "Ranked by ess-per-evaluation", "stepSize=2.4", "smc gives no ess-per-evaluation");
        assertThat(columns(folder.resolve("out/table.csv"), "sampler", "rank"))
                .containsExactly("tuned 1", "timid 2", "smc ");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            target: {type: gm4, grid: {dimension: [2, 4]}}, samplers: [rw]                   | no sampler has a grid
            target: gm4, samplers: [{type: rw, grid: {}}]                                    | no sampler has a grid
            target: gm4, metrics: [r-hat], samplers: [{type: rw, grid: {stepSize: [1, 2]}}]  | no metric ranks runs on the target gm4
            target: gm4, samplers: [{type: rw, grid: {stepSize: [1, -2]}}]                   | samplers[0].stepSize
            target: gm4, samplers: [{type: rw, grid: {steps: [1]}}, {type: rw, grid: {steps: [2]}}] | the label 'rw' is used twice
            """)
    void aSearchThatCannotWorkIsRefusedBeforeAnyRun(String keys, String message) throws IOException {
        compare("{tuningSeeds: 2, budget: 1e5, " + keys + "}").expect(2, message);
        assertThat(folder.resolve("out")).doesNotExist();
    }
}
