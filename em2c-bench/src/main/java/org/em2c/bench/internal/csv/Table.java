package org.em2c.bench.internal.csv;

import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.internal.text.Nearest;

/**
 * The numbers of a CSV file: a point for each row, and a coordinate for each column. Left out are an index column, a
 * sampler's own columns such as Stan's {@code lp__}, columns of text, and the rows of Stan's warm-up.
 *
 * @param source the file's name
 * @param names the columns' names: {@code x1}, {@code x2} and so on where the file gives none
 * @param points one or more points, all finite
 * @param hasHeader whether the file gives names
 * @param textColumns the names of the columns of text
 * @param warmUpRows the number of rows that Stan's comments show to be no draws
 */
public record Table(
        String source, List<String> names, Points points, boolean hasHeader, List<String> textColumns, int warmUpRows) {
    private static final int MOST_LISTED = 6;

    /** Reads a file, or throws an {@link InvalidInputException} that names the file, the line and the cause. */
    public static Table read(Path file) {
        return of(CsvFile.read(file));
    }

    /** Takes the numbers of a file, as {@link #read} does. */
    public static Table of(CsvFile file) {
        return new TableReader(file).read();
    }

    /** Returns the wanted columns, as {@link ColumnMatch} finds them. */
    public Points columns(List<String> wanted) {
        return ColumnMatch.of(this, wanted).points();
    }

    /** Returns this table, or throws if it has a column of text. */
    public Table withoutText() {
        if (!textColumns.isEmpty()) throw problem("has text in " + listing(textColumns) + ", where numbers are needed");
        return this;
    }

    /** Returns sentences that tell the user what was left out. */
    public List<String> notes() {
        List<String> notes = new ArrayList<>();
        if (warmUpRows > 0)
            notes.add(sentence("left out " + Digits.count(warmUpRows) + (warmUpRows == 1 ? " row" : " rows")
                    + " that Stan wrote before its draws"));
        if (!textColumns.isEmpty()) notes.add(sentence("left out the text in " + listing(textColumns)));
        return notes;
    }

    List<String> notesWith(String note) {
        return Stream.concat(notes().stream(), Stream.of(sentence(note))).toList();
    }

    InvalidInputException problem(String cause) {
        return new InvalidInputException(source + ": " + cause);
    }

    /** Returns the first few of some names, in quotes. */
    static String listing(List<String> names) {
        return names.stream()
                        .limit(MOST_LISTED)
                        .map(name -> "'" + Nearest.brief(name) + "'")
                        .collect(joining(", "))
                + (names.size() > MOST_LISTED ? " and " + Digits.count(names.size() - MOST_LISTED) + " more" : "");
    }

    private String sentence(String note) {
        return source + ": " + note + ".";
    }
}
