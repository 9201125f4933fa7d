package org.em2c.bench.internal.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.em2c.bench.Em2cCommand;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Kinds of parameter and priors, from a spec to the files of a run. */
@DisabledOnOs(OS.WINDOWS)
@Timeout(120)
class ProcessKindsTest {
    /** The likelihood p1 (1 + cos(phase) / 2), whose mean under the prior is 0.2, and the derived g (m2 − m1). */
    private static final String PROGRAM = """
            import math, sys
            for request in sys.stdin:
                kind, count = request.split()
                lines = []
                for _ in range(int(count)):
                    phase, m1, m2, p1, p2, p3, g = map(float, sys.stdin.readline().split())
                    assert m1 < m2 and abs(p1 + p2 + p3 - 1) < 1e-12 and g == 9.81 and m2 < float(sys.argv[1])
                    slopes = [-math.sin(phase) / (2 + math.cos(phase)), 0, 0, 1 / p1, 0, 0, 0]
                    value = math.log(p1 * (1 + math.cos(phase) / 2))
                    lines.append(" ".join(map(repr, [value, *slopes * (kind == "gradient"), g * (m2 - m1)])))
                print("\\n".join(lines), flush=True)
            """;

    private static final String SPEC = """
            target:
              type: process
              command: [python3, model.py, "1e999"]
              dimension: 7
              gradient: true
              names: [phase, m1, m2, p1, p2, p3, g]
              lower: [0, null, null, null, null, null, 9.81]
              upper: [6.283185307179586, null, null, null, null, null, 9.81]
              periodic: [phase]
              ordered: [[m1, m2]]
              simplex: [[p1, p2, p3]]
              derived: [chirp]
              prior:
                - phase ~ uniform(0, 6.283185307179586)
                - m1, m2 ~ normal(0, 1)
                - p1, p2, p3 ~ dirichlet(2, 3, 5)
            budget: 20000
            """;

    @TempDir
    Path folder;

    private Em2cCommand run(String spec) throws IOException {
        Files.writeString(folder.resolve("model.py"), PROGRAM);
        return Em2cCommand.run(
                "run", Files.writeString(folder.resolve("spec.yaml"), spec), "--out", folder.resolve("out"));
    }

    @Test
    void aProgramGivesItsLikelihoodAndItsDerivedQuantities() throws IOException {
        run(SPEC).expect(0, "median", "90% interval", "chirp", "around its circle");
        JsonNode estimates = Em2cCommand.result(folder.resolve("out")).get("estimates");
        assertThat(estimates.get("logZ").asDouble()).isCloseTo(Math.log(0.2), within(0.05));
        assertThat(estimates.at("/derived/0/mean").asDouble()).isCloseTo(9.81 * 2 / Math.sqrt(Math.PI), within(0.7));
        for (String file : new String[] {"samples.csv", "weighted.csv"}) {
            String[] row = Em2cCommand.columns(folder.resolve("out").resolve(file), "m1", "m2", "chirp")
                    .get(5)
                    .split(" ", -1);
            assertThat(Double.parseDouble(row[2]))
                    .isEqualTo(9.81 * (Double.parseDouble(row[1]) - Double.parseDouble(row[0])));
        }
    }

    @Test
    void aProgramThatThrowsIsToldThePoint() throws IOException {
        Em2cCommand failed = run(SPEC.replace("1e999", "2"));
        failed.expect(1, "AssertionError");
        String[] point = failed.err()
                .replaceFirst("(?s).*at the point \\(([^)]*)\\).*", "$1")
                .split(", ", -1);
        assertThat(Double.parseDouble(point[2])).isGreaterThan(2);
    }

    @Test
    void badInputExitsBeforeTheProgramStarts() throws IOException {
        run(SPEC.replace("[[m1, m2]]", "[[m1, mass]]")).expect(2, "target.ordered", "'mass'");
        run(SPEC.replace("periodic: [phase]", "periodic: [m1]").replace("[[m1, m2]]", "[]"))
                .expect(2, "target.periodic", "'m1'");
        run(SPEC.replace("m1, m2 ~", "m1 ~")).expect(2, "target.prior", "'m2'");
        run(SPEC + "start: {mean: [1, 2, 1, 0.2, 0.3, 0.5, 9.81]}").expect(2, "start.mean", "'m2'");
    }
}
