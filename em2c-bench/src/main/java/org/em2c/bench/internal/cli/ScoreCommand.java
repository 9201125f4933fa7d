package org.em2c.bench.internal.cli;

import static java.util.Objects.requireNonNull;

import com.google.inject.Module;
import jakarta.inject.Inject;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Metric;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Target;
import org.em2c.bench.internal.csv.ColumnMatch;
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
        ColumnMatch.Pair pair;
        try {
            pair = ColumnMatch.pair(sample, Table.read(second));
        } catch (InvalidInputException e) {
            throw requireNonNull(e.getMessage()).contains(second.toString()) ? e : e.inside(second.toString());
        }
        pair.notes().forEach(terminal::note);
        Target unknown = new Unknown(pair.names());
        Map<String, Metric> metrics = new Metrics(catalogue)
                .defaults(metric ->
                        !metric.isDiagnostic() && metric.obstacle(unknown, true).isEmpty());
        try (Workers workers = new Workers(threads.count())) {
            Scorer scorer = new Scorer(unknown, pair.second(), pair.first().size(), workers.stage(seed));
            terminal.print(table(scorer.score(metrics, Sample.of(pair.first())), scorer.floors(metrics))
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
