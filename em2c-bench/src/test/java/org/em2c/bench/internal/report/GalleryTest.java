package org.em2c.bench.internal.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.core.internal.numerics.Elementary.square;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.em2c.bench.internal.reproduce.Paper;
import org.em2c.bench.internal.reproduce.PaperFigures;
import org.em2c.bench.internal.store.OutputFolder;
import org.em2c.bench.internal.study.Study;
import org.em2c.bench.internal.wiring.Wiring;
import org.em2c.core.internal.spec.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The paper's figures, and verdicts, in a report. */
class GalleryTest {
    private static final Study PAPER = Wiring.injector(GalleryTest.class.getClassLoader())
            .getInstance(Paper.class)
            .study(Paper.Table.USUAL, Paper.Reading.BOTH, 1);
    private static final Gallery GALLERY = PaperFigures.of(PAPER);

    @TempDir
    Path folder;

    @Test
    void everyFigureNamesArmsThatBothReadingsRun() {
        List<List<String>> arms = PAPER.arms().stream()
                .map(arm -> List.of(arm.reading(), arm.target(), arm.sampler()))
                .toList();
        assertThat(arms)
                .containsAll(Paper.Reading.BOTH.labels().stream()
                        .flatMap(reading -> GALLERY.figures().stream()
                                .flatMap(figure -> figure.targets().stream()
                                        .flatMap(target -> figure.series().stream()
                                                .map(series -> List.of(reading, target, series.sampler())))))
                        .toList());
    }

    /**
     * From N(0, 1), two steps at ε = 0.8 give π^0.96 μ^0.04, whose far mode lies at 9.6 with e^-1.92 of the near one's
     * height.
     */
    @Test
    void theExactRowIsTheMirrorMap() {
        Gallery.Densities exact = GALLERY.figures().get(0).densities();
        double[] second = exact.iterates().get(2);
        int near = 55;
        int far = 161;
        assertThat(exact.nodes()[near]).isCloseTo(0, within(1e-12));
        assertThat(Math.log(second[far] / second[near]))
                .isCloseTo(-1.92 - square(exact.nodes()[far] - 9.6) / 2, within(1e-6));
    }

    /** Small runs stand in for the paper's, under its labels. */
    @Test
    void everyKindIsDrawnAndAFigureWithoutItsArmsIsLeftOut() throws Exception {
        Files.writeString(
                folder.resolve("published.csv"),
                "target,sampler,metric,mean,sd,runs\ndual-moons,em2c,sw2,0.0001,0.00001,3\n");
        Path spec = Files.writeString(folder.resolve("small.yaml"), """
                draws: 100
                seeds: 1
                metrics: [sw2]
                published: published.csv
                anchors:
                  - &small {type: em2c, particles: 100, iterations: 2, kernel: rw, family: {type: gaussian-mixture, components: 2}}
                targets:
                  bimodal: {type: bimodal, samplers: {em2c lambda=1: *small}}
                  gm4 d=10: {type: gm4, dimension: 2, samplers: {ula lambda=0.8: *small, one ula chain: *small}}
                  gm d=200: {type: gm4, dimension: 2, samplers: {em2c: *small}}
                  dual-moons: {type: gm4, dimension: 2, samplers: {em2c: *small}}
                """);
        Path out = folder.resolve("out");
        new Gallery(Json.FORMAT_VERSION, "small", GALLERY.notes(), GALLERY.figures()).store(new OutputFolder(out));
        ReportTest.em2c(0, "compare", spec, "--out", out, "--threads", 1);
        JsonNode page = Browser.open(out);
        JsonNode figures = page.required("figures");
        assertThat(figures.fieldNames())
                .toIterable()
                .contains(
                        "The mixture targets",
                        "Proposals with the ULA kernel: gm4 d=10",
                        "Sliced Wasserstein distance by iteration: gm4 d=10",
                        "A single ULA chain: gm4 d=10",
                        "Final draws: gm d=200",
                        "The samplers side by side: dual-moons")
                .noneMatch(title -> title.contains("random walk") || title.contains("gm25"));
        assertThat(ReportTest.words(figures.required("Mirror descent, exact and sampled: bimodal")))
                .contains("exact", "sampled", "t = 2");
        assertThat(ReportTest.words(figures.required("Ours against published")))
                .contains("worse")
                .doesNotContain("reproduced");
        assertThat(page.at("/tables/Published figures/0/text").asText())
                .isEqualTo(Files.readString(out.resolve("verdicts.csv")));
        assertThat(page.get("text").asText()).contains("inferred from the published numbers");
    }
}
