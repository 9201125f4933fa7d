package org.em2c.bench.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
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
        List<String> blocks = Pattern.compile("(?s)```yaml\n(.*?)```")
                .matcher(Files.readString(Em2cCommand.project("docs/studies.md")))
                .results()
                .map(match -> match.group(1))
                .toList();
        assertThat(Em2cCommand.ok("run", Files.writeString(folder.resolve("spec.yaml"), blocks.get(0)), "--dry-run")
                        .out())
                .contains("\"iterations\": 25");
        assertThat(Em2cCommand.ok(
                                "compare", Files.writeString(folder.resolve("study.yaml"), blocks.get(1)), "--dry-run")
                        .out())
                .contains("54 of 54 runs");
        assertThat(Em2cCommand.ok(
                                "compare", Files.writeString(folder.resolve("tuned.yaml"), blocks.get(2)), "--dry-run")
                        .out())
                .contains("24 of 24 tuning runs");
    }

    @Test
    void everyLinkToAFileLeadsToOne() throws IOException {
        try (Stream<Path> docs = Files.list(Em2cCommand.project("docs"))) {
            for (Path page : Stream.concat(
                            Stream.of("README.md", "CONTRIBUTING.md").map(Em2cCommand::project),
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
