package org.em2c.bench.internal.csv;

import de.siegmar.fastcsv.reader.CommentStrategy;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Limits;
import org.em2c.core.internal.text.TextFile;

/** The rows of a CSV file as text, whatever its encoding and separator. Comments and empty rows are left out. */
public final class CsvFile {
    /** The largest file that is read. */
    public static final long MAX_BYTES = 256L << 20;

    /** Leaves room for an index and a sampler's diagnostics beside the coordinates. */
    private static final int MAX_COLUMNS = Limits.DIMENSION + 100;

    private static final int PROBED_LINES = 40;
    private static final Pattern DECLARATION =
            Pattern.compile("\"?sep=([^\"#\r\n])\"?[,;\t ]*(?=[\r\n])", Pattern.CASE_INSENSITIVE);
    private static final Pattern QUOTED = Pattern.compile("\"[^\"]*\"");
    /** Tabs beside another separator only align the columns. */
    private static final Pattern PADDED = Pattern.compile("\t[,;]|[,;]\t");

    private static final Pattern SPREADSHEET_ERROR = Pattern.compile("#(N/A|NAME\\?|(NUM|DIV/0|VALUE|REF|NULL)!)");

    /**
     * A row that is not empty.
     *
     * @param line the line on which it starts, from 1
     * @param cells its cells, without quotes, surrounding spaces, or empty cells at the end
     */
    public record Row(long line, List<String> cells) {
        /** Returns a cell, which is empty past the end of the row. */
        public String cell(int column) {
            return column < cells.size() ? cells.get(column) : "";
        }
    }

    private final String name;
    private final String text;
    private final char separator;

    private CsvFile(String name, String text) {
        this.name = name;
        Matcher declared = DECLARATION.matcher(text);
        boolean isDeclared = declared.lookingAt();
        this.text = isDeclared ? text.substring(declared.end()) : text;
        separator = isDeclared ? declared.group(1).charAt(0) : separatorOf(text);
    }

    /** Reads a file, or throws {@link InvalidInputException}. */
    public static CsvFile read(Path file) {
        return new CsvFile(file.toString(), TextFile.read(file, MAX_BYTES));
    }

    /** Reads a UTF-8 resource that ships beside a class. */
    public static CsvFile resource(Class<?> owner, String name) {
        return new CsvFile(name, TextFile.resource(owner, name));
    }

    static CsvFile of(String name, String text) {
        return new CsvFile(name, text);
    }

    /** Returns all rows, any title and header included. */
    public List<Row> rows() {
        List<Row> rows = new ArrayList<>();
        forEach(rows::add);
        return rows;
    }

    /** Returns an exception that names this file, a line and a cause. */
    public InvalidInputException problem(long line, String cause) {
        return new InvalidInputException(name + ", line " + line + ": " + cause);
    }

    InvalidInputException problem(String cause) {
        return new InvalidInputException(name + ": " + cause);
    }

    String name() {
        return name;
    }

    String text() {
        return text;
    }

    char separator() {
        return separator;
    }

    /** Hands over the rows one by one, so that a large file is never held as cells. */
    void forEach(Consumer<Row> action) {
        long line = 0;
        try (CsvReader<CsvRecord> reader = CsvReader.builder()
                .fieldSeparator(separator)
                .commentStrategy(CommentStrategy.READ)
                .skipEmptyLines(false)
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                .allowUnclosedQuote(false)
                .trimWhitespacesAroundQuotes(separator > ' ')
                .build(CsvRecordHandler.of(limits -> limits.maxFields(MAX_COLUMNS)), text)) {
            for (CsvRecord record : reader) {
                line = record.getStartingLineNumber();
                List<String> cells = cells(record);
                if (!cells.isEmpty()) action.accept(new Row(line, cells));
            }
        } catch (CsvParseException | IOException e) {
            String cause = String.valueOf((e.getCause() == null ? e : e.getCause()).getMessage());
            throw problem(
                    line + 1,
                    "is not CSV. Look for a stray quote, or for more than " + Limits.DIMENSION + " columns (" + cause
                            + ")");
        }
    }

    private List<String> cells(CsvRecord record) {
        List<String> cells = new ArrayList<>(record.getFieldCount());
        for (String field : record.getFields()) {
            String cell = (record.isComment() ? "#" + field : field)
                    .replace('\u00a0', ' ')
                    .trim();
            if (separator != ' ' || !cell.isEmpty()) cells.add(cell);
        }
        while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) cells.remove(cells.size() - 1);
        boolean comment = !cells.isEmpty()
                && cells.get(0).startsWith("#")
                && !SPREADSHEET_ERROR.matcher(cells.get(0)).lookingAt();
        return comment ? List.of() : cells;
    }

    /** Takes the first separator that most of the leading lines hold. Commas come late, since they may be decimal. */
    private static char separatorOf(String text) {
        List<String> lines = text.lines()
                .filter(line -> !line.isBlank() && !line.stripLeading().startsWith("#"))
                .limit(PROBED_LINES)
                .map(line -> QUOTED.matcher(line).replaceAll("q").stripTrailing())
                .toList();
        // A title or a header may hold anything, so the later half decides.
        List<String> later = lines.subList(lines.size() / 2, lines.size());
        for (char candidate : new char[] {'\t', ';', '|', ',', ' '}) {
            long holding = later.stream()
                    .filter(line -> line.stripLeading().indexOf(candidate) >= 0)
                    .filter(line -> candidate != '\t' || !PADDED.matcher(line).find())
                    .count();
            if (2 * holding > later.size()) return candidate;
        }
        return ',';
    }
}
