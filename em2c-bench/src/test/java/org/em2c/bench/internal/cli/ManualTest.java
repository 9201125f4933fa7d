package org.em2c.bench.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.em2c.bench.Em2cCommand;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManualTest {
    @Test
    void theSettingsReferenceIsTheGeneratedOne() {
        assertThat(Em2cCommand.project("docs/settings.md"))
                .usingCharset(UTF_8)
                .hasContent(Em2cCommand.ok("describe", "--markdown").out());
    }

    @Test
    void theSpecAndTheStudyOfTheManualAreValid(@TempDir Path folder) throws IOException {
        Path spec = Files.writeString(folder.resolve("spec.yaml"), yaml("docs/runs.md", 0));
        assertThat(Em2cCommand.ok("run", spec, "--dry-run").out()).contains("\"iterations\": 25");
        Path study = Files.writeString(folder.resolve("study.yaml"), yaml("docs/studies.md", 0));
        assertThat(Em2cCommand.ok("compare", study, "--dry-run").out()).contains("54 of 54 runs");
        Path tuned = Files.writeString(folder.resolve("tuned.yaml"), yaml("docs/studies.md", 1));
        assertThat(Em2cCommand.ok("compare", tuned, "--dry-run").out()).contains("24 of 24 tuning runs");
    }

    @Test
    void theTutorialShowsTheFilesOfItsExample() throws IOException {
        String page = "docs/tutorial-paper.md";
        assertThat(Em2cCommand.project("examples/paper/study.yaml")).hasContent(yaml(page, 0));
        assertThat(Files.readString(Em2cCommand.project("examples/paper/LeapOrStep.java")))
                .containsIgnoringWhitespaces(block(page, "java", 0));
    }

    private static String yaml(String page, int index) throws IOException {
        return block(page, "yaml", index);
    }

    private static String block(String page, String language, int index) throws IOException {
        return Pattern.compile("(?s)```" + language + "\n(.*?)```")
                .matcher(Files.readString(Em2cCommand.project(page)))
                .results()
                .toList()
                .get(index)
                .group(1);
    }

    @Test
    void everyLinkToAFileLeadsToOne() throws IOException {
        try (Stream<Path> docs = Files.list(Em2cCommand.project("docs"))) {
            for (Path page : Stream.concat(
                            Stream.of("README.md", "CONTRIBUTING.md", "CHANGELOG.md")
                                    .map(Em2cCommand::project),
                            docs.filter(file -> file.toString().endsWith(".md")))
                    .toList()) {
                Pattern.compile("]\\(([\\w./-]+)(#[\\w-]+)?\\)")
                        .matcher(Files.readString(page))
                        .results()
                        .forEach(link ->
                                assertThat(page.resolveSibling(link.group(1))).exists());
            }
        }
    }
}
