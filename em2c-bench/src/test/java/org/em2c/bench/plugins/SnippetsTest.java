package org.em2c.bench.plugins;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.em2c.bench.Em2cCommand;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs the code in the docs. */
class SnippetsTest {
    @TempDir
    Path folder;

    private static List<String> blocks(String page, String language) throws IOException {
        return Pattern.compile("(?ms)^```" + language + "\n(.*?)^```")
                .matcher(Files.readString(Path.of(Files.isDirectory(Path.of("docs")) ? "docs" : "../docs", page)))
                .results()
                .map(block -> block.group(1))
                .toList();
    }

    /** Puts the statements of some blocks into one main method, before the types that other blocks declare. */
    private Path program(List<String> blocks) throws IOException {
        StringBuilder imports = new StringBuilder();
        StringBuilder statements = new StringBuilder();
        StringBuilder types = new StringBuilder();
        for (String block : blocks) {
            StringBuilder rest = block.contains("\npublic record ") ? types : statements;
            block.lines()
                    .forEach(line -> (line.startsWith("import ") ? imports : rest)
                            .append(line)
                            .append('\n'));
        }
        return Files.writeString(
                folder.resolve("Snippets.java"),
                imports + "public class Snippets { public static void main(String[] args) {\n" + statements + "}\n"
                        + types + "}");
    }

    /** Runs a source file in a JVM with no flags, which must succeed and print no warning. */
    private String run(Path source) throws IOException, InterruptedException {
        Path errors = folder.resolve("errors");
        ProcessBuilder builder = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                source.toString());
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        Process process = builder.directory(folder.toFile())
                .redirectError(errors.toFile())
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        int status = process.waitFor();
        assertThat(Files.readString(errors)).isEmpty();
        assertThat(status).isZero();
        return output;
    }

    @Test
    void theLibraryPageRunsWithoutFlagsOrWarnings() throws IOException, InterruptedException {
        Matcher printed = Pattern.compile("log Z (\\S+), P\\(x1 > 0\\) (\\S+) \\+- \\S+\\s*")
                .matcher(run(program(blocks("library.md", "java"))));
        assertThat(printed.matches()).isTrue();
        double integral = IntStream.range(-4000, 4000)
                .mapToDouble(i -> Math.exp(-square(square(i / 1000.0) - 4)) / 1000)
                .sum();
        assertThat(Double.parseDouble(printed.group(1))).isCloseTo(Math.log(integral) + LOG_2PI / 2, within(0.03));
        assertThat(Double.parseDouble(printed.group(2))).isCloseTo(0.5, within(0.03));
    }

    @Test
    void thePluginsPageShowsWhatNewWritesAndItsCodeRuns() throws IOException {
        Em2cCommand.run("new", "kernel", "MyWalk", "--out", folder).expect(0);
        List<String> java = blocks("plugins.md", "java");
        assertThat(folder.resolve("MyWalk.java")).hasContent(java.get(0));

        Map<Boolean, List<String>> whole =
                java.stream().collect(Collectors.partitioningBy(block -> block.startsWith("import ")));
        Path program = program(whole.get(true));
        Path study = Files.writeString(
                folder.resolve("study.json"), blocks("plugins.md", "json").get(0));
        Em2cCommand.run("compare", study, "--plugin", program, "--dry-run", "--out", folder.resolve("out"))
                .expect(0, "explorer");

        Path abilities = Files.writeString(
                folder.resolve("abilities.yaml"), blocks("plugins.md", "yaml").get(0));
        Path out = folder.resolve("abilities");
        Em2cCommand.ok("compare", abilities, "--plugin", program, "--out", out);
        assertThat(Em2cCommand.columns(out.resolve("runs.csv"), "ks"))
                .hasSize(3)
                .allSatisfy(ks -> assertThat(Double.parseDouble(ks)).isLessThan(0.3));
        Em2cCommand.run("compare", abilities, "--plugin", program, "--out", out, "--set", "target.type=gm4")
                .expect(2, "needs the prior");

        // The other blocks are excerpts of the kernels that ExampleKernelsTest runs.
        StringBuilder examples = new StringBuilder();
        for (Path file : ExampleKernelsTest.sources()) examples.append(Files.readString(file));
        for (String excerpt : whole.get(false)) assertThat(examples.toString()).containsIgnoringWhitespaces(excerpt);
    }
}
