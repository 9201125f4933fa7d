package org.em2c.bench.compatibility;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import javax.tools.ToolProvider;
import org.em2c.bench.Em2cCommand;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Programs that were written against a release keep working. */
class ProgramsTest {
    private static final Path RELEASED = Em2cCommand.project("em2c-bench/src/compatibility");
    private static final Path CLIENT = RELEASED.resolve("java/org/example/client/Client.java");

    @TempDir
    Path folder;

    @Test
    void thePublicSurfaceIsTheListedOne() throws IOException {
        Set<String> present = PublicSurface.lines();
        List<String> listed = Files.readAllLines(RELEASED.resolve("surface.txt"));
        assertThat(listed.stream().filter(line -> !present.contains(line)))
                .as("released, and now gone")
                .isEmpty();
        assertThat(present.stream().filter(line -> !listed.contains(line)).collect(joining("\n")))
                .as(
                        "new: hide it, or add it to surface.txt. A released owner takes no new abstract method or required key")
                .isEmpty();
        assertThat(present).noneMatch(line -> line.matches(".*\\b(internal|com|org\\.(?!em2c)\\w+)\\..*"));
    }

    @Test
    void theClientRuns() throws IOException, InterruptedException {
        Path log = folder.resolve("log");
        Process process = new ProcessBuilder(
                        Em2cCommand.thisJdk().resolve("bin/java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        CLIENT.toString(),
                        RELEASED.resolve("format-1/study").toString(),
                        folder.resolve("proposal.json").toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        assertThat(process.waitFor()).as(Files.readString(log)).isZero();
    }

    @Test
    void theClientsPluginsLoad() throws IOException {
        Path study = Files.writeString(folder.resolve("study.yaml"), """
                target: {type: client-normal, mean: 2}
                budget: 20000
                draws: 200
                seeds: 2
                metrics: [client-offset]
                samplers: [client-walk, client-walkers, {type: em2c, kernel: client-walk, family: client-shifts}]
                """);
        Em2cCommand.ok("compare", study, "--plugin", CLIENT, "--out", folder);
        assertThat(Em2cCommand.columns(folder.resolve("runs.csv"), "client-offset"))
                .hasSize(6)
                .allMatch(score -> Double.parseDouble(score) < 0.7);
    }

    @Test
    void theBarkerExampleOfTheFirstReleaseCompilesAndRunsItsStudy() throws IOException {
        Path barker = RELEASED.resolve("barker");
        Path classes = folder.resolve("classes");
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                null,
                                null,
                                "-proc:none",
                                "-cp",
                                System.getProperty("java.class.path"),
                                "-d",
                                classes.toString(),
                                barker.resolve("src/main/java/org/example/barker/Barker.java")
                                        .toString(),
                                barker.resolve("src/test/java/org/example/barker/BarkerTest.java")
                                        .toString()))
                .isZero();
        String service = "META-INF/services/org.em2c.api.KernelProvider";
        Files.createDirectories(classes.resolve(service).getParent());
        Files.copy(barker.resolve("src/main/resources").resolve(service), classes.resolve(service));
        Em2cCommand.ok(
                "compare",
                barker.resolve("study.yaml"),
                "--set",
                "seeds=1",
                "--set",
                "curvePoints=0",
                "--plugin",
                classes,
                "--out",
                folder);
        assertThat(Em2cCommand.columns(folder.resolve("runs.csv"), "sampler", "status"))
                .containsExactlyInAnyOrder("barker ok", "mala ok", "smc-barker ok", "smc-mala ok", "em2c-barker ok");
    }
}
