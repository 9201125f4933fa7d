package org.em2c.bench.internal.cli;

import static java.util.Objects.requireNonNull;

import com.google.inject.Module;
import jakarta.inject.Inject;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Metric;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Target;
import org.em2c.bench.internal.csv.Table;
import org.em2c.bench.internal.run.Metrics;
import org.em2c.bench.internal.run.Scorer;
import org.em2c.bench.internal.table.TextTable;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.internal.spec.Catalogue;
import org.em2c.core.internal.text.Digits;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "score", description = "Print the distances between two samples, each beside its noise floor.")
final class ScoreCommand implements WiredCommand {
    private static final int LONGEST_NUMBER = 9;
    private static final Pattern NUMBER = Pattern.compile("\\d{1," + LONGEST_NUMBER + "}");

    @CommandLine.Parameters(index = "0", paramLabel = "A.csv", description = "A sample, with a row for each draw.")
    Path first;

    @CommandLine.Parameters(
            index = "1",
            paramLabel = "B.csv",
            description = "The sample to compare it with. The floor is bootstrapped from this one.")
    Path second;

    @Option(
            names = "--seed",
            paramLabel = "S",
            description = "The seed of the random directions and the bootstrap; 1 by default.")
    Long seed = 1L;

    @Mixin
    ThreadsOption threads;

    @Mixin
    PluginOption plugins;

    @Inject
    Catalogue catalogue;

    @Inject
    Terminal terminal;

    @Override
    public List<Module> modules() {
        return List.of(plugins.module());
    }

    @Override
    public Integer call() {
        Table sample = Table.read(first);
        Points reference;
        try {
            reference = Table.read(second).columns(sample.names());
        } catch (InvalidInputException e) {
            throw requireNonNull(e.getMessage()).contains(second.toString()) ? e : e.inside(second.toString());
        }
        int[] order = byName(sample.names());
        Target unknown =
                new Unknown(Arrays.stream(order).mapToObj(sample.names()::get).toList());
        Map<String, Metric> metrics = new Metrics(catalogue)
                .defaults(metric ->
                        !metric.isDiagnostic() && metric.obstacle(unknown, true).isEmpty());
        try (Workers workers = new Workers(threads.count())) {
            Scorer scorer = new Scorer(
                    unknown, columns(reference, order), sample.points().size(), workers.stage(seed));
            terminal.print(table(
                            scorer.score(metrics, Sample.of(columns(sample.points(), order))), scorer.floors(metrics))
                    .terminal());
        }
        return 0;
    }

    /** A target of which only the names are known. */
    private record Unknown(List<String> names) implements Target {
        @Override
        public int dimension() {
            return names.size();
        }

        @Override
        public void logDensity(Points points, double[] into) {
            Arrays.fill(into, Double.NaN);
        }
    }

    /** Puts columns in an order that no file decides: that of their names, with x2 before x10. */
    private static int[] byName(List<String> names) {
        List<String> keys = names.stream()
                .map(name -> NUMBER.matcher(name)
                        .replaceAll(number ->
                                "0".repeat(LONGEST_NUMBER - number.group().length()) + number.group()))
                .toList();
        return IntStream.range(0, names.size())
                .boxed()
                .sorted(Comparator.comparing(keys::get).thenComparing(names::get))
                .mapToInt(Integer::intValue)
                .toArray();
    }

    private static Points columns(Points points, int[] order) {
        return Points.wrap(
                order.length,
                Arrays.stream(order)
                        .boxed()
                        .flatMapToDouble(j -> Arrays.stream(points.coordinate(j)))
                        .toArray());
    }

    private static TextTable table(Scorer.Scores scores, Map<String, Double> floors) {
        List<List<String>> rows = new ArrayList<>();
        scores.values()
                .forEach((id, score) -> rows.add(List.of(
                        id,
                        Digits.significant(score, 6),
                        Digits.significant(floors.getOrDefault(id, Double.NaN), 3),
                        scores.worstViews().getOrDefault(id, ""))));
        return new TextTable(
                "",
                List.of("metric", "distance", "noise floor", "worst view"),
                List.of(false, true, true, false),
                rows,
                List.of());
    }
}
