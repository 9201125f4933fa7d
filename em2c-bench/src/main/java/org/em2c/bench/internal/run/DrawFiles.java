package org.em2c.bench.internal.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.api.Target;
import org.em2c.bench.internal.csv.ColumnMatch;
import org.em2c.bench.internal.csv.CsvText;
import org.em2c.bench.internal.csv.StanColumns;
import org.em2c.bench.internal.csv.StanHeader;
import org.em2c.bench.internal.store.OutputFolder;
import org.em2c.core.internal.text.Nearest;
import org.em2c.core.result.Result;

/** Writes the draws of a run, with its derived quantities, in the forms that other programs read. */
public record DrawFiles(OutputFolder folder, Result result, Stage stage) {
    public static final String SAMPLES = "samples.csv";
    public static final String WEIGHTED = "weighted.csv";

    /** More chains than this are written as one. */
    public static final int MOST_STAN_CHAINS = 64;

    private static final int RENAMES_SHOWN = 3;

    /** Returns the names of a chain's Stan files. */
    public static List<String> stanFiles(int chain) {
        return List.of(stanFile(chain), stanSettingsFile(chain));
    }

    private static String stanFile(int chain) {
        return "stan-" + chain + ".csv";
    }

    private static String stanSettingsFile(int chain) {
        return "stan-" + chain + "_config.json";
    }

    public void writeSamples() {
        folder.write(SAMPLES, out -> CsvText.write(names(), List.of(draws()), stage, out));
    }

    /** Writes the importance sample, with its raw log weights and its Pareto-smoothed weights that sum to 1. */
    public void writeWeighted(Sample.Weighted weighted) {
        List<String> names = Stream.concat(names().stream(), Stream.of("log_weight__", "weight__"))
                .toList();
        List<Points> columns = List.of(
                beside(weighted.points(), result.derivedWeighted()),
                Points.wrap(1, weighted.logWeights()),
                Points.wrap(1, result.smoothedWeights()));
        folder.write(WEIGHTED, out -> CsvText.write(names, columns, stage, out));
    }

    /** Returns a sentence on the names that Stan's files cannot keep, if there are any. */
    public Optional<String> stanRenames() {
        List<String> given = names();
        List<StanColumns.Column> renamed = StanColumns.of(given).stream()
                .filter(StanColumns.Column::isRenamed)
                .toList();
        if (renamed.isEmpty()) return Optional.empty();
        String examples = renamed.stream()
                .limit(RENAMES_SHOWN)
                .map(column -> Nearest.brief(given.get(column.source())) + " is " + Nearest.brief(column.name()))
                .collect(joining(", "));
        return Optional.of("In the Stan files " + examples + (renamed.size() > RENAMES_SHOWN ? ", and so on" : "")
                + ". Their readers take only plain names, and whole arrays that count from 1.");
    }

    /** Writes the files of each chain, as CmdStan does, and returns their names. Independent draws are one chain. */
    public List<String> writeStan(Target target, long seed) {
        Points draws = result.draws();
        int given = result.sample().chains();
        int chains = given < 1 || given > MOST_STAN_CHAINS || given > draws.size() ? 1 : given;
        int each = draws.size() / chains;
        List<StanColumns.Column> columns = StanColumns.of(names());
        List<String> names = Stream.concat(Stream.of("lp__"), columns.stream().map(StanColumns.Column::name))
                .toList();
        Points values = ColumnMatch.select(
                draws(), columns.stream().mapToInt(StanColumns.Column::source).toArray());
        List<String> written = new ArrayList<>();
        for (int chain = 1; chain <= chains; chain++) {
            int first = chain - 1;
            int[] rows = IntStream.range(0, each).map(i -> first + i * chains).toArray();
            double[] logDensity = new double[each];
            target.logDensity(draws.select(rows), logDensity);
            Arrays.setAll(logDensity, i -> Double.isNaN(logDensity[i]) ? Double.NEGATIVE_INFINITY : logDensity[i]);
            StanHeader header = new StanHeader(chain, each, seed, stanFile(chain));
            folder.write(stanFile(chain), out -> {
                out.write(header.comments().getBytes(UTF_8));
                CsvText.write(names, List.of(Points.wrap(1, logDensity), values.select(rows)), stage, out);
                out.write(StanHeader.FOOTER.getBytes(UTF_8));
            });
            folder.write(stanSettingsFile(chain), header.json());
            written.addAll(stanFiles(chain));
        }
        return written;
    }

    private List<String> names() {
        return Stream.concat(result.names().stream(), result.derivedNames().stream())
                .toList();
    }

    private Points draws() {
        return beside(result.draws(), result.derivedDraws());
    }

    private static Points beside(Points coordinates, Optional<Points> derived) {
        return derived.map(more -> Points.wrap(
                        coordinates.dimension() + more.dimension(),
                        DoubleStream.concat(Arrays.stream(coordinates.values()), Arrays.stream(more.values()))
                                .toArray()))
                .orElse(coordinates);
    }
}
