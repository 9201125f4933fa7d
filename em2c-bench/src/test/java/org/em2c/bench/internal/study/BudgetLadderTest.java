package org.em2c.bench.internal.study;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.em2c.bench.Em2cCommand;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On a standard normal, auto is exact at any budget, and a walk of tiny steps never leaves its start. */
class BudgetLadderTest {
    private static final String STUDY = """
            target: {type: gaussian-mixture, means: [0]}
            start: {mean: 5, sd: 1}
            budget: [8000, 4000, 16000]
            untilSolved: true
            draws: 400
            seeds: 3
            metrics: [ks, log-z-error]
            curvePoints: 0
            samplers:
              auto: auto
              stuck: {type: ula, stepSize: 1e-9}
            """;

    @TempDir
    Path folder;

    private Em2cCommand compare(String text) throws IOException {
        return Em2cCommand.run(
                "compare", Files.writeString(folder.resolve("study.yaml"), text), "--out", folder.resolve("out"));
    }

    private List<String> runs() {
        return Em2cCommand.columns(folder.resolve("out/runs.csv"), "sampler", "budget", "seed");
    }

    @Test
    void onlyTheRunsThatCanChangeTheAnswerAreMade() throws IOException {
        compare(STUDY).expect(0, "1 of 1", "0 of 1");
        assertThat(runs())
                .containsExactlyInAnyOrder(
                        "auto 4000 1", "auto 4000 2", "auto 4000 3", "stuck 4000 1", "stuck 8000 1", "stuck 16000 1");
        assertThat(folder.resolve("out/table.md")).content().contains("Cost of solving");
        Em2cCommand.ok("verify", folder.resolve("out"));
    }

    @Test
    void aSamplerMayHaveALargestBudget() throws IOException {
        compare(STUDY + "largestBudgets: {stuck: 1e4}").expect(0);
        assertThat(runs()).contains("stuck 8000 1").doesNotContain("stuck 16000 1");
    }

    @Test
    void whatCannotWorkIsRefused() throws IOException {
        compare(STUDY.replace("ks, ", "")).expect(2, "untilSolved", "needs the metric ks");
        compare(STUDY.replace("budget: [8000, 4000, 16000]", "")).expect(2, "needs a list of budgets");
        compare(STUDY + "largestBudgets: {stuk: 1e4}").expect(2, "largestBudgets", "stuck");
        compare(STUDY + "largestBudgets: {stuck: 100}").expect(2, "largestBudgets.stuck", "least budget");
        compare(STUDY + "largestBudgets: {stuck: many}").expect(2, "largestBudgets.stuck", "must be a number");
        compare(STUDY + "largestBudgets: 1e4").expect(2, "must be an object");
    }
}
