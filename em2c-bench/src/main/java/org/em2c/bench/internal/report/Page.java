package org.em2c.bench.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import org.em2c.bench.internal.store.OutputFolder;
import org.em2c.core.internal.spec.Json;

/** Puts data, styles, scripts and ECharts into one HTML file. */
public final class Page {
    public static final String FILE = "report.html";
    private static final String ECHARTS = "/META-INF/resources/webjars/echarts/5.3.1/dist/echarts.common.min.js";
    private static final List<String> SHARED_SCRIPTS =
            List.of("dom.js", "axes.js", "marks.js", "figure.js", "samples.js", "progress.js");
    private static final String HEAD = """
            <!DOCTYPE html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
            <link rel="icon" href="data:,">
            <title>em2c report</title>
            <style>
            """;

    private Page() {}

    /** Writes the report that some scripts draw from their data. Users' text reaches the page only as that data. */
    static void write(OutputFolder folder, Record data, List<String> scripts) {
        // In JSON a < occurs only within strings, and without it no string can end the script or open a comment.
        String json = Json.compact(data).replace("<", "\\u003c");
        folder.write(FILE, out -> {
            print(HEAD, out);
            copy("report.css", out);
            print("</style>\n<main><noscript>This report needs JavaScript.</noscript></main>\n", out);
            print("<script type=\"application/json\" id=\"data\">" + json + "</script>\n<script>\n", out);
            copy(ECHARTS, out);
            print("\n</script>\n<script>\n\"use strict\";\n", out);
            for (String script : SHARED_SCRIPTS) copy(script, out);
            for (String script : scripts) copy(script, out);
            print("</script>\n</html>\n", out);
        });
    }

    private static void print(String text, OutputStream out) throws IOException {
        out.write(text.getBytes(UTF_8));
    }

    private static void copy(String resource, OutputStream out) throws IOException {
        try (InputStream in = requireNonNull(Page.class.getResourceAsStream(resource), resource)) {
            out.write(in.readAllBytes());
        }
    }
}
