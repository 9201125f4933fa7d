package org.em2c.bench.internal.csv;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;

/**
 * The numbers of a CSV file: a point for each row, and a coordinate for each column. An index column and a sampler's
 * own columns, such as Stan's {@code lp__}, are left out.
 *
 * @param names the columns' names: {@code x1}, {@code x2} and so on where the file gives none
 * @param points one or more points, all finite
 */
public record Table(List<String> names, Points points) {
    /** Reads a file, or throws an {@link InvalidInputException} that names the file, the line and the cause. */
    public static Table read(Path file) {
        return of(CsvFile.read(file));
    }

    /** Takes the numbers of a file, as {@link #read} does. */
    public static Table of(CsvFile file) {
        return new TableReader(file).read();
    }

    /** Returns the wanted columns: by name if the table has them all, and otherwise all of them in order. */
    public Points columns(List<String> wanted) {
        if (!names.equals(wanted) && new HashSet<>(names).containsAll(wanted)) {
            return Points.wrap(
                    wanted.size(),
                    wanted.stream()
                            .flatMapToDouble(name -> Arrays.stream(points.coordinate(names.indexOf(name))))
                            .toArray());
        }
        if (names.size() != wanted.size())
            throw new InvalidInputException(
                    "has " + names.size() + " columns of numbers, where " + wanted.size() + " are needed");
        return points;
    }
}
