package org.em2c.bench.internal.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.em2c.api.Metric;
import org.em2c.api.Points;
import org.em2c.bench.internal.rank.Contest;
import org.em2c.bench.internal.store.OutputFolder;
import org.em2c.bench.internal.store.RunRecord;
import org.em2c.bench.internal.store.RunStore;
import org.em2c.bench.internal.store.Sketch;
import org.em2c.bench.internal.store.Sketches;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.result.Evaluations;
import org.em2c.core.result.Iteration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a study's report holds, on runs that are made up. */
class StudyReportTest {
    private static final String KEY = "0".repeat(32);

    @TempDir
    Path folder;

    /** A run whose scores are given as pairs of evaluations and score, the last being final. */
    private static RunRecord run(double... pairs) {
        Map<String, Double> diagnostics = new TreeMap<>();
        for (int k = 0; k < 10; k++) diagnostics.put("diagnostic " + k, 1 / (k + 7.0));
        List<Iteration> steps = IntStream.range(0, pairs.length / 2)
                .mapToObj(k -> new Iteration(k + 1, (long) pairs[2 * k], diagnostics, Map.of("sw2", pairs[2 * k + 1])))
                .toList();
        Iteration last = steps.get(steps.size() - 1);
        return new RunRecord(
                1,
                Json.MAPPER.createObjectNode(),
                RunRecord.OK,
                IntStream.range(0, 60).mapToObj(j -> "x" + j).toList(),
                new Evaluations(last.evaluations(), 0, last.evaluations(), 0),
                last.metrics(),
                Map.of(),
                null,
                null,
                Map.of(),
                List.of(),
                "",
                1,
                new RunRecord.Provenance(KEY, "1", "17", "any", false, "now", Map.of()),
                steps,
                null);
    }

    @Test
    void aCurveInterpolatesSeedsThatWereScoredElsewhere() {
        Curve curve = new Curve("sw2");
        curve.add(run(100, 8, 200, 4, 400, 1));
        curve.add(run(150, 10, 250, 2, 380, 3));
        List<Curve.Point> points = curve.points();
        assertThat(points).extracting(Curve.Point::evaluations).containsExactly(100L, 200L, 390L);
        assertThat(points).extracting(point -> point.score().value()).containsExactly(9.0, 5.0, 2.0);
        // Two scores 2 apart have a standard error of 1, and t with one degree of freedom is Cauchy.
        assertThat(points.get(1).score().halfWidth()).isCloseTo((float) Math.tan(0.475 * Math.PI), within(1e-4f));
    }

    @Test
    void aShortenedSketchKeepsWholePoints() {
        Sketch sketch =
                Sketch.of(Points.wrap(3, IntStream.range(0, 30).asDoubleStream().toArray()), 10, 3);
        Points kept = Excerpts.sketch(sketch, 4, 2).points();
        assertThat(kept.size()).isEqualTo(4);
        for (int i = 0; i < 4; i++)
            assertThat(kept.point(i))
                    .containsExactly(Arrays.copyOf(sketch.points().point(i), 2));
    }

    @ParameterizedTest
    @CsvSource({"1, 1, 2000, first 200 seeds", "10, 101, 1, best 100 of 101", "250, 4, 2, first 200 of 250"})
    void aLargeStudyStaysUnderTenMegabytesAndSaysWhatItLeftOut(int targets, int samplers, int seeds, String omission)
            throws IOException {
        Sketch draws = Sketch.of(new Points(60, 1000), 1000, 60);
        List<Sketches.Snapshot> frames = IntStream.range(0, 12)
                .mapToObj(t -> new Sketches.Snapshot(t, t, Excerpts.sketch(draws, 400, 2)))
                .toList();
        try (RunStore store = new RunStore(folder)) {
            store.put(
                    run(IntStream.range(0, 50).mapToDouble(k -> k * 1000 / 7.0).toArray()),
                    new Sketches(1, draws, draws, frames));
        }
        List<StudyIndex.Arm> arms = IntStream.range(0, targets * samplers)
                .mapToObj(a -> new StudyIndex.Arm(
                        "",
                        "target " + a / samplers,
                        "a sampler with setting=" + a % samplers,
                        1000L,
                        60,
                        Json.MAPPER.createObjectNode(),
                        Map.of("sw2", Metric.Goal.LOWER),
                        List.of(),
                        IntStream.range(0, seeds)
                                .mapToObj(seed -> new StudyIndex.Row(
                                        seed,
                                        KEY,
                                        RunRecord.OK,
                                        1000,
                                        1000,
                                        1,
                                        "",
                                        Map.of("sw2", 2 + Math.sin(a * (seed + 1.0))),
                                        Map.of(),
                                        null,
                                        null,
                                        List.of("Beware. ".repeat(30))))
                                .toList()))
                .toList();
        StudyIndex index = new StudyIndex(1, "large", "em2c compare", arms);
        StudyReport.write(index, Contest.of(index), new OutputFolder(folder));
        assertThat(Files.size(folder.resolve(Page.FILE))).isLessThan(10_000_000);
        assertThat(Files.readString(folder.resolve(Page.FILE)).contains(omission))
                .isTrue();
    }
}
