package org.em2c.bench.internal.csv;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.em2c.bench.internal.csv.CsvFile.Row;

/**
 * Where the numbers stand in a file, as its leading rows show.
 *
 * @param firstLine the line of the first row of numbers
 * @param header the cells of the header, none if there is no header
 * @param labels the label of each column of a row, empty where it has none
 * @param columns the columns that are coordinates
 */
record Layout(long firstLine, List<String> header, List<String> labels, List<Integer> columns) {
    /** So many rows are enough to tell a layout. */
    static final int LEADING_ROWS = 100;

    /** Stands for the label of an index column that has none. */
    private static final String INDEX = "index__";

    private static final Pattern BOOKKEEPING = Pattern.compile(".+__|\\.(chain|iteration|draw)|Unnamed: 0(\\.\\d)?");
    private static final Pattern WEIGHT = Pattern.compile("(log_)?weight__|\\.log_weight");
    private static final Pattern COUNTER = Pattern.compile("(?i)index|id|row|draw|iteration|\\.\\.\\.1");
    /** A headerless first column that counts this many rows is no coincidence. */
    private static final int TELLING_COUNT = 5;

    static Layout of(CsvFile file, List<Row> leading) {
        int first = 0;
        while (first < leading.size() && !holdsData(leading.get(first))) first++;
        if (first == leading.size()) {
            throw leading.size() < 2
                    ? file.problem("has no rows of numbers")
                    : file.problem(
                            leading.get(1).line(),
                            "holds no number, nor does a row near it. Numbers look like -1234.5, with commas, semicolons or tabs between them");
        }
        if (first + 1 < leading.size() && numbersTheColumns(file, leading, first)) first++;
        List<Row> data = leading.subList(first, leading.size());
        List<String> header = first == 0 ? List.of() : leading.get(first - 1).cells();
        for (Row title : leading.subList(0, Math.max(0, first - 1))) {
            if (title.cells().size() >= Math.max(2, header.size())) {
                throw file.problem(
                        leading.get(first - 1).line(),
                        "holds no number, though line " + title.line() + " looks like the header. Keep one header row");
            }
        }
        if (header.stream().anyMatch(WEIGHT.asMatchPredicate())) {
            throw file.problem(
                    leading.get(first - 1).line(),
                    "names a column of weights, and the rows must be equally weighted. Use samples.csv, or resample the rows by their weights");
        }
        List<String> labels = labels(file, header, data);
        List<Integer> columns = new ArrayList<>();
        for (int column = 0; column < labels.size(); column++) {
            boolean blank =
                    labels.get(column).isEmpty() && data.get(0).cell(column).isEmpty();
            if (!blank && !isBookkeeping(labels.get(column))) columns.add(column);
        }
        if (columns.isEmpty())
            throw file.problem(data.get(0).line(), "has no columns but an index and a sampler's diagnostics");
        return new Layout(data.get(0).line(), header, labels, columns);
    }

    static boolean isBookkeeping(String label) {
        return BOOKKEEPING.matcher(label).matches();
    }

    /** Returns whether a column of some rows holds words, and no number. */
    static boolean isText(List<Row> rows, int column) {
        return rows.stream().noneMatch(row -> Decimals.isNumber(row.cell(column)))
                && rows.stream().anyMatch(row -> Decimals.isWord(row.cell(column)));
    }

    /** Returns whether a row holds data, and throws if it has a value outside the columns. */
    boolean admits(CsvFile file, Row row) {
        // The files of several chains, joined end to end, repeat their header.
        if (row.line() < firstLine || (row.line() > firstLine && row.cells().equals(header))) return false;
        for (int column = 0; column < row.cells().size(); column++) {
            boolean unnamed = column >= labels.size() || labels.get(column).isEmpty();
            if (unnamed && !row.cell(column).isEmpty() && Collections.binarySearch(columns, column) < 0) {
                throw file.problem(
                        row.line(),
                        "has a value in column " + (column + 1) + ", where line " + firstLine + " has none");
            }
        }
        return true;
    }

    boolean hasNames() {
        return columns.stream().anyMatch(column -> !labels.get(column).isEmpty());
    }

    /** Returns the names of some columns, which are numbered among those where they have no label. */
    List<String> names(List<Integer> chosen) {
        return IntStream.range(0, chosen.size())
                .mapToObj(j -> labels.get(chosen.get(j)).isEmpty() ? "x" + (j + 1) : labels.get(chosen.get(j)))
                .toList();
    }

    private static List<String> labels(CsvFile file, List<String> header, List<Row> data) {
        Row top = data.get(0);
        int width = top.cells().size();
        if (header.size() == 1
                && width == 2
                && file.separator() == ','
                && data.stream().allMatch(row -> row.cells().stream().allMatch(Decimals::isInteger))) {
            throw file.problem(
                    top.line(),
                    "could be two columns, or one with decimal commas. Name both columns, or put sep=; on the first line");
        }
        List<String> labels = new ArrayList<>(header);
        if (!header.isEmpty()
                && header.size() == width - 1
                && !header.get(0).isEmpty()
                && (counts(data) || !Decimals.isNumber(top.cell(0)))) {
            // R's write.table gives its row names no place in the header.
            labels.add(0, INDEX);
        } else if (header.size() <= 1 && header.size() < width) {
            if (width > 1 && data.size() >= TELLING_COUNT && counts(data)) {
                throw file.problem(
                        top.line(),
                        "the first column counts the rows, so it could be an index or a coordinate. Add a header, in which an index has an empty name");
            }
            return Collections.nCopies(width, "");
        } else if (header.size() < width) {
            throw file.problem(top.line(), "has " + width + " columns, but the header names " + header.size());
        } else if (header.get(0).isEmpty()
                || (width > 1 && COUNTER.matcher(header.get(0)).matches() && counts(data))) {
            labels.set(0, INDEX);
        }
        return labels;
    }

    private static boolean holdsData(Row row) {
        return row.cells().stream().anyMatch(Decimals::isNumber)
                || row.cells().stream().allMatch(Decimals::isMissing);
    }

    /** Returns whether the first column counts up from 0 or 1. */
    private static boolean counts(List<Row> rows) {
        return counts(
                rows.stream().map(row -> row.cell(0)).toList(),
                rows.get(0).cell(0).equals("0") ? 0 : 1);
    }

    private static boolean counts(List<String> cells, int from) {
        return IntStream.range(0, cells.size()).allMatch(i -> cells.get(i).equals(Integer.toString(from + i)));
    }

    /** Returns whether the first row with numbers is the header 0, 1, 2 that pandas gives to unnamed columns. */
    private static boolean numbersTheColumns(CsvFile file, List<Row> leading, int first) {
        List<String> cells = leading.get(first).cells();
        if (first > 0 && leading.get(first - 1).cells().size() >= cells.size()) return false;
        if (cells.get(0).isEmpty())
            return !leading.get(first + 1).cell(0).isEmpty() && counts(cells.subList(1, cells.size()), 0);
        List<String> below = leading.stream()
                .skip(first + 1)
                .flatMap(row -> row.cells().stream())
                .toList();
        // A program that writes 1.0 below would have written 0.0 here, had it been a value.
        if (!counts(cells, 0) || below.stream().anyMatch(Decimals::isInteger)) return false;
        if (below.stream().anyMatch(cell -> cell.length() > 8)) return true;
        throw file.problem(
                leading.get(first).line(),
                "could be column numbers or values. Put a header of names in its place, or above it");
    }
}
