package org.em2c.bench.internal.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.em2c.bench.Em2cCommand.ok;
import static org.em2c.bench.Em2cCommand.project;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import javax.xml.parsers.DocumentBuilderFactory;
import org.em2c.bench.Em2cCommand;
import org.em2c.bench.Verification;
import org.em2c.bench.result.Recheck;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

class VerifyTest {
    @TempDir
    static Path stored;

    @TempDir
    Path folder;

    @BeforeAll
    static void store() throws IOException {
        ok("compare", Files.writeString(stored.resolve("study.yaml"), """
                target: {type: gaussian-mixture, means: [0]}
                start: {mean: 3, sd: 1}
                seeds: 8
                metrics: [sw2]
                curvePoints: 0
                samplers:
                  ula: {type: ula, stepSize: 0.1, chains: 2000, iterations: 100}
                  mirror: {type: em2c, iterations: 1, epsilon: 0.2, lambda: 1, essFloor: 0, output: proposal, family: {type: gaussian-mixture, components: 1}}
                """), "--out", stored);
    }

    /** Verifies with one source file of the product changed, and returns what was printed after the exit status. */
    private String withFault(String file, String right, String wrong, String... options) throws Exception {
        String source = Files.readString(project(file));
        assertThat(source).contains(right);
        Path faulty = Files.writeString(folder.resolve(project(file).getFileName()), source.replace(right, wrong));
        String classPath = System.getProperty("java.class.path");
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                null,
                                null,
                                "-proc:none",
                                "-encoding",
                                "UTF-8",
                                "-cp",
                                classPath,
                                "-d",
                                folder.toString(),
                                faulty.toString()))
                .isZero();
        Process process = Em2cCommand.start(
                Em2cCommand.thisJdk(),
                List.of("-cp", folder + File.pathSeparator + classPath),
                folder.resolve("log"),
                Stream.concat(Stream.of("verify", stored), Stream.of(options)).toArray());
        return process.waitFor() + " " + Files.readString(folder.resolve("log"));
    }

    @Test
    void unchangedResultsPassFromTheLibrary() {
        assertThat(Verification.of(stored).seeds(2).run().all()).hasSize(2).noneMatch(Recheck::changed);
    }

    @Test
    void aWrongNoiseScaleIsARealChange() throws Exception {
        Path junit = folder.resolve("junit.xml");
        assertThat(withFault(
                        "em2c-kernels/src/main/java/org/em2c/kernels/Langevin.java",
                        "Math.sqrt(2 * gamma)",
                        "Math.sqrt(gamma)",
                        "--junit",
                        junit.toString()))
                .startsWith("1 ")
                .containsPattern("FAILED gaussian-mixture / ula: .*statistically real")
                .contains("1 of 2 results are the same");
        NodeList failures = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(junit.toFile())
                .getElementsByTagName("failure");
        assertThat(failures.getLength()).isEqualTo(1);
        assertThat(failures.item(0).getTextContent())
                .contains("statistically real")
                .isEqualTo(((Element) failures.item(0)).getAttribute("message"));
    }

    @Test
    void aDroppedExponentIsARealChangeEvenFromOneSeed() throws Exception {
        assertThat(withFault(
                        "em2c-core/src/main/java/org/em2c/core/sampler/Weighting.java",
                        "Weights.normalised(logRatios, exponent)",
                        "Weights.normalised(logRatios, 1)",
                        "--statistical",
                        "--seeds",
                        "1"))
                .startsWith("1 ")
                .containsPattern("FAILED gaussian-mixture / mirror: .*statistically real");
    }

    @Test
    void otherRandomNumbersPassOnlyTheStatisticalMode() throws Exception {
        assertThat(withFault(
                        "em2c-core/src/main/java/org/em2c/core/sampler/Em2cIteration.java",
                        "\"draw\"",
                        "\"other\"",
                        "--statistical"))
                .startsWith("0 ")
                .contains("within chance");
    }

    @ParameterizedTest
    @CsvSource({"run, sampler: rw", "compare, 'samplers: [rw], seeds: 1'"})
    void resultsThatMoveWithTheirDataAreVerifiedAgainstIt(String command, String keys) throws IOException {
        Path first = Files.createDirectory(folder.resolve("first"));
        Files.writeString(first.resolve("data.csv"), "x,y\n0.5,1.5\n1.5,2.5\n");
        Path spec = Files.writeString(
                first.resolve("spec.yaml"),
                "{target: {type: bnn, train: data.csv, hiddenUnits: 1}, budget: 2000, draws: 50, " + keys + "}");
        ok(command, spec, "--out", first.resolve("results"));
        ok("verify", Files.move(first.resolve("results"), folder.resolve("alone")));
        Files.move(folder.resolve("alone"), first.resolve("results"));
        Path clone = Files.move(first, folder.resolve("clone"));
        ok("verify", clone.resolve("results"));
        Files.copy(clone.resolve("data.csv"), Files.createDirectory(first).resolve("data.csv"));
        Files.writeString(clone.resolve("data.csv"), "x,y\n0.5,1.5\n1.5,9.5\n");
        Em2cCommand.run("verify", clone.resolve("results")).expect(1, "runs differ");
    }

    @Test
    void anEditedFileFailsUntilItIsPinnedAgain() throws IOException {
        Files.copy(stored.resolve(".em2c-files"), folder.resolve(".em2c-files"));
        Files.writeString(
                folder.resolve("index.json"),
                Files.readString(stored.resolve("index.json")).replaceFirst("\"digest\": \".", "\"digest\": \"x"));
        Em2cCommand command = Em2cCommand.run("verify", folder, "--statistical");
        assertThat(command.status()).isEqualTo(1);
        assertThat(command.out()).contains("checksum does not match", "1 of 8 runs differ");
        assertThatThrownBy(() -> Verification.of(folder).run().assertPassed()).isInstanceOf(AssertionError.class);
        ok("verify", folder, "--pin");
        ok("verify", folder);
    }

    @Test
    void anIndexThatWasCommittedAloneIsPinnedAlone() throws IOException {
        Files.writeString(
                folder.resolve("index.json"),
                Files.readString(stored.resolve("index.json")).replaceFirst("\"digest\": \".", "\"digest\": \"x"));
        Path own = Files.writeString(folder.resolve("table.tex"), "mine");
        Em2cCommand.run("verify", folder).expect(1, "accept them with --pin");
        assertThat(ok("verify", folder, "--pin").out()).contains("changed ").doesNotContain("FAILED");
        ok("verify", folder);
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("index.json", "table.tex");
        assertThat(own).hasContent("mine");
    }
}
