package org.em2c.bench.plugins;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.em2c.bench.Em2cCommand;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the kernels of {@code examples/kernels}, and the built-in ones with the same abilities, in every sampler. */
class ExampleKernelsTest {
    private static final Path EXAMPLES = Em2cCommand.project("examples/kernels");

    @TempDir
    Path folder;

    static List<Path> sources() throws IOException {
        try (Stream<Path> files = Files.walk(EXAMPLES)) {
            return files.filter(file -> file.toString().endsWith(".java")).toList();
        }
    }

    @Test
    void eachIsOneShortFile() throws IOException {
        assertThat(sources())
                .hasSize(5)
                .allSatisfy(file -> assertThat(Files.readAllLines(file)).hasSizeLessThanOrEqualTo(50));
    }

    /** Exact draws have a distance of about 0.07 here, and the start has 0.4. */
    @ParameterizedTest
    @ValueSource(strings = {"stepping-out", "generalised-hmc", "walkers", "adaptive-metropolis", "from-proposal"})
    void eachRunsInEverySampler(String kernel) throws IOException {
        Path study = Files.writeString(folder.resolve("study.yaml"), """
target: {type: gaussian-mixture, means: [[1, -1, 0.5]]}
start: {sd: 2}
budget: 100000
draws: 500
seeds: 1
curvePoints: 0
metrics: [ks, log-z-error]
samplers:
  chain: K
  em2c: {type: em2c, kernel: K, localMove: K}
  auto: {type: auto, kernel: K, localMove: K}
  ais: {type: ais, kernel: K}
  smc: {type: smc, kernel: K}
  pt: {type: pt, kernel: K}
  nested: {type: nested, kernel: K}
""".replace("K", kernel));
        Path out = folder.resolve("out");
        Em2cCommand.ok("compare", study, "--plugin", EXAMPLES, "--out", out);
        assertThat(Em2cCommand.columns(out.resolve("runs.csv"), "sampler", "evaluations", "ks", "log-z-error"))
                .hasSize(7)
                .allSatisfy(row -> {
                    String[] cells = row.split(" ", -1);
                    assertThat(Long.parseLong(cells[1])).isBetween(90_000L, 100_000L);
                    assertThat(Double.parseDouble(cells[2])).isLessThan(0.2);
                    if (!cells[0].equals("chain"))
                        assertThat(Double.parseDouble(cells[3])).isLessThan(0.4);
                });
    }
}
