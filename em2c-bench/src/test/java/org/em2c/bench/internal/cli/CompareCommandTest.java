package org.em2c.bench.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.bench.Em2cCommand.columns;
import static org.em2c.bench.Em2cCommand.ok;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.em2c.api.HeldOutData;
import org.em2c.api.Target;
import org.em2c.bench.Em2cCommand;
import org.em2c.bench.internal.csv.Table;
import org.em2c.bench.internal.targets.Bnn;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompareCommandTest {
    private static final String SMALL =
            "target: {type: gm4, dimension: 2}\nbudget: 8000\ndraws: 100\nseeds: 2\nmetrics: [sw2]\n";

    @TempDir
    Path folder;

    private Path study(String text) throws IOException {
        return Files.writeString(folder.resolve("study.yaml"), text);
    }

    private Em2cCommand compare(String text) throws IOException {
        return Em2cCommand.run("compare", study(text), "--out", folder.resolve("out"));
    }

    private List<String> runs(String... names) {
        return columns(folder.resolve("out/runs.csv"), names);
    }

    @Test
    void everySamplerByItsIdSpendsTheBudget() throws IOException {
        compare(
                "{target: {type: gm4, dimension: 4}, budget: 1234567, seeds: 1, metrics: [], curvePoints: 0, samplers: [em2c, rw, ula, mala, nuts, ais, digs, smc, pt]}");
        assertThat(runs("status")).hasSize(9).containsOnly("ok");
        assertThat(runs("evaluations"))
                .allSatisfy(spent -> assertThat(Long.parseLong(spent)).isBetween(1_111_111L, 1_234_567L));
    }

    @Test
    void onlyNewChangedAndDamagedRunsAreDoneAgain() throws IOException {
        assertThat(compare(SMALL + "samplers: [rw, mala]").err()).contains("4 of 4 runs to do");
        List<String> before = runs("sampler", "seed", "digest", "seconds");
        assertThat(compare(SMALL + "samplers: [ula, rw, mala]").err()).contains("2 of 6 runs to do");
        assertThat(runs("sampler", "seed", "digest", "seconds")).containsAll(before);
        assertThat(runs("seed", "sw2_floor").stream().distinct()).hasSize(2);
        List<String> digests = runs("digest");
        Path edited = folder.resolve("out/runs/" + runs("key").get(0) + ".json");
        Files.writeString(edited, Files.readString(edited).replaceFirst("\"sw2\": ", "\"sw2\": 1"));
        Files.writeString(
                folder.resolve("out/runs/" + runs("key").get(1) + ".draws.json"), "{\"formatVersion\": 1, \"dr");
        assertThat(compare(SMALL + "samplers: [ula, rw, mala]").err()).contains("2 of 6 runs to do");
        assertThat(runs("digest")).isEqualTo(digests);
        assertThat(compare(SMALL + "samplers: [ula, {type: rw, stepSize: 3}, mala]")
                        .err())
                .contains("2 of 6 runs to do");
    }

    @Test
    void aReferenceFileIsPartOfTheKeyAndGivesAFloor() throws IOException {
        Path reference = Files.writeString(folder.resolve("my reference.csv"), "x2,x1\n1,2\n3,4\n5,7\n");
        String text = SMALL + "samplers: [rw]\nreference: " + reference.getFileName();
        compare(text);
        assertThat(runs("sw2_floor"))
                .allSatisfy(floor -> assertThat(Double.parseDouble(floor)).isBetween(0.1, 4.0));
        assertThat(compare(text).err()).contains("0 of 2 runs to do");
        Files.writeString(reference, "x2,x1\n1,2\n3,4\n5,8\n");
        assertThat(compare(text).err()).contains("2 of 2 runs to do");
    }

    @Test
    void gridsTargetsAndBudgetsMultiplyAndADryRunWritesNothing() throws IOException {
        Path study = study("""
                targets: [{type: gm2, grid: {dimension: [2, 4]}}, bimodal]
                budget: [1e5, 2e5]
                seeds: [7, 9]
                samplers: {e: {type: em2c, grid: {lambda: [0.5, 0.8], kernel: [rw, mala]}}}
                """);
        assertThat(ok("compare", study, "--out", folder.resolve("out"), "--dry-run")
                        .out())
                .contains("48 of 48 runs")
                .containsPattern("gm2 dimension=4 +e lambda=0.8 kernel=mala +200,000");
        assertThat(folder.resolve("out")).doesNotExist();
    }

    @Test
    void aFailedOrOverspendingRunIsMarkedAndTheRestGoOn() throws IOException {
        Path plugin = Files.writeString(folder.resolve("Greedy.java"), """
                import org.em2c.api.*;
                public record Greedy() implements Sampler {
                    public long nominalCost(Plan plan) { return 1; }
                    public Sample sample(Run run) {
                        while (true) run.target().logDensity(new Points(2, 7), new double[7]);
                    }
                    public static class Plugin extends SamplerProvider { public Plugin() { super("greedy", "", Greedy.class); } }
                }
                """);
        Em2cCommand command = Em2cCommand.run(
                "compare",
                study(SMALL + "samplers: [greedy, {type: ula, stepSize: 1000}, rw]"),
                "--out",
                folder.resolve("out"),
                "--plugin",
                plugin,
                "--seeds",
                1);
        assertThat(command.status()).isEqualTo(1);
        assertThat(runs("evaluations", "status").get(0)).startsWith("7994 overspent");
        assertThat(runs("status").get(1)).contains("failed", "step size 1000");
        assertThat(runs("status").get(2)).isEqualTo("ok");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            samplers: {a: {type: nuts, maxdepth: 3}}          | samplers.a.maxdepth: unknown key 'maxdepth'. Did you mean 'maxDepth'?
            sampler: rw                                       | Did you mean 'samplers'?
            samplers: [rw, rw]                                | the label 'rw' is used twice
            samplers: {a: {type: rw, grid: {steps: 3}}}       | samplers.a.grid.steps: must be a list
            samplers: {a: {type: em2c, grid: {particles: [2000]}}} | samplers.a.grid.particles: the budget changes 2000 to
            samplers: {a: {type: em2c, iterations: 1000}}     | samplers.a: a budget of 8000 is too small: the minimum is
            """)
    void aMistakeIsPlacedInTheStudy(String line, String message) throws IOException {
        Em2cCommand command = compare(SMALL + line);
        assertThat(command.status()).isEqualTo(2);
        assertThat(command.err()).contains(message);
    }

    /** The mean over iterations would count the early ones, which are far worse. */
    @Test
    void theTestLossIsThatOfTheDrawsThatASamplerReturns() throws IOException {
        Path out = folder.resolve("out");
        ok(
                "run",
                study(
                        "{target: {type: bnn, hiddenUnits: 1}, sampler: {type: em2c, particles: 100, iterations: 5}, draws: 100}"),
                "--out",
                out,
                "--files",
                "samples");
        double[] losses = new double[100];
        try (Target network = new Bnn(null, null, 1, 0.1).open()) {
            ((HeldOutData) network)
                    .testLoss(Table.read(out.resolve("samples.csv")).points(), losses);
        }
        assertThat(Em2cCommand.result(out).at("/metrics/nll").asDouble())
                .isCloseTo(Arrays.stream(losses).average().orElseThrow(), within(1e-9));
    }

    @Test
    void withoutABudgetAllSamplersStillMeetInOneTable() throws IOException {
        assertThat(compare("{target: bimodal, seeds: 1, samplers: [rw, smc]}").out())
                .containsOnlyOnce("noise floor")
                .contains("no common budget");
    }

    @Test
    void labelsStayTextInEveryTable() throws IOException {
        compare(SMALL + "samplers: {'=1+1, \"<b>|\\x_%': rw}");
        assertThat(Files.readString(folder.resolve("out/runs.csv"))).contains("\"'=1+1, \"\"<b>|\\x_%\"");
        assertThat(Files.readString(folder.resolve("out/table.md"))).contains("&lt;b&gt;\\|\\\\x\\_%");
        assertThat(Files.readString(folder.resolve("out/table.tex")))
                .contains("\\textless{}b\\textgreater{}\\textbar{}\\textbackslash{}x\\_\\%");
    }

    @Test
    void aKilledStudyAndTwoProcessesSharingAFolderGiveTheSameDigests() throws Exception {
        Path study = study(SMALL.replace("seeds: 2", "seeds: 40") + "samplers: [rw, mala]");
        ok("compare", study, "--out", folder.resolve("whole"));
        File stored = folder.resolve("out/runs").toFile();
        Process killed = Em2cCommand.start(
                Em2cCommand.thisJdk(),
                List.of(),
                folder.resolve("log"),
                "compare",
                study,
                "--out",
                folder.resolve("out"),
                "--threads",
                1);
        Em2cCommand.await(killed, () -> stored.exists() && stored.list().length > 6);
        killed.destroyForcibly().waitFor();
        int count = stored.list().length;
        Process beside = Em2cCommand.start(
                Em2cCommand.thisJdk(),
                List.of(),
                folder.resolve("log"),
                "compare",
                study,
                "--out",
                folder.resolve("out"),
                "--threads",
                1);
        Em2cCommand.await(beside, () -> stored.list().length > count + 2);
        assertThat(ok("compare", study, "--out", folder.resolve("out")).err()).doesNotContain("80 of 80");
        assertThat(beside.waitFor()).as(Files.readString(folder.resolve("log"))).isZero();
        assertThat(runs("digest")).hasSize(80).isEqualTo(columns(folder.resolve("whole/runs.csv"), "digest"));
    }

    @Test
    void aStudyJudgesItsOwnPublishedFigures() throws IOException {
        Files.writeString(
                folder.resolve("paper.csv"),
                "sampler;stepSize;metric;mean;sd;runs\nrw;0,5;sw2;1000;1;5\nrw;1;sw2;0,001;0,0001;5\n");
        compare(SMALL.replace("seeds: 2", "seeds: 6")
                + "samplers: {rw: {type: rw, grid: {stepSize: [0.5, 1]}}}\npublished: paper.csv");
        assertThat(columns(folder.resolve("out/verdicts.csv"), "ours_runs", "verdict"))
                .containsExactly("6 better", "6 worse");
    }
}
