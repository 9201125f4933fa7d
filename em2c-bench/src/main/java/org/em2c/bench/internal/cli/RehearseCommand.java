package org.em2c.bench.internal.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.em2c.core.internal.numerics.Lanes;
import picocli.CommandLine.Command;

/** Runs the usual commands on tiny problems, so that the launcher can archive the classes that they load. */
@Command(name = "rehearse", hidden = true)
final class RehearseCommand implements Callable<Integer> {
    private static final String SPEC = """
            {"target": {"type": "gaussian-mixture", "means": [[0, 0, 0]]}, "draws": 50, "budget": 3000, "curvePoints": 2,
             "sampler": {"type": "em2c", "iterations": 2, "kernel": "ula", "localMove": "rw", "family": {"type": "gaussian-mixture", "init": "kmeans"}}}
            """;
    private static final String STUDY = """
            {target: {type: gaussian-mixture, means: [[0, 0]]}, draws: 50, budget: 1000, seeds: 2, curvePoints: 2,
             samplers: [mala, {type: em2c, iterations: 1, family: {type: spline-flow, epochs: 1}}]}
            """;

    @Override
    public Integer call() throws IOException {
        Path folder = Files.createTempDirectory("em2c");
        try {
            Lanes.load();
            return quietly("list")
                    + quietly("describe", "em2c")
                    + quietly(
                            "run",
                            Files.writeString(folder.resolve("spec.json"), SPEC).toString(),
                            "--out",
                            folder.resolve("run").toString(),
                            "--set",
                            "seed=2")
                    + quietly(
                            "compare",
                            Files.writeString(folder.resolve("study.yaml"), STUDY)
                                    .toString(),
                            "--out",
                            folder.resolve("study").toString());
        } finally {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) Files.delete(file);
            }
        }
    }

    private static int quietly(String... args) {
        return Main.run(new PrintWriter(Writer.nullWriter()), new PrintWriter(Writer.nullWriter()), args);
    }
}
