package org.em2c.bench.internal.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.em2c.api.Bounded;
import org.em2c.api.Differentiable;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.api.SamplingException;
import org.em2c.api.Target;
import org.em2c.core.internal.runtime.Workers;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The programs are shell scripts. Each notes its id, and those of its own children, in the file {@code pids}. */
@DisabledOnOs(OS.WINDOWS)
@Timeout(60)
class ProcessTargetTest {
    /** Answers each point with its own coordinates, line by line. */
    private static final String ECHO =
            "while read -r a b; do case $a in density|gradient) ;; *) echo $a $b;; esac; done";

    private static final String HELPER = "sleep 100 & echo $! >> pids; ";

    @TempDir
    Path folder;

    private static ProcessSource source(Path folder, List<String> command, double timeout) {
        return new ProcessSource(command, 1, false, null, null, null, timeout, folder, List.of());
    }

    private static Target open(Path folder, String script, double timeout) {
        return source(folder, List.of("sh", "-c", "echo $$ >> pids; " + script), timeout)
                .open();
    }

    private static void requireEcho(Target target, int size) {
        Points points =
                Points.wrap(1, new Random(size).doubles(size, -1e-3, 1e-3).toArray());
        double[] values = new double[size];
        target.logDensity(points, values);
        assertThat(Arrays.equals(values, points.values())).isTrue();
    }

    private List<String> pids() throws IOException {
        return Files.exists(folder.resolve("pids")) ? Files.readAllLines(folder.resolve("pids")) : List.of();
    }

    @AfterEach
    void nothingIsLeft() throws IOException {
        // A zombie has no command.
        for (String pid : pids())
            assertThat(ProcessHandle.of(Long.parseLong(pid))
                            .flatMap(process -> process.info().command()))
                    .isEmpty();
    }

    @Test
    void startsOneProcessAtTheFirstEvaluationAndLetsItFinish() throws IOException {
        Target target = open(folder, ECHO + "; echo Goodbye; touch finished", 30);
        assertThat(pids()).isEmpty();
        for (int size : new int[] {1, 0, 20_000, 3}) requireEcho(target, size);
        target.close();
        assertThat(pids()).hasSize(1);
        assertThat(folder.resolve("finished")).exists();
    }

    @Test
    void startsNoMoreProcessesThanThereAreWorkers() throws IOException {
        Target target = open(folder, ECHO, 30);
        try (Workers workers = new Workers(3)) {
            workers.stage(1).forEach(60, task -> requireEcho(target, 1 + 5 * task));
        }
        target.close();
        assertThat(pids()).hasSizeBetween(1, 3);
    }

    @Test
    void passesGradientsNamesAndBounds() {
        String script =
                "while read -r kind n; do while [ $n -gt 0 ]; do read -r a b; echo 7 $b $a; n=$((n-1)); done; done";
        Target target = new ProcessSource(
                        List.of("sh", "-c", script),
                        2,
                        true,
                        List.of("mu", "tau"),
                        Arrays.asList(null, 0.0),
                        null,
                        30,
                        folder,
                        List.of())
                .open();
        Points gradient = new Points(2, 2);
        double[] values = new double[2];
        ((Differentiable) target)
                .logDensityAndGradient(Points.of(new double[] {1, 2}, new double[] {3, 4}), values, gradient);
        target.close();
        assertThat(values).containsExactly(7, 7);
        assertThat(gradient.point(1)).containsExactly(4, 3);
        assertThat(target.names()).containsExactly("mu", "tau");
        assertThat(((Bounded) target).lower()).containsExactly(Double.NEGATIVE_INFINITY, 0);
        assertThat(((Bounded) target).upper()).containsOnly(Double.POSITIVE_INFINITY);
    }

