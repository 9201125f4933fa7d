package org.em2c.bench.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.em2c.bench.internal.cli.Main;
import org.em2c.bench.internal.store.RunRecord;
import org.em2c.bench.internal.store.Sealed;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.core.internal.spec.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The reports as the commands write them, and as a browser shows them. */
class ReportTest {
    private static final String MARKUP = "</script><img src=x onerror=y()>";
    private static final String TEMPLATE = "{a|b} {c} <!--";
    private static final String SAMPLER = """
            {"type": "em2c", "particles": 100, "kernel": {"type": "rw", "stepSize": 2, "steps": 2},
             "family": {"type": "gaussian-mixture", "components": 2}}""";

    @TempDir
    Path folder;

    static String em2c(int status, Object... args) {
        StringWriter said = new StringWriter();
        PrintWriter writer = new PrintWriter(said);
        assertThat(Main.run(writer, writer, Stream.of(args).map(String::valueOf).toArray(String[]::new)))
                .as("%s", said)
                .isEqualTo(status);
        return said.toString();
    }

    private Path written(String command, String spec) throws IOException {
        Path out = folder.resolve("out");
        assertThat(em2c(0, command, Files.writeString(folder.resolve("spec.json"), spec), "--out", out, "--threads", 1))
                .contains(out.resolve(Page.FILE).toString());
        return out;
    }

    private Path smallRun() throws IOException {
        return written(
                "run",
                "{\"target\": {\"type\": \"gm4\", \"dimension\": 6}, \"budget\": 3000, \"sampler\": " + SAMPLER + "}");
    }

    private Path studyInOneDimension() throws IOException {
        return written(
                "compare",
                "{\"target\": \"bimodal\", \"budget\": 3000, \"seeds\": 1, \"draws\": 100, \"samplers\": [" + SAMPLER
                        + "]}");
    }

    /** Changes a stored file as if em2c had written it so. */
    private static <R extends Record> void rewrite(Path file, Class<R> type, Consumer<ObjectNode> change)
            throws IOException {
        ObjectNode tree = Json.readStored(file);
        change.accept(tree);
        Files.writeString(file, Json.pretty(Sealed.seal(Sealed.bind(tree, type, file))));
    }

    static List<String> words(JsonNode figure) {
        return figure.required("words").valueStream().map(JsonNode::asText).toList();
    }

    @Test
    void aStudyIsDrawnAndItsLabelsStayText() throws Exception {
        JsonNode page = Browser.open(written("compare", """
                {"target": {"type": "gm4", "dimension": 4}, "budget": [3000, 6000], "seeds": 2, "draws": 100,
                 "samplers": {"%s": %s, "%s": "rw", "__proto__": "mala"}}""".formatted(MARKUP, SAMPLER, TEMPLATE)));
        JsonNode figures = page.required("figures");
        assertThat(figures.fieldNames())
                .toIterable()
                .contains(
                        "Final scores",
                        "ks against evaluations",
                        "ks against budget",
                        "Draws over the reference",
                        "Draws by iteration");
        assertThat(words(figures.get("ks against evaluations")))
                .contains(MARKUP, TEMPLATE, "__proto__", "noise floor", "evaluations", "ks");
        assertThat(figures.at("/Final scores/tooltip").asText())
                .containsAnyOf(MARKUP + ": ", TEMPLATE + ": ", "__proto__: ");
        JsonNode draws = figures.get("Draws over the reference");
        assertThat(draws.get("name").asText()).isEqualTo("draws-over-the-reference.svg");
        assertThat(words(draws)).contains(MARKUP, TEMPLATE, "x1", "x2").doesNotContain("x4");
        assertThat(words(draws.get("changed"))).contains("x1", "x4").doesNotContain("x2");
        assertThat(draws.get("ink").asInt())
                .as("600 points, each a move and an arc")
                .isGreaterThan(600 * 20)
                .isNotEqualTo(draws.at("/changed/ink").asInt());
        assertThat(page.at("/tables/Ranking").findValuesAsText("text"))
                .satisfiesExactly(
                        csv -> assertThat(csv).startsWith("target,").contains(MARKUP),
                        markdown -> assertThat(markdown).contains("&lt;img"),
                        latex -> assertThat(latex).contains("\\toprule", "\\{a\\textbar{}b\\}"));
        assertThat(page.get("text").asText())
                .contains(MARKUP, "cannot be told apart", "em2c compare ", "\"budget\": 3000");
        assertThat(page.get("lastText").asText()).contains("\"budget\": 6000");
    }

