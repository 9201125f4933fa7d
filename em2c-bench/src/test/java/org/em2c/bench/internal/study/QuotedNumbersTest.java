package org.em2c.bench.internal.study;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.em2c.bench.Em2cCommand;
import org.em2c.core.internal.spec.Json;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A study whose numbers are all quoted is the same study. */
class QuotedNumbersTest {
    private static final String STUDY = """
            target: {type: gaussian-mixture, means: [[0, 1.5]], rotation: 3}
            start: {mean: 0.5, sd: [2, 3]}
            budget: [2e3, 4_000]
            largestBudgets: {walk: 2_000}
            seed: 1_0
            seeds: %s
            tuningSeeds: 1
            draws: 50
            curvePoints: 0
            metrics: [ks]
            samplers:
              walk: {type: rw, grid: {stepSize: [0.010, 1e0]}}
              mala: {type: mala, stepSize: 0.5}
            """;

    @TempDir
    Path folder;

    private List<List<String>> results(String name, String study) throws IOException {
        Path out = folder.resolve(name);
        Em2cCommand.ok("compare", Files.writeString(folder.resolve(name + ".yaml"), study), "--out", out);
        return List.of(
                Em2cCommand.columns(out.resolve("runs.csv"), "sampler", "budget", "seed", "digest", "ks"),
                Json.readStored(out.resolve("index.json")).findValues("tuning").stream()
                        .map(tuning -> tuning.get("candidates") + " " + tuning.get("edges"))
                        .toList());
    }

    @ParameterizedTest
    @ValueSource(strings = {"2", "[4, 7]"})
    void givesTheSameRunsAndTuning(String seeds) throws IOException {
        String study = STUDY.formatted(seeds);
        List<List<String>> plain = results("plain", study);
        assertThat(plain.get(0)).hasSize(6);
        assertThat(plain.get(1)).singleElement().asString().endsWith("[\"stepSize=1\"]");
        assertThat(results("quoted", study.replaceAll("\\b\\d[\\d._e]*", "'$0'")))
                .isEqualTo(plain);
    }
}
