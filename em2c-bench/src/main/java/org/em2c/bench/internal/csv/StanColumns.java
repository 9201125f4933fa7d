package org.em2c.bench.internal.csv;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The columns of a Stan file. Its readers take {@code m.2.1} for an entry of an array, and most fill the array by
 * position, without looking at the indices. So only an array that is whole and counts from 1 is written as one, with
 * its entries together and the first index running fastest. Any other entry is a scalar, such as {@code theta_0}.
 */
public final class StanColumns {
    /** The names of ArviZ's own dimensions, and the words that R would change. */
    private static final Set<String> RESERVED = Set.of(
            "chain",
            "draw",
            "if",
            "else",
            "repeat",
            "while",
            "function",
            "for",
            "in",
            "next",
            "break",
            "TRUE",
            "FALSE",
            "NULL",
            "Inf",
            "NaN",
            "NA");

    /** A name that every reader takes as it is, unless it is reserved. */
    private static final Pattern PLAIN = Pattern.compile("(?!.*__$)\\p{L}[\\p{L}\\p{Nd}_]*");

    /**
     * A column.
     *
     * @param source the index of its name among those given
     * @param isRenamed whether a reader shows it under another name than the one given
     */
    public record Column(String name, int source, boolean isRenamed) {}

    private final List<String> given;
    private final List<ColumnName> parsed;
    private final Set<String> taken = new HashSet<>(RESERVED);

    private StanColumns(List<String> given) {
        this.given = given;
        parsed = given.stream().map(ColumnName::of).toList();
    }

    /** Returns a column for each of some distinct names, in the order in which they are written. */
    public static List<Column> of(List<String> names) {
        return new StanColumns(names).columns();
    }

    private List<Column> columns() {
        // Columns by the index of the name at whose place they stand. Plain names and whole arrays choose first.
        Map<Integer, List<Column>> placed = new TreeMap<>();
        Map<String, List<Integer>> arrays = new LinkedHashMap<>();
        for (int j = 0; j < given.size(); j++) {
            String name = given.get(j);
            if (PLAIN.matcher(name).matches() && taken.add(name)) placed.put(j, List.of(new Column(name, j, false)));
            else if (!parsed.get(j).indices().isEmpty())
                arrays.computeIfAbsent(stem(j), stem -> new ArrayList<>()).add(j);
        }
        Set<Integer> done = new HashSet<>(placed.keySet());
        arrays.forEach((stem, entries) -> {
            if (!isWhole(entries)) return;
            placed.put(entries.get(0), array(stem, entries));
            done.addAll(entries);
        });
        for (int j = 0; j < given.size(); j++) {
            if (!done.contains(j))
                placed.put(j, List.of(new Column(claim(parsed.get(j).joined("_")), j, true)));
        }
        return placed.values().stream().flatMap(List::stream).toList();
    }

    /** Returns an entry's name without its indices: as given if that is plain. */
    private String stem(int entry) {
        String written = given.get(entry).split("\\[|\\.(?=\\d)", 2)[0];
        return PLAIN.matcher(written).matches()
                        && ColumnName.of(written)
                                .base()
                                .equals(parsed.get(entry).base())
                ? written
                : parsed.get(entry).base();
    }

    /** Returns whether some entries hold every index from 1 up, once each. */
    private boolean isWhole(List<Integer> entries) {
        List<List<Integer>> indices =
                entries.stream().map(j -> parsed.get(j).indices()).toList();
        int rank = indices.get(0).size();
        if (indices.stream().anyMatch(index -> index.size() != rank || index.contains(0))) return false;
        double cells = 1;
        for (int axis = 0; axis < rank; axis++) {
            int along = axis;
            cells *= indices.stream().mapToInt(index -> index.get(along)).max().orElseThrow();
        }
        return cells == entries.size() && Set.copyOf(indices).size() == entries.size();
    }

    private List<Column> array(String stem, List<Integer> entries) {
        String name = claim(stem);
        int rank = parsed.get(entries.get(0)).indices().size();
        Comparator<Integer> columnMajor = IntStream.range(0, rank)
                .mapToObj(axis -> Comparator.<Integer>comparingInt(
                        j -> parsed.get(j).indices().get(axis)))
                .reduce((faster, slower) -> slower.thenComparing(faster))
                .orElseThrow();
        return entries.stream()
                .sorted(columnMajor)
                .map(j -> new Column(
                        new ColumnName(name, parsed.get(j).indices()).joined("."),
                        j,
                        !given.get(j).startsWith(name + "[") && !given.get(j).startsWith(name + ".")))
                .toList();
    }

    /** Takes a name, or if that is taken the first free one of name_v2, name_v3 and so on. */
    private String claim(String wanted) {
        String name = wanted;
        for (int version = 2; !taken.add(name); version++) name = wanted + "_v" + version;
        return name;
    }
}
