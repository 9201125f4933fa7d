package org.em2c.bench.internal.csv;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.em2c.api.InvalidInputException;
import org.em2c.bench.internal.csv.CsvFile.Row;
import org.em2c.core.internal.text.Nearest;

/** The named columns of a CSV file of cases. A column is read as numbers or as labels when it is asked for. */
public final class DataFrame {
    private static final Pattern TOTAL = Pattern.compile("(?i)((grand |sub-?)?totals?|sum|mean|average):?");

    private final CsvFile file;
    private final Layout layout;
    private final List<String> names;
    private final List<Row> rows;

    private DataFrame(CsvFile file) {
        this.file = file;
        List<Row> all = file.rows();
        layout = Layout.of(file, all.subList(0, Math.min(all.size(), Layout.LEADING_ROWS)));
        names = layout.names(layout.columns()).stream()
                .map(ColumnName::composed)
                .toList();
        rows = all.stream().filter(row -> layout.admits(file, row)).toList();
        refuseTotals();
    }

    /** A spreadsheet's last row may sum up the others. It is told by a label that no other row has. */
    private void refuseTotals() {
        Row last = rows.get(rows.size() - 1);
        for (int column = 0; column < last.cells().size(); column++) {
            int at = column;
            String label = last.cell(at);
            if (TOTAL.matcher(label).matches()
                    && rows.stream().filter(row -> row.cell(at).equals(label)).count() == 1) {
                throw file.problem(
                        last.line(),
                        "is labelled '" + label
                                + "', so it may sum up the other rows. Remove it, or if it is a case give it another label");
            }
        }
    }

    /** Reads a file, or throws an {@link InvalidInputException} that names the file, the line and the cause. */
    public static DataFrame read(Path file) {
        return new DataFrame(CsvFile.read(file));
    }

    /** Returns the columns' names: {@code x1}, {@code x2} and so on where the file gives none. */
    public List<String> names() {
        return names;
    }

    /** Returns the number of cases. */
    public int size() {
        return rows.size();
    }

    /**
     * Returns a name as the file spells it, or throws unless exactly one column has it. The case of letters counts only
     * where it tells two columns apart.
     */
    public String require(String wanted) {
        String name = ColumnName.composed(wanted.strip());
        if (!names.contains(name)) {
            List<String> alike = names.stream().filter(name::equalsIgnoreCase).toList();
            if (alike.size() != 1) throw new InvalidInputException(Nearest.unknown("column", name, names));
            return alike.get(0);
        }
        if (names.indexOf(name) != names.lastIndexOf(name))
            throw file.problem("has two columns called '" + Nearest.brief(name) + "'. Rename one");
        return name;
    }

    /** Returns whether a column holds words, and no number. */
    public boolean isText(String name) {
        return Layout.isText(rows, column(name));
    }

    /** Returns the finite numbers of some columns, column by column. */
    public double[][] numbers(List<String> wanted) {
        int[] columns = wanted.stream().mapToInt(this::column).toArray();
        Decimals decimals = new Decimals(file);
        double[][] values = new double[columns.length][rows.size()];
        for (int i = 0; i < rows.size(); i++) {
            for (int j = 0; j < columns.length; j++) values[j][i] = decimals.parse(rows.get(i), columns[j]);
        }
        decimals.checkMarks();
        return values;
    }

    /**
     * A column of categories.
     *
     * @param levels the distinct labels: by value if all are numbers, and else alphabetically
     * @param codes the index of each case's label
     */
    public record Factor(List<String> levels, int[] codes) {}

    /** Returns a column as categories. Numbers of equal value, such as 1 and 1.0, are one label. */
    public Factor factor(String name) {
        int column = column(name);
        for (Row row : rows) {
            if (Decimals.isMissingLabel(row.cell(column))) {
                throw file.problem(
                        row.line(), "has no value in the column '" + Nearest.brief(name) + "'. Mend or remove the row");
            }
        }
        boolean numeric = rows.stream().allMatch(row -> Decimals.isNumber(row.cell(column)));
        List<String> labels = rows.stream()
                .map(row -> numeric ? Decimals.canonical(row.cell(column)) : ColumnName.composed(row.cell(column)))
                .toList();
        Comparator<String> order =
                numeric ? Comparator.comparingDouble(Double::parseDouble) : String.CASE_INSENSITIVE_ORDER;
        List<String> levels = labels.stream()
                .distinct()
                .sorted(order.thenComparing(Comparator.naturalOrder()))
                .toList();
        Map<String, Integer> codes = new HashMap<>();
        for (String level : levels) codes.put(level, codes.size());
        return new Factor(
                levels,
                labels.stream()
                        .mapToInt(label -> requireNonNull(codes.get(label)))
                        .toArray());
    }

    private int column(String name) {
        return layout.columns().get(names.indexOf(require(name)));
    }
}
