package org.em2c.bench.internal.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.em2c.bench.Em2cCommand.ok;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.em2c.bench.Em2cCommand;
import org.em2c.bench.internal.wiring.Wiring;
import org.em2c.core.internal.spec.Documents;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Suites, and the rotation that any target of a spec may have. */
class SuiteTest {
    @TempDir
    Path folder;

    private Study read(String text) {
        return Wiring.injector(getClass().getClassLoader())
                .getInstance(StudyReader.class)
                .read(Documents.value(text), folder, "study", new StudyReader.Overrides(List.of(), null));
    }

    private Path spec(String text) throws IOException {
        return Files.writeString(folder.resolve("spec.yaml"), text);
    }

    @ParameterizedTest
    @EnumSource(Suite.class)
    void everyTargetOfASuiteIsListedHasAGradientAndIsRankedByKs(Suite suite) {
        List<Study.Arm> arms = read("{\"suite\": \"" + suite + "\", \"budget\": 1e5, \"samplers\": [\"mala\"]}")
                .arms();
        assertThat(arms).extracting(Study.Arm::target).hasSizeGreaterThan(2).isEqualTo(suite.labels());
        assertThat(arms)
                .allSatisfy(
                        arm -> assertThat(arm.setup().goals().keySet()).first().isEqualTo("ks"));
        assertThat(ok("list", "suite").out()).contains(suite.summary()).contains(suite.labels());
    }

    @Test
    void aStudysStartHoldsForAllOfASuite() {
        assertThat(read("{\"suite\": \"coupled\", \"start\": {\"sd\": 0.25}, \"samplers\": [\"rw\"]}")
                        .arms())
                .allSatisfy(arm -> assertThat(arm.setup().tree().at("/start/sd").asDouble())
                        .isEqualTo(0.25));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            suite: copled                                | suite: unknown suite 'copled'. Did you mean 'coupled'?
            suite: paper, target: gm4                    | only one of them
            suite: models, metrics: [mode-error]         | mode-error needs a target whose modes have known masses (on the target linear-regression)
            target: bnn, metrics: [ks]                   | ks needs a target with exact draws, or a reference file
            target: {type: eggbox, rotation: 1}          | target.rotation:
            targets: {a: {type: gm4, rotation: 1.5}}     | targets.a.rotation: must be a whole number
            """)
    void badInputIsRefusedBeforeAnyRun(String keys, String message) throws IOException {
        Em2cCommand.run("compare", spec("{samplers: [rw], " + keys + "}"), "--out", folder.resolve("out"))
                .expect(2, message);
        assertThat(folder.resolve("out")).doesNotExist();
    }

    @Test
    void aRotationIsPartOfTheKeyAndOfTheStoredSpec() throws IOException {
        Study study = read("""
                {"target": {"type": "gm4", "grid": {"rotation": [null, 1, 2]}}, "samplers": ["rw"], "seeds": 1}""");
        assertThat(study.tasks()).hasSize(3);
        assertThat(study.arms().get(0).setup().tree().path("target").has("rotation"))
                .isFalse();

        Path out = folder.resolve("out");
        ok(
                "run",
                spec("{target: {type: funnel, dimension: 3, rotation: 7}, sampler: mala, budget: 5000, draws: 100}"),
                "--out",
                out);
        assertThat(Em2cCommand.result(out).at("/spec/target/rotation").asInt()).isEqualTo(7);
        ok("verify", out);
    }
}
