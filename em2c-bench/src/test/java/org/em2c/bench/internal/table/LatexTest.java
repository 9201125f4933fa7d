package org.em2c.bench.internal.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.core.internal.text.TextFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LatexTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '@', textBlock = """
            rw α=0.5     | rw $\\alpha$=0.5
            Bürkner Ørsted | B\\"{u}rkner \\O{}rsted
            σ² ≤ x₁      | $\\sigma$\\textsuperscript{2} $\\leq$ x\\textsubscript{1}
            µ θ̂ ≠        | $\\mu$ $\\hat{\\theta}$ $\\neq$
            中😀         | {[}U+4E2D{]}{[}U+1F600{]}
            """)
    void textIsSpelledInAscii(String text, String spelled) {
        assertThat(Latex.escape(text)).isEqualTo(spelled);
    }

    @Test
    void aTableThatWouldPassTheMarginIsSetInSmallerType() {
        assertThat(twoColumns("auto").latex()).doesNotContain("scriptsize");
        assertThat(twoColumns("auto".repeat(10)).latex()).contains("scriptsize");
    }

    private static TextTable twoColumns(String cell) {
        return new TextTable("", List.of("a", "b"), List.of(false, false), List.of(List.of(cell, cell)), List.of());
    }

    @Test
    void pdflatexCompilesManyTablesOfAnyCharacters(@TempDir Path folder) throws IOException, InterruptedException {
        boolean installed = Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getenv().getOrDefault("PATH", ""))
                .anyMatch(directory -> Files.isExecutable(Path.of(directory, "pdflatex")));
        assumeTrue(installed || "true".equals(System.getenv("CI")), "pdflatex is not on the PATH");
        int[] characters = Stream.of(
                        IntStream.range(0, 0x500),
                        IntStream.range(0x1e00, 0x2300),
                        IntStream.of(0x4e2d, 0xd800, 0xfb01, 0xff3c, 0xff5b, 0x1d6fc, 0x1f600))
                .flatMapToInt(range -> range)
                .toArray();
        List<TextTable> all = new ArrayList<>();
        for (int from = 0; from < characters.length; from += 30) {
            String text = new String(characters, from, Math.min(30, characters.length - from));
            List<List<String>> rows = List.of(List.of(text), List.of("[x]"), List.of("*"));
            all.add(new TextTable(text, List.of("rw α=0.5"), List.of(false), rows, List.of(text)));
        }
        String tables = TextTable.latex(all);
        assertThat(tables.chars().max().orElseThrow()).isLessThan(128);
        Files.writeString(
                folder.resolve("paper.tex"),
                "\\documentclass{article}\\usepackage{booktabs}\\begin{document}\n" + tables + "\\end{document}\n");
        Path log = folder.resolve("output");
        Process latex = new ProcessBuilder(
                        "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "paper.tex")
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        assertThat(latex.waitFor()).as(() -> TextFile.read(log, 1 << 24)).isZero();
    }
}
