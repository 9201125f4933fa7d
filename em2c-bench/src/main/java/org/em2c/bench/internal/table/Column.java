package org.em2c.bench.internal.table;

import java.util.List;
import java.util.function.Function;

/**
 * One column of a table that has a row for each item.
 *
 * @param numeric whether it is aligned to the right
 */
record Column<T>(String header, boolean numeric, Function<T, String> cell) {
    static <T> Column<T> text(String header, Function<T, String> cell) {
        return new Column<>(header, false, cell);
    }

    static <T> Column<T> number(String header, Function<T, String> cell) {
        return new Column<>(header, true, cell);
    }

    static <T> TextTable table(String title, List<Column<T>> columns, List<T> items, List<String> notes) {
        return new TextTable(
                title,
                columns.stream().map(Column::header).toList(),
                columns.stream().map(Column::numeric).toList(),
                items.stream()
                        .map(item -> columns.stream()
                                .map(column -> column.cell.apply(item))
                                .toList())
                        .toList(),
                notes);
    }
}
