package org.em2c.bench.plugins;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.em2c.bench.Em2cCommand;
import org.em2c.core.internal.plugin.Kind;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A new user's way from {@code new} through {@code check} to {@code compare}. */
class NewPluginTest {
    @TempDir
    static Path folder;

    static Path plugins;

    @BeforeAll
    static void writeOneOfEachKind() {
        plugins = folder.resolve("plugins");
        for (String kind : List.of("Kernel", "Target", "Family", "Sampler", "Metric")) {
            Em2cCommand.run("new", kind, "My" + kind, "--out", plugins).expect(0, "My" + kind + ".java");
        }
    }

    @ParameterizedTest
    @EnumSource(Kind.class)
    void eachTemplatePassesItsChecks(Kind kind) {
        Em2cCommand check = Em2cCommand.run(
                "check", kind, "my-" + kind, "--plugin", plugins, "--effort", kind == Kind.KERNEL ? 0.1 : 1);
        check.expect(0, "Passed.");
        assertThat(check.out()).doesNotContainPattern("skipped +(?!blocks|modes| )");
    }

    @Test
    void aNewKernelWorksInEverySamplerAtTheBudgetBesideTheOtherTemplates() throws IOException {
        Path study = Files.writeString(folder.resolve("all.yaml"), """
                target: my-target
                start: {sd: 2}
                budget: 100000
                seeds: 1
                metrics: [my-metric, sw2]
                samplers:
                  explorer: {type: em2c, kernel: my-kernel}
                  local: {type: em2c, localMove: {type: my-kernel, steps: 2}}
                  ais: {type: ais, kernel: my-kernel}
                  smc: {type: smc, kernel: my-kernel}
                  pt: {type: pt, kernel: my-kernel}
                  chain: my-kernel
                  family: {type: em2c, family: my-family}
                  sampler: my-sampler
                """);
        Path out = folder.resolve("all");
        Em2cCommand.run("compare", study, "--plugin", plugins, "--out", out).expect(0);
        List<String> lines = Files.readAllLines(out.resolve("runs.csv"));
        List<String> header = List.of(lines.get(0).split(",", -1));
        assertThat(lines.subList(1, lines.size())).hasSize(8).allSatisfy(line -> {
            List<String> cells = List.of(line.split(",", -1));
            assertThat(cells.get(header.indexOf("status"))).isEqualTo("ok");
            assertThat(Long.parseLong(cells.get(header.indexOf("evaluations")))).isBetween(90_000L, 100_000L);
            // The target's sds are 1 and 1.2, and the start's mean is 0.5 away from its mean.
            assertThat(Double.parseDouble(cells.get(header.indexOf("my-metric"))))
                    .isLessThan(0.25);
        });
        Em2cCommand.run("describe", "kernel", "my-kernel", "--plugin", plugins)
                .expect(0, "stepSize", "Scale of a step");
    }

    @Test
    void anEditIsCheckedAndRunAgain() throws IOException {
        Path here = folder.resolve("edit");
        Em2cCommand.run("new", "kernel", "MyWalk", "--out", here).expect(0, "em2c check kernel my-walk --plugin");
        Path source = here.resolve("MyWalk.java");
        assertThat(Files.readAllLines(source)).hasSizeLessThan(35);
        Path study = Files.writeString(
                here.resolve("study.yaml"), "{target: bimodal, budget: 20000, seeds: 1, samplers: {mine: my-walk}}");
        Object[] compare = {"compare", study, "--plugin", source, "--out", here.resolve("out")};
        Em2cCommand.run(compare).expect(0);
        String runs = Files.readString(here.resolve("out/runs.csv"));

        Files.writeString(source, Files.readString(source).replace("random.normal()", "(random.normal() + 0.1)"));
        Em2cCommand.run("check", "kernel", "my-walk", "--plugin", source, "--effort", 0.1)
                .expect(1, "FAILED    invariance");
        Em2cCommand.run(compare).expect(0);
        assertThat(Files.readString(here.resolve("out/runs.csv"))).isNotEqualTo(runs);

        Files.writeString(source, Files.readString(source).replace("current.at(x);", "current.at(x)"));
        Em2cCommand.run("check", "kernel", "my-walk", "--plugin", source).expect(2, "MyWalk.java:13: ';' expected");
    }

    @Test
    void refusesBadInputAndOverwritesNothing() throws IOException {
        Path here = Files.createDirectory(folder.resolve("refusals"));
        Path mine = Files.writeString(here.resolve("Mine.java"), "my work");
        Em2cCommand.run("new", "kernel", "Mine", "--out", here).expect(2, "exists already");
        for (String name : List.of("my-walk", "../Walk", "2Walk", "", "State", "Plugin", "Mala"))
            Em2cCommand.run("new", "kernel", name, "--out", here).expect(2, "such as My");
        Em2cCommand.run("new", "kernal", "Walk", "--out", here).expect(2, "Did you mean 'kernel'");
        assertThat(here.toFile().list()).containsExactly("Mine.java");
        assertThat(mine).hasContent("my work");
        Em2cCommand.run("check", "kernel", "mla").expect(2, "Did you mean 'mala'", "needs --plugin");
        Em2cCommand.run("check", "kernel", "my-walk")
                .expect(2, "'my-walk'. A plugin of your own needs --plugin. Valid: ");
        Em2cCommand.run("check", "kernel", "rw", "--set", "stepSize=-1").expect(2, "stepSize");
    }

    @Test
    void writesAMavenProject() {
        Em2cCommand.run("new", "family", "HMCFit2", "--maven", "--out", folder).expect(0, "mvn -f");
        assertThat(folder.resolve("hmc-fit2/src/main/resources/META-INF/services/org.em2c.api.FamilyProvider"))
                .hasContent("org.example.HMCFit2$Plugin");
        assertThat(folder.resolve("hmc-fit2/src/test/java/org/example/HMCFit2Test.java"))
                .content()
                .contains("Conformance.family(new HMCFit2(1e-3))");
        Em2cCommand.run("new", "family", "HMCFit2", "--maven", "--out", folder).expect(2, "exists already");
    }

    @Test
    void aPluginKeepsAnIdThatALaterBuiltInTook() {
        Path here = folder.resolve("older");
        Em2cCommand.ok("new", "kernel", "Slice", "--out", here);
        Em2cCommand.run("describe", "kernel", "slice", "--plugin", here).expect(0, "A random walk.");
        Em2cCommand.run("new", "kernel", "Mala", "--out", here).expect(2, "is built in");
    }
}
