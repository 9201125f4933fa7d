package org.em2c.bench.internal.csv;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Points;

/**
 * The columns of a table that stand for some wanted names. They are found by name, however an array's entries are
 * spelt. Only a table without a header, or with none of the names, is taken in order.
 *
 * @param points the wanted columns, in the wanted order
 * @param isByName whether names decided, and not the order
 * @param notes what the user should hear: rows and columns that were left out, and columns that were taken in order
 */
public record ColumnMatch(Points points, boolean isByName, List<String> notes) {
    /** Spellings under which two lists of names are compared, from the strictest. */
    private static final List<UnaryOperator<List<String>>> SPELLINGS = List.of(
            names -> names,
            ColumnMatch::asInStanFiles,
            names -> names.stream().map(name -> ColumnName.of(name).joined("_")).toList(),
            names -> names.stream()
                    .map(name ->
                            ColumnName.of(ColumnName.composed(name)).joined("_").toLowerCase(Locale.ROOT))
                    .toList());

    private static final int NONE = -1;

    /**
     * Two samples with the same columns.
     *
     * @param notes what the user should hear of both tables
     */
    public record Pair(List<String> names, Points first, Points second, List<String> notes) {}

    /**
     * Finds the wanted columns.
     *
     * @throws InvalidInputException if only some of the names are there, or none and the number of columns differs
     */
    public static ColumnMatch of(Table table, List<String> wanted) {
        List<String> names = table.names();
        if (names.equals(wanted) || (!table.hasHeader() && names.size() == wanted.size()))
            return new ColumnMatch(table.points(), table.hasHeader(), table.notes());
        requireDistinct(table, wanted);
        int[] columns = find(names, wanted);
        List<String> missing = IntStream.range(0, columns.length)
                .filter(j -> columns[j] == NONE)
                .mapToObj(wanted::get)
                .toList();
        Set<Integer> used = Arrays.stream(columns).boxed().collect(Collectors.toSet());
        List<String> spare = IntStream.range(0, names.size())
                .filter(j -> !used.contains(j))
                .mapToObj(names::get)
                .toList();
        if (missing.isEmpty()) {
            String note = "left out " + Table.listing(spare) + ", which nothing is compared with";
            return new ColumnMatch(
                    select(table.points(), columns), true, spare.isEmpty() ? table.notes() : table.notesWith(note));
        }
        if (missing.size() < wanted.size() && table.hasHeader()) {
            throw table.problem("its header only partly agrees with the names to compare with. It has no numbers for "
                    + Table.listing(missing) + (spare.isEmpty() ? "" : ", and has " + Table.listing(spare) + " besides")
                    + ". Give each column once under its name, or remove the header to match them in order");
        }
        if (names.size() != wanted.size())
            throw table.problem("has " + names.size() + " columns of numbers, where " + wanted.size() + " are needed");
        return new ColumnMatch(
                table.points(),
                false,
                table.notesWith("no column's name agrees, so " + Table.listing(names) + " stand for "
                        + Table.listing(wanted) + ", in that order"));
    }

    /**
     * Finds the columns of one table in another. Where names decide, the columns come sorted by name, so that their
     * order in the files changes nothing.
     */
    public static Pair pair(Table first, Table second) {
        boolean inOrder =
                !first.hasHeader() && first.names().size() == second.names().size();
        ColumnMatch match =
                inOrder ? new ColumnMatch(second.points(), false, second.notes()) : of(second, first.names());
        List<String> names = first.names();
        List<String> keys = names.stream()
                .map(name -> ColumnName.sortKey(name) + " " + name)
                .toList();
        int[] order = IntStream.range(0, names.size())
                .boxed()
                .sorted(match.isByName ? Comparator.comparing(keys::get) : Comparator.naturalOrder())
                .mapToInt(Integer::intValue)
                .toArray();
        return new Pair(
                Arrays.stream(order).mapToObj(names::get).toList(),
                select(first.points(), order),
                select(match.points, order),
                Stream.concat(first.notes().stream(), match.notes.stream())
                        .distinct()
                        .toList());
    }

    private static void requireDistinct(Table table, List<String> wanted) {
        Set<String> needed = new HashSet<>(wanted);
        Set<String> seen = new HashSet<>();
        for (String name : table.names()) {
            if (!seen.add(name) && needed.contains(name))
                throw table.problem(
                        "has two columns called " + Table.listing(List.of(name)) + ". Rename or remove one");
        }
    }

    /** Returns the column of each wanted name. A spelling that two columns share, or two wanted names, matches none. */
    private static int[] find(List<String> names, List<String> wanted) {
        int[] columns = new int[wanted.size()];
        Arrays.fill(columns, NONE);
        Set<Integer> used = new HashSet<>();
        for (UnaryOperator<List<String>> spelling : SPELLINGS) {
            if (used.size() == wanted.size()) break;
            Map<String, Integer> offered = unique(spelling.apply(names), j -> !used.contains(j));
            unique(spelling.apply(wanted), j -> columns[j] == NONE).forEach((key, j) -> {
                columns[j] = offered.getOrDefault(key, NONE);
                if (columns[j] != NONE) used.add(columns[j]);
            });
        }
        return columns;
    }

    /** Returns the index of each key that stands exactly once among the open indices. */
    private static Map<String, Integer> unique(List<String> keys, IntPredicate isOpen) {
        Map<String, Integer> indices = new HashMap<>();
        IntStream.range(0, keys.size())
                .filter(isOpen)
                .forEach(j -> indices.merge(keys.get(j), j, (one, other) -> NONE));
        indices.values().removeIf(j -> j == NONE);
        return indices;
    }

    private static List<String> asInStanFiles(List<String> names) {
        return StanColumns.of(names).stream()
                .sorted(Comparator.comparingInt(StanColumns.Column::source))
                .map(StanColumns.Column::name)
                .toList();
    }

    /** Returns a copy of some coordinates of points, in a given order. */
    public static Points select(Points points, int[] coordinates) {
        Points chosen = new Points(coordinates.length, points.size());
        for (int j = 0; j < coordinates.length; j++)
            System.arraycopy(
                    points.values(), coordinates[j] * points.size(), chosen.values(), j * points.size(), points.size());
        return chosen;
    }
}
