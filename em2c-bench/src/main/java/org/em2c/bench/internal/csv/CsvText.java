package org.em2c.bench.internal.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.regex.Pattern;
import org.em2c.api.Points;
import org.em2c.api.Stage;
import org.em2c.core.internal.text.Digits;
import org.jspecify.annotations.Nullable;

/** Writes CSV that reads back exactly, and whose text stays text in a spreadsheet. */
public final class CsvText {
    private static final int BLOCK_NUMBERS = 20_000;
    private static final int BLOCKS_AT_ONCE = 32;
    private static final Pattern FORMULA = Pattern.compile("(?s)\\s*[=+\\-@].*|[\\t\\r].*");
    private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?");

    private CsvText() {}

    /** Returns rows of cells. An apostrophe goes before any cell that a spreadsheet would take for a formula. */
    public static String of(List<List<String>> rows) {
        StringWriter text = new StringWriter();
        try (CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(text)) {
            for (List<String> row : rows) {
                csv.writeRecord(row.stream()
                        .map(cell -> FORMULA.matcher(cell).matches()
                                        && !NUMBER.matcher(cell).matches()
                                ? "'" + cell
                                : cell)
                        .toList());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    /** Returns a number as a cell, which is empty for none. */
    public static String cell(@Nullable Double value) {
        return value == null || !Double.isFinite(value) ? "" : Digits.exact(value);
    }

    /** Writes a header, and a row for each point with the columns of all the parts side by side. */
    public static void write(List<String> names, List<Points> parts, Stage stage, OutputStream out) throws IOException {
        out.write(of(List.of(names)).getBytes(UTF_8));
        int size = parts.get(0).size();
        int rows = Math.max(1, BLOCK_NUMBERS / names.size());
        for (int from = 0; from < size; from += rows * BLOCKS_AT_ONCE) {
            int first = from;
            int blocks = Math.min(BLOCKS_AT_ONCE, (size - from + rows - 1) / rows);
            for (byte[] block :
                    stage.map(blocks, b -> lines(parts, first + b * rows, Math.min(size, first + (b + 1) * rows))))
                out.write(block);
        }
    }

    /** R, NumPy, pandas and Stan all read these spellings of what is not finite. */
    private static String number(double value) {
        return Double.isFinite(value) ? Digits.exact(value) : Double.isNaN(value) ? "NaN" : value > 0 ? "inf" : "-inf";
    }

    private static byte[] lines(List<Points> parts, int from, int to) {
        StringBuilder text = new StringBuilder(BLOCK_NUMBERS * 21);
        for (int i = from; i < to; i++) {
            for (Points part : parts) {
                for (int j = 0; j < part.dimension(); j++) {
                    text.append(number(part.get(i, j))).append(',');
                }
            }
            text.setCharAt(text.length() - 1, '\n');
        }
        return text.toString().getBytes(UTF_8);
    }
}
