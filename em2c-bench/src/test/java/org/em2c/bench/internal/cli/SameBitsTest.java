package org.em2c.bench.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.em2c.bench.Em2cCommand.columns;
import static org.em2c.bench.Em2cCommand.ok;
import static org.em2c.bench.Em2cCommand.thisJdk;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.em2c.bench.Em2cCommand;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SameBitsTest {
    private static final String STUDY = """
            budget: 30000
            draws: 600
            seeds: 1
            curvePoints: 0
            metrics: []
            targets:
              gm4:
                type: gm4
                dimension: 4
                samplers:
                  blocks: {type: em2c, kernel: {type: rw, blockwise: true}, localMove: mala, family: {type: gaussian-mixture, blockSize: 2}}
                  full: {type: em2c, kernel: ula, family: {type: gaussian-mixture, components: 2}}
                  diagonal: {type: em2c, kernel: {type: hmc, steps: 1}, family: {type: gaussian-mixture, covariance: diagonal, init: kmeans}}
                  flow: {type: em2c, iterations: 2, family: {type: spline-flow, epochs: 1}}
              shells: {type: shells, samplers: [auto, isir, nuts, ais, digs, smc, pt, nested, mclmc, stretch]}
              bnn: {type: bnn, budget: 600, draws: 16, samplers: [mala]}
            """;

    @TempDir
    Path folder;

    private List<String> digests(Path results) {
        return columns(results.resolve("runs.csv"), "sampler", "status", "evaluations", "digest");
    }

    @Test
    void drawsDependOnNeitherThreadsNorVectorsNorTheJdk() throws Exception {
        Path study = Files.writeString(folder.resolve("study.yaml"), STUDY);
        ok("compare", study, "--out", folder.resolve("here"), "--threads", 1);
        String vectors = "--add-modules=jdk.incubator.vector -Dem2c.vector=always";
        // Another JDK to try may be named, as .ci/run does. Without one, this JDK takes its turn.
        Path other = Path.of(System.getProperty("em2c.otherJdk", thisJdk().toString()));
        List<Process> processes = List.of(
                Em2cCommand.start(
                        thisJdk(),
                        List.of("-Duser.language=tr", "-Duser.country=TR"),
                        folder.resolve("0.log"),
                        "compare",
                        study,
                        "--out",
                        folder.resolve("0"),
                        "--threads",
                        7),
                Em2cCommand.start(
                        thisJdk(),
                        List.of((vectors + " -XX:MaxVectorSize=32").split(" ", -1)),
                        folder.resolve("1.log"),
                        "compare",
                        study,
                        "--out",
                        folder.resolve("1"),
                        "--threads",
                        2),
                Em2cCommand.start(
                        other,
                        List.of(vectors.split(" ", -1)),
                        folder.resolve("2.log"),
                        "compare",
                        study,
                        "--out",
                        folder.resolve("2"),
                        "--threads",
                        2));
        for (int index = 0; index < processes.size(); index++) {
            assertThat(processes.get(index).waitFor())
                    .as(Files.readString(folder.resolve(index + ".log")))
                    .isZero();
            assertThat(digests(folder.resolve(Integer.toString(index)))).isEqualTo(digests(folder.resolve("here")));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"{type: em2c, particles: 500, localMove: mala}", "auto"})
    void aKilledRunResumesToTheSameBitsAndCount(String sampler) throws Exception {
        Path spec = Files.writeString(
                folder.resolve("spec.yaml"),
                "{target: {type: gm4, dimension: 4}, budget: 300000, metrics: [sw2], sampler: " + sampler + "}");
        ok("run", spec, "--out", folder.resolve("whole"), "--files", "none");
        Path broken = folder.resolve("broken");
        Process process = Em2cCommand.start(
                thisJdk(),
                List.of("-Dem2c.checkpointAfter=0"),
                folder.resolve("log"),
                "run",
                spec,
                "--out",
                broken,
                "--threads",
                1);
        Em2cCommand.await(process, () -> Files.exists(broken.resolve(".em2c-checkpoint")));
        process.destroyForcibly().waitFor();
        assertThat(ok("run", spec, "--out", broken, "--threads", 3, "--files", "none")
                        .err())
                .contains("checkpoint");
        for (String part : List.of("digest", "evaluations", "iterations", "estimates", "warnings")) {
            assertThat(Em2cCommand.result(broken).path(part))
                    .isEqualTo(Em2cCommand.result(folder.resolve("whole")).path(part));
        }
        assertThat(broken.resolve(".em2c-checkpoint")).doesNotExist();
    }
}
