package org.em2c.bench.internal.table;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.bench.internal.csv.CsvText;

/**
 * A table of text with a title and notes.
 *
 * @param numeric whether each column is aligned to the right
 */
public record TextTable(
        String title, List<String> header, List<Boolean> numeric, List<List<String>> rows, List<String> notes) {
    /** About what a line of LaTeX's article holds. A wider table is set in smaller type, and may use both margins. */
    private static final int LINE_CHARACTERS = 70;

    /** The space around a column in LaTeX, in characters. */
    private static final int COLUMN_GAP = 3;

    /** LaTeX fails if more than 18 tables wait for a place (52 since 2015), so the page is cleared after so many. */
    private static final int WAITING_TABLES = 16;

    /** Returns a user's text on one line, without the control characters that a terminal would act on. */
    public static String oneLine(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]+", " ");
    }

    public String terminal() {
        List<List<String>> all = Stream.concat(Stream.of(header), rows.stream())
                .map(row -> row.stream().map(TextTable::oneLine).toList())
                .toList();
        int[] widths = widths();
        StringBuilder text = new StringBuilder(title.isEmpty() ? "" : oneLine(title) + "\n");
        for (List<String> row : all) {
            text.append(IntStream.range(0, widths.length)
                            .mapToObj(c -> {
                                String padding =
                                        " ".repeat(widths[c] - row.get(c).length());
                                return numeric.get(c) ? padding + row.get(c) : row.get(c) + padding;
                            })
                            .collect(joining("  "))
                            .stripTrailing())
                    .append('\n');
        }
        notes.forEach(note -> text.append(oneLine(note)).append('\n'));
        return text.toString();
    }

    /** Returns the length of the longest cell in each column. */
    private int[] widths() {
        int[] widths = new int[header.size()];
        Stream.concat(Stream.of(header), rows.stream()).forEach(row -> {
            for (int c = 0; c < widths.length; c++) {
                int length = oneLine(row.get(c)).length();
                widths[c] = Math.max(widths[c], length);
            }
        });
        return widths;
    }

    public String markdown() {
        StringBuilder text = new StringBuilder(title.isEmpty() ? "" : "**" + markdown(title) + "**\n\n");
        text.append(line(header, TextTable::markdown, "| ", " | ", " |\n"));
        text.append(numeric.stream().map(right -> right ? "---:" : "---").collect(joining("|", "|", "|\n")));
        rows.forEach(row -> text.append(line(row, TextTable::markdown, "| ", " | ", " |\n")));
        notes.forEach(note -> text.append('\n').append(markdown(note)).append('\n'));
        return text.toString();
    }

    /** Returns the header and the cells as they are shown. */
    public String csv() {
        return CsvText.of(Stream.concat(Stream.of(header), rows.stream()).toList());
    }

    /** Returns a table that needs the booktabs package. The notes follow it, since a caption's length is limited. */
    public String latex() {
        StringBuilder text = new StringBuilder("\\begin{table}\n\\centering\n\\caption{" + latex(title) + "}\n");
        boolean wide = IntStream.of(widths()).sum() + COLUMN_GAP * header.size() > LINE_CHARACTERS;
        if (wide) text.append("\\scriptsize\\setlength{\\tabcolsep}{3pt}\n\\makebox[\\linewidth]{%\n");
        text.append(numeric.stream()
                .map(right -> right ? "r" : "l")
                .collect(joining("", "\\begin{tabular}{", "}\n\\toprule\n")));
        text.append(line(header, TextTable::latex, "", " & ", " \\\\\n")).append("\\midrule\n");
        rows.forEach(row -> text.append(line(row, TextTable::latex, "", " & ", " \\\\\n")));
        text.append("\\bottomrule\n\\end{tabular}").append(wide ? "}\n" : "\n");
        if (!notes.isEmpty())
            text.append(line(notes, TextTable::latex, "\\par\\smallskip\\raggedright\\scriptsize\n", "\n", "\n"));
        return text.append("\\end{table}\n").toString();
    }

    /** Returns several tables for one file. */
    public static String latex(List<TextTable> tables) {
        return IntStream.range(0, tables.size())
                .mapToObj(t -> (t > 0 && t % WAITING_TABLES == 0 ? "\\clearpage\n" : "")
                        + tables.get(t).latex())
                .collect(joining("\n"));
    }

    private static String line(
            List<String> cells, UnaryOperator<String> escape, String open, String between, String close) {
        return cells.stream().map(escape).collect(joining(between, open, close));
    }

    private static String markdown(String text) {
        return oneLine(text)
                .replaceAll("[\\\\`*_\\[\\]|~$]", "\\\\$0")
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("+/-", "±");
    }

    private static String latex(String text) {
        return Latex.escape(oneLine(text).replace("+/-", "±"));
    }
}
