package org.em2c.bench.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.bench.compatibility.Samples.assertOpensWhole;
import static org.em2c.bench.compatibility.Samples.assertStudyOpensWhole;
import static org.em2c.bench.compatibility.Samples.copy;
import static org.em2c.bench.compatibility.Samples.logDensityAtFirstDraw;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.em2c.bench.Em2cCommand;
import org.em2c.bench.internal.store.RunRecord;
import org.em2c.core.Proposals;
import org.em2c.core.internal.spec.Documents;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that release 1.1 wrote open whole: proposals of format 2, and what it added to results and studies. */
class ReleaseOneOneTest {
    private static final Path SAMPLES = Em2cCommand.project("em2c-bench/src/compatibility/release-1.1");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"kinds", "frame", "product"})
    void aRunOpensWholeAndIsReported(String name) throws IOException {
        copy(SAMPLES.resolve(name), folder);
        assertOpensWhole(folder.resolve("result.json"), RunRecord.class);
        assertThat(Em2cCommand.ok("report", folder).err()).doesNotContain("does without");
        assertThat(Files.readString(folder.resolve("report.html"))).contains("em2c run " + name + ".yaml");
    }

    /** The densities are those that release 1.1 gave. */
    @ParameterizedTest
    @CsvSource({
        "kinds, -1.4910282181195007",
        "frame, -1.3751950697054571",
        "product, -3.835680275862769",
        "sparse, -12.867973875584065",
        "rotation, -0.7689792325644749"
    })
    void aProposalIsTheSameDistribution(String name, double logDensity) {
        assertThat(logDensityAtFirstDraw(SAMPLES.resolve(name))).isCloseTo(logDensity, within(1e-9));
    }

    /** A reader of format 1 would pass over its frame, and so must be made to refuse it. */
    @Test
    void aNewProposalIsOfFormatTwoAndALaterOneIsRefused() throws IOException {
        Em2cCommand.ok("run", SAMPLES.resolve("product.yaml"), "--files", "proposal", "--out", folder);
        String saved = Files.readString(folder.resolve("proposal.json"));
        assertThat(Documents.json(saved).path("formatVersion").intValue()).isEqualTo(2);
        Path later = Files.writeString(folder.resolve("later.json"), saved.replaceFirst("2", "3"));
        assertThatThrownBy(() -> Proposals.load(later))
                .hasMessageContaining("format version 3, and this em2c reads up to 2");
    }

    @Test
    void aTunedStudyOpensWholeAndGivesItsTablesAgain() throws IOException {
        assertStudyOpensWhole(SAMPLES.resolve("study"), folder, "runs.csv", "table.csv", "summary.csv", "tuning.csv");
        Em2cCommand.run("compare", SAMPLES.resolve("study.yaml"), "--dry-run").expect(0, "tuning runs");
    }
}
