package org.em2c.bench.internal.csv;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.em2c.api.Points;
import org.em2c.bench.internal.csv.CsvFile.Row;
import org.jspecify.annotations.Nullable;

/** Turns the rows of one file into a table. It holds back the leading rows until they have shown the layout. */
final class TableReader {
    private final CsvFile file;
    private final Decimals decimals;
    private final List<Row> leading = new ArrayList<>();
    private final DoubleStream.Builder values = DoubleStream.builder();
    private @Nullable Layout layout;

    TableReader(CsvFile file) {
        this.file = file;
        decimals = new Decimals(file);
    }

    Table read() {
        file.forEach(row -> {
            if (layout != null) add(layout, row);
            else if (leading.add(row) && leading.size() == Layout.LEADING_ROWS) settle();
        });
        List<String> names = (layout == null ? settle() : layout).names();
        decimals.checkMarks();
        double[] byRow = values.build().toArray();
        Points points = new Points(names.size(), byRow.length / names.size());
        for (int k = 0; k < byRow.length; k++) points.set(k / names.size(), k % names.size(), byRow[k]);
        return new Table(names, points);
    }

    private Layout settle() {
        Layout found = Layout.of(file, leading);
        layout = found;
        for (Row row : leading) {
            if (row.line() >= found.firstLine()) add(found, row);
        }
        return found;
    }

    private void add(Layout found, Row row) {
        if (!found.admits(file, row)) return;
        for (int column : found.columns()) values.add(decimals.parse(row, column));
    }
}
