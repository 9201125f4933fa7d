package org.em2c.bench.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.bench.compatibility.Samples.assertOpensWhole;
import static org.em2c.bench.compatibility.Samples.assertStudyOpensWhole;
import static org.em2c.bench.compatibility.Samples.copy;
import static org.em2c.bench.compatibility.Samples.logDensityAtFirstDraw;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.em2c.bench.Em2cCommand;
import org.em2c.bench.Verification;
import org.em2c.bench.internal.report.Gallery;
import org.em2c.bench.internal.store.RunRecord;
import org.em2c.core.internal.spec.Documents;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that release 1.0 wrote open whole. */
class FormatOneTest {
    private static final Path SAMPLES = Em2cCommand.project("em2c-bench/src/compatibility/format-1");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"mixture", "flow", "auto"})
    void aRunOpensWholeAndIsReportedAndRunAgain(String name) throws IOException {
        copy(SAMPLES.resolve(name), folder);
        assertOpensWhole(folder.resolve("result.json"), RunRecord.class);
        assertThat(Em2cCommand.ok("report", folder).err()).doesNotContain("does without");
        assertThat(Files.readString(folder.resolve("report.html"))).contains("em2c run " + name + ".yaml");
        assertThat(Verification.of(folder).run().all())
                .hasSize(1)
                .noneMatch(recheck -> recheck.detail().contains("failed"));
    }

    /** The densities are those that release 1.0 gave at the first draw. */
    @ParameterizedTest
    @CsvSource({"mixture, 2.7134307432255143", "flow, -1.6267509741433175", "auto, -1.0023421551560185"})
    void aProposalIsTheSameDistribution(String name, double logDensity) {
        assertThat(logDensityAtFirstDraw(SAMPLES.resolve(name))).isCloseTo(logDensity, within(1e-9));
        Em2cCommand.ok(
                "run",
                SAMPLES.resolve(name + ".yaml"),
                "--set",
                "start.proposal=" + name + "/proposal.json",
                "--out",
                folder);
    }

    @Test
    void aStudyOpensWholeAndGivesItsTablesAgain() throws IOException {
        assertStudyOpensWhole(SAMPLES.resolve("study"), folder, "runs.csv", "table.csv", "verdicts.csv");
        // A verdict is judged afresh from the numbers: here 4.57 for a published 1.5.
        assertThat(Em2cCommand.columns(folder.resolve("verdicts.csv"), "verdict"))
                .containsExactly("inconclusive");
        Em2cCommand.run("compare", SAMPLES.resolve("study.yaml"), "--dry-run").expect(0, "diverging");
    }

    /** Release 1.0 spelled out its default metrics, and took effective sample sizes from the thinned draws. */
    @Test
    void aStoredSpecKeepsTheMetricsThatItHad() throws IOException {
        ObjectNode stored = (ObjectNode) Documents.value("""
                {"formatVersion": 1, "spec": {"target": {"type": "gaussian-mixture", "means": [[0]]}, "sampler": "rw",
                 "budget": 40000, "draws": 200, "metrics": [{"type": "sw2", "directions": 100}, {"type": "ess-bulk"}]}}""");
        Em2cCommand.ok(
                "run",
                Files.writeString(folder.resolve("old.json"), stored.toString()),
                "--out",
                folder.resolve("old"));
        Em2cCommand.ok(
                "run",
                Files.writeString(
                        folder.resolve("spec.json"), stored.get("spec").toString()),
                "--out",
                folder.resolve("spec"));
        assertThat(Em2cCommand.result(folder.resolve("old"))
                        .at("/metrics/ess-bulk")
                        .asDouble())
                .isLessThan(400);
        assertThat(Em2cCommand.result(folder.resolve("spec"))
                        .at("/metrics/ess-bulk")
                        .asDouble())
                .isGreaterThan(800);
    }

    @Test
    void figuresOpenWhole() {
        assertOpensWhole(SAMPLES.resolve("figures.json"), Gallery.class);
    }
}
