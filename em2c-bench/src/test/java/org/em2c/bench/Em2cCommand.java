package org.em2c.bench;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.em2c.bench.internal.cli.Main;
import org.em2c.bench.internal.csv.CsvFile;
import org.em2c.core.internal.spec.Json;

/** The command line, as tests call it. */
public record Em2cCommand(int status, String out, String err) {
    /** Runs a command in this JVM. */
    public static Em2cCommand run(Object... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.run(
                new PrintWriter(out),
                new PrintWriter(err),
                Stream.of(args).map(String::valueOf).toArray(String[]::new));
        return new Em2cCommand(status, out.toString(), err.toString());
    }

    /** Runs a command in this JVM, and requires it to succeed. */
    public static Em2cCommand ok(Object... args) {
        Em2cCommand command = run(args);
        assertThat(command.status).as(command.out + command.err).isZero();
        return command;
    }

    /** Starts a command in another JVM, with its output in a log. The options may give another class path. */
    public static Process start(Path javaHome, List<String> options, Path log, Object... args) throws IOException {
        return new ProcessBuilder(Stream.of(
                                Stream.of(
                                        javaHome.resolve("bin/java").toString(),
                                        "-XX:+UseSerialGC",
                                        "-cp",
                                        System.getProperty("java.class.path")),
                                options.stream(),
                                Stream.of(Main.class.getName()),
                                Stream.of(args).map(String::valueOf))
                        .flatMap(part -> part)
                        .toList())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
    }

    /** Requires an exit status, and some texts in what was printed on either stream. */
    public void expect(int expected, String... parts) {
        assertThat(status).as(out + err).isEqualTo(expected);
        for (String part : parts) assertThat(out + err).contains(part);
    }

    public static Path thisJdk() {
        return Path.of(System.getProperty("java.home"));
    }

    /** Returns a path in the checkout. */
    public static Path project(String path) {
        return (Files.exists(Path.of("em2c-api")) ? Path.of(".") : Path.of(".."))
                .resolve(path)
                .toAbsolutePath()
                .normalize();
    }

    public static JsonNode result(Path folder) {
        return Json.readStored(folder.resolve("result.json"));
    }

    /** Returns the named columns of each row of a CSV file, joined by spaces. */
    public static List<String> columns(Path file, String... names) {
        List<CsvFile.Row> rows = CsvFile.read(file).rows();
        return rows.stream()
                .skip(1)
                .map(row -> Stream.of(names)
                        .map(name -> row.cell(rows.get(0).cells().indexOf(name)))
                        .collect(joining(" ")))
                .toList();
    }

    /** Waits until something holds, for as long as a process lives. */
    public static void await(Process process, BooleanSupplier condition) throws InterruptedException {
        while (!condition.getAsBoolean()) {
            assertThat(process.isAlive()).as("the process is still running").isTrue();
            Thread.sleep(2);
        }
    }
}
