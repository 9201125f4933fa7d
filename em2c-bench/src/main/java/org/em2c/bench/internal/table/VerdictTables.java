package org.em2c.bench.internal.table;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.bench.internal.csv.CsvText;
import org.em2c.bench.internal.rank.Summary;
import org.em2c.bench.internal.rank.Verdict;
import org.em2c.core.internal.text.Digits;

/** Lays out verdicts on published figures. */
public final class VerdictTables {
    private VerdictTables() {}

    /** Returns a table for each published table, with the readings side by side. */
    public static List<TextTable> of(List<Verdict> verdicts) {
        return group(verdicts, verdict -> verdict.figure().table()).stream()
                .map(VerdictTables::table)
                .toList();
    }

    /** Returns, for each reading, a line that counts its verdicts. */
    public static List<String> tally(List<Verdict> verdicts) {
        return group(verdicts, verdict -> verdict.arm().reading()).stream()
                .map(same -> Objects.toString(
                                same.get(0).arm().reading().isEmpty()
                                        ? null
                                        : same.get(0).arm().reading(),
                                "figures")
                        + ": "
                        + group(same, Verdict::outcome).stream()
                                .sorted(Comparator.comparing(part -> part.get(0).outcome()))
                                .map(part -> part.size() + " " + part.get(0).outcome())
                                .collect(joining(", "))
                        + ", of " + same.size() + ".")
                .toList();
    }

    /** Returns {@code verdicts.csv}: the published columns, and then ours. */
    public static String csv(List<Verdict> verdicts) {
        List<String> columns = verdicts.stream()
                .flatMap(verdict -> verdict.figure().columns().keySet().stream())
                .distinct()
                .toList();
        List<List<String>> rows = new ArrayList<>();
        rows.add(Stream.concat(
                        columns.stream(), Stream.of("reading", "ours_mean", "ours_sd", "ours_runs", "floor", "verdict"))
                .toList());
        for (Verdict verdict : verdicts) {
            rows.add(Stream.concat(
                            columns.stream()
                                    .map(column -> verdict.figure().columns().getOrDefault(column, "")),
                            Stream.of(
                                    verdict.arm().reading(),
                                    CsvText.cell(verdict.ours().mean()),
                                    CsvText.cell(verdict.ours().sd()),
                                    Integer.toString(verdict.ours().count()),
                                    CsvText.cell(verdict.floor().mean()),
                                    verdict.outcome().toString()))
                    .toList());
        }
        return CsvText.of(rows);
    }

    private static TextTable table(List<Verdict> verdicts) {
        List<String> readings = verdicts.stream()
                .map(verdict -> verdict.arm().reading())
                .distinct()
                .toList();
        List<String> header = new ArrayList<>(List.of("target", "sampler", "metric", "published"));
        readings.forEach(reading -> header.addAll(List.of(reading.isEmpty() ? "ours" : reading, "floor", "verdict")));
        List<List<String>> rows = new ArrayList<>();
        for (List<Verdict> cell : group(verdicts, verdict -> verdict.figure().line())) {
            Verdict first = cell.get(0);
            List<String> row = new ArrayList<>(List.of(
                    first.arm().target(), first.arm().sampler(), first.figure().metric(), published(first)));
            for (String reading : readings) {
                row.addAll(cell.stream()
                        .filter(verdict -> verdict.arm().reading().equals(reading))
                        .findFirst()
                        .map(verdict -> List.of(
                                spread(verdict.ours()),
                                verdict.floor().count() == 0
                                        ? ""
                                        : Digits.significant(verdict.floor().mean(), 2),
                                verdict.outcome().toString()))
                        .orElse(List.of("", "", "")));
            }
            rows.add(row);
        }
        List<String> notes = new ArrayList<>(
                List.of("Means +/- standard deviations over runs. " + String.join(" ", tally(verdicts))));
        for (List<Verdict.Unsupported> same : group(
                Verdict.unsupportedRankings(verdicts),
                pair -> List.of(
                        pair.lower().figure().line(), pair.higher().figure().line()))) {
            Verdict.Unsupported pair = same.get(0);
            notes.add("The floor cannot support the published order of "
                    + pair.lower().arm().sampler() + " (" + published(pair.lower()) + ") and "
                    + pair.higher().arm().sampler() + " ("
                    + published(pair.higher()) + ") by " + pair.lower().figure().metric() + " on "
                    + pair.lower().arm().target()
                    + (same.size() < readings.size()
                            ? ", in the " + pair.lower().arm().reading() + " reading."
                            : "."));
        }
        return new TextTable(
                verdicts.get(0).figure().table().isEmpty()
                        ? "Published figures"
                        : "Table " + verdicts.get(0).figure().table(),
                header,
                IntStream.range(0, header.size())
                        .mapToObj(c -> c == 3 || (c > 3 && c % 3 != 0))
                        .toList(),
                rows,
                notes);
    }

    private static String published(Verdict verdict) {
        Map<String, String> columns = verdict.figure().columns();
        return columns.get("mean") + (verdict.figure().sd() == null ? "" : " +/- " + columns.get("sd"));
    }

    private static String spread(Summary summary) {
        return summary.count() == 0
                ? ""
                : Digits.significant(summary.mean(), 3)
                        + (summary.count() < 2 ? "" : " +/- " + Digits.significant(summary.sd(), 2));
    }

    private static <T, K> Collection<List<T>> group(List<T> items, Function<T, K> key) {
        return items.stream()
                .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()))
                .values();
    }
}
