package org.em2c.bench.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.em2c.core.internal.spec.Json;

/** Opens a report in headless Chromium, which is found on the PATH or through {@code -Dem2c.chromium}. */
final class Browser {
    private static final Pattern FINDINGS = Pattern.compile("<body>findings:([^<]*)");

    private Browser() {}

    /** Skips the test where there is no browser, unless that is a CI machine. */
    private static String executable() {
        Optional<String> found = Optional.ofNullable(System.getProperty("em2c.chromium"))
                .or(() -> Stream.of("chromium", "chromium-browser", "google-chrome")
                        .flatMap(name -> Pattern.compile(File.pathSeparator)
                                .splitAsStream(System.getenv().getOrDefault("PATH", ""))
                                .map(folder -> Path.of(folder, name)))
                        .filter(Files::isExecutable)
                        .map(Path::toString)
                        .findFirst());
        if ("true".equals(System.getenv("CI")))
            assertThat(found).as("Chromium, which CI must have").isPresent();
        assumeTrue(found.isPresent(), "Chromium is not on the PATH");
        return found.orElseThrow();
    }

    /**
     * Runs {@code driver.js} in a copy of a folder's report, checks what holds for every report, and returns its
     * findings.
     */
    static JsonNode open(Path folder) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(
                executable(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--user-data-dir=" + Files.createTempDirectory(folder, "profile"),
                "--window-size=1200,900",
                "--virtual-time-budget=20000",
                "--dump-dom"));
        if (System.getProperty("user.name").equals("root")) command.add("--no-sandbox");
        try (InputStream driver = Browser.class.getResourceAsStream("driver.js")) {
            String page = Files.readString(folder.resolve(Page.FILE))
                    .replace("</main>", "</main><script>" + new String(driver.readAllBytes(), UTF_8) + "</script>");
            command.add(Files.writeString(folder.resolve("driven.html"), page)
                    .toUri()
                    .toString());
        }
        Path dump = folder.resolve("dump.html");
        Path log = folder.resolve("chromium.log");
        Process browser = new ProcessBuilder(command)
                .redirectOutput(dump.toFile())
                .redirectError(log.toFile())
                .start();
        try {
            assertThat(browser.waitFor(3, TimeUnit.MINUTES)).as("Chromium ends").isTrue();
        } finally {
            browser.descendants().forEach(ProcessHandle::destroyForcibly);
            browser.destroyForcibly();
        }
        Matcher matcher = FINDINGS.matcher(Files.readString(dump));
        assertThat(matcher.find())
                .as("the driver finished; Chromium said %s", Files.readString(log))
                .isTrue();
        JsonNode findings = Json.MAPPER.readTree(URLDecoder.decode(matcher.group(1), UTF_8));
        assertThat(findings.required("problems")).isEmpty();
        return findings;
    }
}