    @Test
    void survivesAFloodOnStderr() {
        Target target = open(folder, "yes noise | head -n 500000 >&2; " + ECHO, 30);
        requireEcho(target, 10);
        target.close();
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.of("read a; echo 'no such column' >&2; exit 3", 5, 30, "status 3.*stderr\\| no such column"),
                Arguments.of("kill -9 $$", 50_000, 30, "status 137.*printed nothing"),
                Arguments.of("read a; echo 1.25", 5, 30, "status 0 after 1 of the 5 lines.*stdout\\| 1.25"),
                Arguments.of(
                        "echo Welcome to R; " + ECHO,
                        5,
                        30,
                        "'Welcome' where a number was due.*stdout\\| Welcome to R"),
                Arguments.of("read a; printf '1\\n2\\n3\\n'; cat > /dev/null", 2, 30, "more lines"),
                Arguments.of("exec yes 0", 50_000, 30, "more lines"),
                Arguments.of("exec cat /dev/zero", 1, 30, "where a number was due"),
                Arguments.of("exec >&-; exec sleep 100", 1, 30, "closed its stdin or its stdout"),
                Arguments.of("read a; echo 1; cat > /dev/null", 2, 0.3, "no answer for 0.3 s.*flush"),
                Arguments.of("exec yes ''", 1, 0.3, "no answer"),
                Arguments.of("yes thinking >&2", 1, 0.3, "stderr\\| thinking"),
                Arguments.of("trap '' TERM; " + HELPER + "wait", 50_000, 0.3, "no answer"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void explainsAFaultAndEndsTheProcess(String script, int size, double timeout, String message) {
        Target target = open(folder, script, timeout);
        assertThatThrownBy(() -> target.logDensity(new Points(1, size), new double[size]))
                .isInstanceOf(SamplingException.class)
                .message()
                .containsPattern("(?s)" + message)
                .hasSizeLessThan(5000);
    }

    @Test
    void endsTheOrphansOfACrash() {
        assumeTrue(Program.onPath("setsid").isPresent());
        assertThatThrownBy(() -> requireEcho(open(folder, HELPER + "exit 1", 30), 1))
                .hasMessageContaining("status 1");
    }

    @Test
    void endsWhatOutstaysTheEndOfInput() {
        Target target = open(folder, HELPER + ECHO + "; wait", 30);
        requireEcho(target, 1);
        target.close();
        assertThatThrownBy(() -> requireEcho(target, 1)).hasMessageContaining("stopped");
    }

    @Test
    void noticesAtTheEndThatRepliesWereOutOfStep() {
        Target target = open(folder, "last=42; while read a && read x; do echo $last; last=$x; done; echo $last", 30);
        target.logDensity(new Points(1, 1), new double[1]);
        assertThatThrownBy(target::close).isInstanceOf(SamplingException.class).hasMessageContaining("more lines");
    }

    @Test
    void endsItsProcessesWhenTheJvmIsTerminated() throws Exception {
        Process jvm = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        Hanging.class.getName(),
                        folder.toString())
                .start();
        while (pids().size() < 2 && jvm.isAlive()) Thread.sleep(20);
        jvm.destroy();
        assertThat(jvm.waitFor()).isNotZero();
        assertThat(pids()).hasSize(2);
    }

    @Test
    void findsItsProgramAndItsInputsInTheFolder() throws IOException {
        Path model = Files.writeString(folder.resolve("my model"), "#!/bin/sh\n" + ECHO + "\n");
        Path data = Files.writeString(folder.resolve("data.csv"), "1");
        ProcessSource source = source(folder, List.of("./my model", "--data=data.csv", "absent", "."), 30);
        assertThat(source.inputs()).containsExactly(model, data);
        assertThatThrownBy(source::open)
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("chmod");
        assertThat(model.toFile().setExecutable(true)).isTrue();
        Target target = source.open();
        requireEcho(target, 2);
        target.close();
        assertThatThrownBy(source(folder, List.of("sh model"), 30)::open)
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("entry of its own");
    }

    static final class Hanging {
        private Hanging() {}

        public static void main(String[] arguments) {
            open(Path.of(arguments[0]), HELPER + "wait", 50).logDensity(new Points(1, 1), new double[1]);
        }
    }
}