    @Test
    void aRunIsRedrawnWithoutItsTargetOrPlugins() throws Exception {
        Path out = smallRun();
        Path started = folder.resolve("started");
        rewrite(out.resolve("result.json"), RunRecord.class, run -> {
            run.withArray("names").set(0, TEMPLATE + "\u0001");
            run.withArray("warnings").add(MARKUP);
            run.withObjectProperty("spec")
                    .putObject("target")
                    .put("type", "process")
                    .put("dimension", 6)
                    .putArray("command")
                    .add("touch")
                    .add(started.toString());
            run.withObjectProperty("spec").putObject("sampler").put("type", "not-installed");
        });
        em2c(0, "report", out);
        assertThat(started).doesNotExist();
        JsonNode page = Browser.open(out);
        JsonNode figures = page.required("figures");
        assertThat(figures.fieldNames())
                .toIterable()
                .contains(
                        "Corner plot",
                        "Marginals",
                        "Draws over the reference",
                        "Draws by iteration",
                        "Diagnostics by iteration");
        assertThat(words(figures.get("Corner plot")))
                .anyMatch(word -> word.startsWith(TEMPLATE))
                .contains("x5")
                .doesNotContain("x6");
        assertThat(words(figures.at("/Corner plot/changed"))).contains("x6").doesNotContain("x5");
        assertThat(page.get("text").asText())
                .containsSubsequence("not-installed on process", MARKUP, "log Z", "ESS", "k-hat", "em2c run ");
    }

    @Test
    void oneSeedInOneDimensionIsDrawnAsHistograms() throws Exception {
        assertThat(words(Browser.open(studyInOneDimension()).at("/figures/Draws over the reference")))
                .contains("density", "x1", "reference");
    }

    @Test
    void aStudyWhoseRunsAllFailedSaysWhy() throws Exception {
        Path out = studyInOneDimension();
        rewrite(out.resolve(StudyIndex.FILE), StudyIndex.class, index -> {
            ObjectNode row = index.withObject("/arms/0/rows/0").put("status", "failed: " + MARKUP);
            row.putObject("metrics");
            row.putObject("floors");
        });
        em2c(0, "report", out);
        JsonNode page = Browser.open(out);
        assertThat(page.required("figures")).isEmpty();
        assertThat(page.get("text").asText()).contains("1 run failed", "failed: " + MARKUP);
    }

    @Test
    void aStudyIsRedrawnAsItWasAndThenWithoutItsRuns() throws IOException {
        Path out = studyInOneDimension();
        for (String name : List.of(Page.FILE, "table.md")) {
            Path first = Files.move(out.resolve(name), folder.resolve(name));
            em2c(0, "report", out);
            assertThat(out.resolve(name)).hasSameBinaryContentAs(first);
        }
        Files.move(out.resolve("runs"), folder.resolve("runs"));
        em2c(0, "report", out);
        assertThat(Files.readString(out.resolve(Page.FILE)).contains("1 of the runs are missing"))
                .isTrue();
    }

    @Test
    void aRunIsRedrawnAsItWasAndThenFromItsSamples() throws IOException {
        Path out = smallRun();
        Path first = Files.move(out.resolve(Page.FILE), folder.resolve(Page.FILE));
        em2c(0, "report", out);
        assertThat(out.resolve(Page.FILE)).hasSameBinaryContentAs(first);
        String draws = Json.readStored(out.resolve(RunReport.SKETCHES))
                .at("/sketches/draws")
                .toString();
        Files.writeString(out.resolve(RunReport.SKETCHES), "{");
        assertThat(em2c(0, "report", out)).contains("does without sketches.json");
        assertThat(Files.readString(out.resolve(Page.FILE)).contains(draws)).isTrue();
    }

    @Test
    void refusesAFolderWithoutResultsAndAReportOfTheUsers() throws IOException {
        assertThat(em2c(2, "report", folder)).contains("neither index.json nor result.json");
        Files.copy(smallRun().resolve("result.json"), folder.resolve("result.json"));
        Files.writeString(folder.resolve(Page.FILE), "mine");
        assertThat(em2c(2, "report", folder)).contains("was not written by em2c");
        assertThat(folder.resolve(Page.FILE)).hasContent("mine");
    }
}
