package org.em2c.bench.internal.cli;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Metric;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Target;
import org.em2c.bench.internal.csv.Table;
import org.em2c.bench.internal.run.Scorer;
import org.em2c.bench.internal.run.Setups;
import org.em2c.bench.internal.table.TextTable;
import org.em2c.core.Model;
import org.em2c.core.internal.numerics.Workers;
import org.em2c.core.internal.text.Digits;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "score", description = "Print the distances between two samples, each beside its noise floor.")
final class ScoreCommand implements Callable<Integer> {
    @CommandLine.Spec
    CommandLine.Model.CommandSpec command;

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

    @Override
    public Integer call() {
        Table sample = Table.read(first);
        Points reference;
        try {
            reference = Table.read(second).columns(sample.names());
        } catch (InvalidInputException e) {
            throw requireNonNull(e.getMessage()).contains(second.toString()) ? e : e.inside(second.toString());
        }
        Target unknown = Model.of(reference.dimension(), point -> Double.NaN);
        Map<String, Metric> metrics = plugins.injector()
                .getInstance(Setups.class)
                .defaultMetrics(metric -> metric.goal() != Metric.Goal.NONE
                        && metric.obstacle(unknown, true).isEmpty());
        try (Workers workers = new Workers(threads.count())) {
            Scorer scorer = new Scorer(unknown, reference, sample.points().size(), workers.stage(seed));
            Map<String, Double> floors = scorer.floors(metrics);
            List<List<String>> rows = new ArrayList<>();
            scorer.score(metrics, Sample.of(sample.points()))
                    .forEach((id, score) -> rows.add(List.of(
                            id,
                            Digits.significant(score, 6),
                            Digits.significant(floors.getOrDefault(id, Double.NaN), 3))));
            new Terminal(command)
                    .print(new TextTable(
                                    "",
                                    List.of("metric", "distance", "noise floor"),
                                    List.of(false, true, true),
                                    rows,
                                    List.of())
                            .terminal());
        }
        return 0;
    }
}
