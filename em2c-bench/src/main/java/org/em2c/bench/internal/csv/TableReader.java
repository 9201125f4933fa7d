package org.em2c.bench.internal.csv;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.DoubleStream;
import org.em2c.api.Points;
import org.em2c.bench.internal.csv.CsvFile.Row;
import org.jspecify.annotations.Nullable;

/** Turns the rows of one file into a table. It holds back the leading rows until they have shown the layout. */
final class TableReader {
    private final CsvFile file;
    private final Decimals decimals;
    private final BitSet warmUp;
    private final List<Row> leading = new ArrayList<>();
    private final DoubleStream.Builder values = DoubleStream.builder();
    private final List<Integer> numeric = new ArrayList<>();
    private final List<String> textColumns = new ArrayList<>();
    private @Nullable Layout layout;
    private int warmUpRows;

    TableReader(CsvFile file) {
        this.file = file;
        decimals = new Decimals(file);
        warmUp = StanWarmUp.lines(file.text());
    }

    Table read() {
        file.forEach(row -> {
            if (layout != null) add(layout, row);
            else if (leading.add(row) && leading.size() == Layout.LEADING_ROWS) settle();
        });
        Layout found = layout == null ? settle() : layout;
        List<String> names = found.names(numeric);
        decimals.checkMarks();
        double[] byRow = values.build().toArray();
        if (byRow.length == 0) throw file.problem("holds Stan's warm-up alone, and no draws");
        Points points = new Points(names.size(), byRow.length / names.size());
        for (int k = 0; k < byRow.length; k++) points.set(k / names.size(), k % names.size(), byRow[k]);
        return new Table(file.name(), names, points, found.hasNames(), List.copyOf(textColumns), warmUpRows);
    }

    private Layout settle() {
        Layout found = Layout.of(file, leading);
        layout = found;
        List<Row> data = leading.stream().filter(row -> found.admits(file, row)).toList();
        for (int column : found.columns()) {
            String label = found.labels().get(column);
            if (Layout.isText(data, column)) textColumns.add(label.isEmpty() ? "column " + (column + 1) : label);
            else numeric.add(column);
        }
        if (numeric.isEmpty())
            throw file.problem(found.firstLine(), "has no columns but text, an index and a sampler's diagnostics");
        data.forEach(row -> add(found, row));
        return found;
    }

    private void add(Layout found, Row row) {
        if (!found.admits(file, row)) return;
        if (warmUp.get(Math.toIntExact(row.line()))) warmUpRows++;
        else numeric.forEach(column -> values.add(decimals.parse(row, column)));
    }
}
