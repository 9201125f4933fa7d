package org.em2c.bench.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import org.em2c.bench.Em2cCommand;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The first section of a study's report, as a browser shows it. */
class SummaryReportTest {
    private static final String MARKUP = "<img src=x onerror=y()>";

    @Test
    void theSummaryComesFirstAndSaysWhatItsFilesSay(@TempDir Path folder) throws Exception {
        Path out = folder.resolve("out");
        Em2cCommand.ok("compare", Files.writeString(folder.resolve("study.yaml"), """
                targets:
                  normal: {type: gaussian-mixture, means: [0]}
                  "%1$s": {type: gaussian-mixture, means: [0, 1000], start: {mean: 0, sd: 1}}
                budget: [10000, 20000]
                draws: 200
                seeds: 2
                tuningSeeds: 1
                metrics: [ks]
                samplers:
                  walk: {type: rw, grid: {stepSize: [0.001, 2]}}
                  "%1$s": {type: ula, stepSize: 1.9}
                """.formatted(MARKUP)), "--out", out);
        assertThat(Em2cCommand.columns(out.resolve("summary.csv"), "sampler", "solved", "targets_solved"))
                .containsExactlyInAnyOrder("walk 0.5 1", MARKUP + " 0.0 0");

        JsonNode page = Browser.open(out);
        assertThat(page.get("text").asText())
                .containsSubsequence(
                        "Mean ranks over 2 targets",
                        "1 of 2",
                        "Friedman",
                        "Targets by samplers",
                        "Share of targets solved",
                        "Ranking",
                        "worst view",
                        "log density",
                        "Tuning",
                        "stepSize=2");
        assertThat(page.at("/tables/Targets by samplers/0/text").asText()).contains("normal,\"10,000\",ks 0.");
        assertThat(page.at("/figures/Share of targets solved/words")
                        .valueStream()
                        .map(JsonNode::asText))
                .contains("walk", MARKUP, "evaluations", "seconds", "50%");
    }
}
