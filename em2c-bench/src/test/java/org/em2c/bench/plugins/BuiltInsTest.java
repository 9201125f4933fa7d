package org.em2c.bench.plugins;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.em2c.bench.Em2cCommand;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.plugin.Registry;
import org.em2c.core.internal.spec.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Every plugin that the service loader finds goes through {@code em2c check}. */
class BuiltInsTest {
    /** Enough to show a gross fault quickly. {@code -Deffort=1} gives the default. */
    private static final String EFFORT = System.getProperty("effort", "0.02");

    /** A child process that serves a standard normal. */
    public static void main(String[] args) throws IOException {
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        for (String request = in.readLine(); request != null; request = in.readLine()) {
            StringBuilder reply = new StringBuilder();
            for (int left = Integer.parseInt(request.substring(request.indexOf(' ') + 1)); left > 0; left--) {
                double x = Double.parseDouble(in.readLine());
                reply.append(-x * x / 2)
                        .append(request.startsWith("gradient") ? " " + -x : "")
                        .append('\n');
            }
            System.out.print(reply);
            System.out.flush();
        }
    }

    static Stream<Arguments> plugins() {
        Registry registry = new Registry(BuiltInsTest.class.getClassLoader());
        return Arrays.stream(Kind.values())
                .flatMap(kind -> registry.all(kind).stream())
                .map(plugin -> Arguments.of(plugin.kind(), plugin.id()));
    }

    private static List<String> requiredSettings(String plugin) {
        return switch (plugin) {
            case "target gaussian-mixture" ->
                List.of("means=[[0, 1], [5, -3]]", "weights=[1, 3]", "sds=[0.5, [1, 2]]", "copies=2");
            case "kernel cycle", "sampler cycle" -> List.of("kernels=[rw, {type: hmc, leapfrogs: 3}]");
            case "kernel mixture", "sampler mixture" -> List.of("kernels=[mala, independence]");
            case "target process" ->
                List.of(
                        "dimension=1",
                        "gradient=true",
                        "command="
                                + Json.compact(List.of(
                                        Path.of(System.getProperty("java.home"), "bin", "java")
                                                .toString(),
                                        "-cp",
                                        System.getProperty("java.class.path"),
                                        BuiltInsTest.class.getName())));
            default -> List.of();
        };
    }

    @ParameterizedTest
    @MethodSource("plugins")
    void passes(Kind kind, String id) {
        Stream<String> settings = requiredSettings(kind + " " + id).stream().map(setting -> "--set=" + setting);
        Em2cCommand.run(Stream.concat(Stream.of("check", kind, id, "--effort", EFFORT), settings)
                        .toArray())
                .expect(0, "Passed.");
    }

    @Test
    void blockwiseWalkPassesWhereItAppliesAndUlaShowsItsBias() {
        Em2cCommand.run("check", "kernel", "rw", "--set", "blockwise=true", "--seed", "2", "--effort", EFFORT)
                .expect(0, "seed 2", "a product of blocks");
        // On N(0, σ²), a step γ makes the variance σ²/(1 − γ/2σ²), so no sd shrinks.
        assertThat(Em2cCommand.run("check", "kernel", "ula", "--set", "stepSize=0.2")
                        .out())
                .containsPattern("Gaussian at step size 0.20*, mean \\S+ sd and sd \\+1\\d\\.\\d%");
    }
}
