package org.em2c.bench.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.bench.Em2cCommand.ok;
import static org.em2c.bench.Em2cCommand.project;
import static org.em2c.bench.Em2cCommand.result;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.bench.Em2cCommand;
import org.em2c.bench.internal.csv.Table;
import org.em2c.core.Proposals;
import org.em2c.core.internal.text.Hash;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunCommandTest {
    private static final Path GM4 = project("examples/gm4-run.json");

    @TempDir
    Path out;

    private JsonNode run(Path spec, String options) {
        ok(Stream.concat(
                        Stream.of("run", spec, "--out", out),
                        Stream.of(("--files none --set curvePoints=0 --set metrics=[\"sw2\"] " + options)
                                .strip()
                                .split(" ", -1)))
                .toArray());
        return result(out);
    }

    @Test
    void theStabilisedSpecNearsTheFloorAtItsNominalCost() {
        List<JsonNode> runs = IntStream.rangeClosed(1, 5)
                .mapToObj(seed -> run(GM4, "--seed " + seed))
                .toList();
        assertThat(runs.stream()
                        .map(run -> run.at("/metrics/sw2").asDouble())
                        .sorted()
                        .toList()
                        .get(2))
                .isLessThan(1.0);
        assertThat(runs.stream().map(run -> run.path("digest"))).doesNotHaveDuplicates();
        for (JsonNode run : runs) {
            assertThat(run.path("evaluations").toString())
                    .isEqualTo("{\"density\":100000,\"gradient\":750000,\"total\":850000,\"nominal\":850000}");
            assertThat(run.at("/floors/sw2").asDouble()).isBetween(0.4, 1.0);
            assertThat(run.at("/iterations/0/diagnostics/essX").asDouble()).isCloseTo(200, within(0.1));
            assertThat(run.at("/iterations/0/evaluations").asLong()).isEqualTo(34_000);
        }
    }

    @Test
    void asPrintedItCollapsesAndSaysSo() {
        JsonNode run = run(GM4, "--set sampler.essFloor=0 --set sampler.localMove=null");
        assertThat(run.at("/metrics/sw2").asDouble()).isGreaterThan(5);
        assertThat(run.path("warnings").toString()).contains("weights collapsed");
    }

    @Test
    void listsSetEachIterationAndALambdaOfOneRunsNoKernel() {
        JsonNode run = run(
                GM4,
                "--set sampler.iterations=null --set sampler.lambda=[0.5,1,0.9] --set sampler.epsilon=[0.001,0.002,0.003] --set sampler.essFloor=0 --set sampler.resampling=Systematic");
        assertThat(run.path("iterations").findValues("lambda").toString()).isEqualTo("[0.5, 1.0, 0.9]");
        assertThat(run.path("iterations").findValues("epsilonX").toString()).isEqualTo("[0.001, 0.002, 0.003]");
        assertThat(run.at("/evaluations/total").asLong()).isEqualTo(2000 * (17 + 6 + 17));
    }

    @Test
    void theFilesReadBackExactlyAndTheStoredSpecRepeatsTheRun(@TempDir Path other) throws IOException {
        ok(
                "run",
                GM4,
                "--out",
                out,
                "--budget",
                "123457",
                "--set",
                "sampler.output=resampled",
                "--set",
                "target.dimension=4");
        JsonNode first = result(out);
        assertThat(Hash.of(Table.read(out.resolve("samples.csv")).points()))
                .isEqualTo(first.path("digest").asText());
        assertThat(Hash.of(Table.read(out.resolve("stan-1.csv")).points()))
                .isEqualTo(first.path("digest").asText());
        assertThat(Em2cCommand.columns(out.resolve("weighted.csv"), "weight__").stream()
                        .mapToDouble(Double::parseDouble)
                        .sum())
                .isCloseTo(1, within(1e-9));
        Em2cCommand.run("score", out.resolve("weighted.csv"), out.resolve("samples.csv"))
                .expect(2, "line 1", "column of weights");
        Path spec = Files.copy(out.resolve("result.json"), other.resolve("stored.json"));
        assertThat(Em2cCommand.run("run", spec, "--out", out, "--set", "reference=" + out.resolve("samples.csv"))
                        .err())
                .contains("is an input of this run");
        Path proposal = Files.copy(out.resolve("proposal.json"), other.resolve("proposal.json"));
        assertThat(run(spec, "").path("digest")).isEqualTo(first.path("digest"));
        assertThat(out.resolve("samples.csv")).doesNotExist();
        assertThat(Proposals.load(proposal).dimension()).isEqualTo(4);
        assertThat(run(spec, "--set start={\"proposal\":\"proposal.json\"}")
                        .at("/iterations/0/diagnostics/epsilonX")
                        .asDouble())
                .isEqualTo(0.8);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            sampler.kernel.stepsize=1            | sampler.kernel.stepsize: unknown key 'stepsize'. Did you mean 'stepSize'?
            sampler.kernel=mla                   | sampler.kernel: unknown kernel 'mla'. Did you mean 'mala'?
            target.type=gm44                     | target.type: unknown target 'gm44'. Did you mean 'gm4'?
            sampler.lambda=1.5                   | sampler.lambda: must be above 0 and at most 1, not 1.5
            sampler.epsilon=[0.1,0.2]            | sampler.epsilon: has 2 numbers for 25 iterations
            sampler.output=resample              | Did you mean 'resampled'?
            target.dimension=5                   | target.dimension: must be even
            sampler.family.blockSize=3           | sampler.family.blockSize: 3 does not divide
            start.mean=[1,2]                     | start.mean: has 2 numbers, and the target has 10
            budget=100                           | sampler: a budget of 100 is too small: the minimum is 8500
            sampler={"type":"rw","stepSize":-1}  | sampler.stepSize: must be above 0
            metrics=["nll"]                      | metrics[0]: nll needs
            sampler.particles=5e7                | in 10 dimensions need at least
            target={"type":"process","command":["sh"],"dimension":10} | sampler.kernel: needs a gradient
            """)
    void badInputExitsBeforeAnyWork(String change, String message) {
        Em2cCommand command = Em2cCommand.run("run", GM4, "--out", out, "--set", change);
        assertThat(command.status()).isEqualTo(2);
        assertThat(command.err()).contains(message).doesNotContain("Exception", "\tat ");
        assertThat(out).isEmptyDirectory();
    }

    @Test
    void aDivergingStepFailsWithItsSizeAndWritesNothing() {
        Em2cCommand command = Em2cCommand.run(
                "run", GM4, "--out", out, "--set", "sampler.kernel.stepSize=5000", "--set", "sampler.kernel.steps=100");
        assertThat(command.status()).isEqualTo(1);
        assertThat(command.err()).contains("step size 5000");
        assertThat(out).isEmptyDirectory();
    }

    @Test
    void theUsersFilesAreNeverLost() throws IOException {
        Files.writeString(out.resolve("samples.csv"), "mine");
        assertThat(Em2cCommand.run("run", GM4, "--out", out).err()).contains("samples.csv was not written by em2c");
        assertThat(out.resolve("samples.csv")).hasContent("mine");
        Files.delete(out.resolve("samples.csv"));
        run(GM4, "--set sampler.iterations=1");
        Files.writeString(out.resolve("result.json"), "edited");
        run(GM4, "--set sampler.iterations=1");
        assertThat(out.resolve("edited-1-result.json")).hasContent("edited");
    }

    @Test
    void chainsThatDisagreeAreWarnedOf() {
        assertThat(run(
                                GM4,
                                "--set sampler=mala --set start.mean=0 --set start.sd=15 --budget 20000 --set metrics=[r-hat]")
                        .path("warnings")
                        .toString())
                .contains("chains disagree");
    }

    @Test
    void scoreGivesTheDistanceOfAShift() throws IOException {
        Path a = Files.writeString(out.resolve("a.csv"), "x\n0\n1\n2\n");
        Path b = Files.writeString(out.resolve("b.csv"), "\"\",\"x\"\n\"1\",3\n\"2\",4\n\"3\",5\n");
        assertThat(ok("score", a, b).out()).containsPattern("sw2 +3\\b").containsPattern("energy +4.2222");
    }

    @Test
    void listAndDescribeComeFromTheDeclarations() {
        assertThat(ok("list").out()).contains("gm-high-dimensional", "spline-flow", "sw2");
        assertThat(ok("describe", "ULA").out())
                .contains("kernel ula", "sampler ula", "stepSize (a number, above 0; optional)", "chains");
        assertThat(Em2cCommand.run("rnu").err()).contains("Did you mean 'run'?");
        assertThat(Em2cCommand.run("describe", "em3c").err()).contains("Did you mean 'em2c'?");
    }
}
