package org.em2c.bench.internal.study;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.bench.internal.csv.CsvFile;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.core.internal.spec.Binder;
import org.em2c.core.internal.spec.Documents;
import org.em2c.core.internal.text.Nearest;
import org.jspecify.annotations.Nullable;

/**
 * Matches each row of a file of published figures to the one arm that it describes. The columns metric, mean, sd and
 * runs give the figure, and table is free text. The columns target and sampler hold a label or an id, and dimension and
 * budget a number. Any other column is a setting of the sampler. An empty cell matches anything.
 */
final class PublishedFigures {
    private static final Set<String> NOT_MATCHED = Set.of("table", "metric", "mean", "sd", "runs");

    private PublishedFigures() {}

    static List<Study.Arm> attach(CsvFile file, List<Study.Arm> arms) {
        List<CsvFile.Row> rows = file.rows().stream()
                .dropWhile(row -> !row.cells().containsAll(List.of("metric", "mean")))
                .toList();
        if (rows.isEmpty()) throw file.problem(1, "there is no header with the columns metric and mean");
        List<List<StudyIndex.Published>> figures = Stream.<List<StudyIndex.Published>>generate(ArrayList::new)
                .limit(arms.size())
                .toList();
        for (CsvFile.Row row : rows.subList(1, rows.size())) {
            Map<String, String> columns = new LinkedHashMap<>();
            for (int c = 0; c < rows.get(0).cells().size(); c++) {
                if (!rows.get(0).cell(c).isEmpty())
                    columns.put(rows.get(0).cell(c), row.cell(c).equals("NA") ? "" : row.cell(c));
            }
            int[] matches = IntStream.range(0, arms.size())
                    .filter(a -> columns.entrySet().stream()
                            .allMatch(cell -> matches(arms.get(a), cell.getKey(), cell.getValue())))
                    .toArray();
            if (matches.length != 1)
                throw file.problem(
                        row.line(),
                        "the row must describe one sampler on one target of the study, and describes "
                                + matches.length);
            figures.get(matches[0]).add(figure(file, row.line(), columns, arms.get(matches[0])));
        }
        return IntStream.range(0, arms.size())
                .mapToObj(a -> arms.get(a).withPublished(figures.get(a)))
                .toList();
    }

    private static StudyIndex.Published figure(CsvFile file, long line, Map<String, String> columns, Study.Arm arm) {
        String metric = columns.getOrDefault("metric", "").toLowerCase(Locale.ROOT);
        if (!arm.setup().metrics().containsKey(metric))
            throw file.problem(
                    line,
                    Nearest.unknown(
                            "metric of this study",
                            metric,
                            arm.setup().metrics().keySet()));
        Function<String, @Nullable Double> read = column -> {
            String cell = columns.getOrDefault(column, "");
            if (cell.isEmpty() && !column.equals("mean")) return null;
            double value = number(cell);
            if (!Double.isFinite(value)
                    || (column.equals("sd") && value < 0)
                    || (column.equals("runs") && !(value >= 1 && value == (int) value))) {
                throw file.problem(line, "'" + Nearest.brief(cell) + "' is no valid " + column);
            }
            return value;
        };
        Double runs = read.apply("runs");
        return new StudyIndex.Published(
                line,
                columns,
                metric,
                requireNonNull(read.apply("mean")),
                read.apply("sd"),
                runs == null ? null : runs.intValue());
    }

    private static boolean matches(Study.Arm arm, String column, String cell) {
        if (cell.isEmpty() || NOT_MATCHED.contains(column)) return true;
        JsonNode spec = arm.setup().tree();
        return switch (column) {
            case "target" -> cell.equals(arm.target()) || equal(spec.path(column), cell);
            case "sampler" -> cell.equals(arm.sampler()) || equal(spec.path(column), cell);
            case "dimension" -> number(cell) == arm.setup().dimension();
            case "budget" -> equal(spec.path(column), cell);
            default -> equal(spec.path("sampler").at("/" + column.replace('.', '/')), cell);
        };
    }

    private static boolean equal(JsonNode value, String cell) {
        return value.isNumber()
                ? value.doubleValue() == number(cell)
                : (value.isObject() ? value.path(Binder.TYPE) : value).asText().equalsIgnoreCase(cell);
    }

    private static double number(String cell) {
        return Documents.value(cell.matches("-?\\d+,\\d+([eE][-+]?\\d+)?") ? cell.replace(',', '.') : cell)
                .asDouble(Double.NaN);
    }
}
