package org.em2c.bench.internal.report;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.bench.internal.csv.Table;
import org.em2c.bench.internal.run.DrawFiles;
import org.em2c.bench.internal.run.Outcome;
import org.em2c.bench.internal.store.OutputFolder;
import org.em2c.bench.internal.store.RunRecord;
import org.em2c.bench.internal.store.Sealed;
import org.em2c.bench.internal.store.Sketch;
import org.em2c.bench.internal.store.Sketches;
import org.em2c.bench.internal.table.EstimateTables;
import org.em2c.bench.internal.table.RunSummary;
import org.em2c.bench.internal.table.TextTable;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.result.Estimates;
import org.em2c.core.result.Evaluations;
import org.jspecify.annotations.Nullable;

/** The report of a single run. */
public final class RunReport {
    /** The file that keeps what the report needs beyond the run's record. */
    public static final String SKETCHES = "sketches.json";

    private static final int MOST_NUMBERS = 120_000;
    private static final int MOST_COORDINATES = 1000;
    private static final int MOST_FRAMES = 24;

    /**
     * @param digest that of the run, which ties this file to its record
     * @param marginals null in a file that release 1.0.0 wrote
     */
    private record Stored(
            int formatVersion,
            String digest,
            String command,
            Sketches sketches,
            @Nullable List<MarginalView> marginals) {}

    private record Figure(String name, String value, String remark) {}

    private record Data(
            String title,
            String summary,
            @Nullable String command,
            List<String> warnings,
            List<Figure> estimates,
            SavedTable coordinates,
            @Nullable SavedTable modes,
            List<MarginalView> marginals,
            List<String> names,
            int dimension,
            @Nullable Sketches sketches,
            @Nullable String metric,
            @Nullable Double floor,
            List<Curve.Point> curve,
            List<Trace> traces,
            TextTable statistics,
            String spec,
            TextTable provenance) {}

    private RunReport() {}

    /** Writes {@link Page#FILE} and {@link #SKETCHES} for a run that succeeded. */
    public static void write(Outcome outcome, String command, OutputFolder folder) {
        Sketches given = requireNonNull(outcome.sketches());
        Sketches sketches = new Sketches(
                Json.FORMAT_VERSION,
                sketch(requireNonNull(outcome.result()).draws()),
                given.reference(),
                Excerpts.spread(given.frames(), MOST_FRAMES));
        List<MarginalView> marginals = MarginalView.of(requireNonNull(outcome.result()));
        folder.write(
                SKETCHES,
                Json.compact(Sealed.seal(
                        new Stored(Json.FORMAT_VERSION, outcome.record().digest(), command, sketches, marginals))));
        draw(outcome.record(), command, sketches, marginals, folder);
    }

    /**
     * Writes {@link Page#FILE} from a run's record and its stored sketches, or failing them its samples.
     *
     * @param note is told of each file that cannot be used
     */
    public static void redraw(RunRecord run, OutputFolder folder, Consumer<String> note) {
        Optional<Stored> stored = read(folder.resolve(SKETCHES), file -> Sealed.read(file, Stored.class), note)
                .filter(found -> found.digest.equals(run.digest()));
        Optional<Sketches> sketches = stored.map(Stored::sketches)
                .or(() -> read(
                        folder.resolve(DrawFiles.SAMPLES),
                        file -> new Sketches(
                                Json.FORMAT_VERSION, sketch(Table.read(file).columns(run.names())), null, List.of()),
                        note));
        draw(
                run,
                stored.map(Stored::command).orElse(null),
                sketches.orElse(null),
                stored.map(Stored::marginals).orElse(List.of()),
                folder);
    }

    private static <T> Optional<T> read(Path file, Function<Path, T> reader, Consumer<String> note) {
        try {
            return Files.exists(file) ? Optional.of(reader.apply(file)) : Optional.empty();
        } catch (InvalidInputException e) {
            note.accept("The report does without " + file.getFileName() + ". " + e.getMessage());
            return Optional.empty();
        }
    }

    private static Sketch sketch(Points draws) {
        return Sketch.of(
                draws, Math.min(5000, MOST_NUMBERS / Math.min(draws.dimension(), MOST_COORDINATES)), MOST_COORDINATES);
    }

    private static void draw(
            RunRecord run,
            @Nullable String command,
            @Nullable Sketches sketches,
            List<MarginalView> marginals,
            OutputFolder folder) {
        Estimates estimates = requireNonNull(run.estimates());
        String metric = run.metrics().keySet().stream().findFirst().orElse("");
        Curve curve = new Curve(metric);
        curve.add(run);
        Provenances provenances = new Provenances();
        provenances.add(run.provenance());
        provenances.note("digest of the draws", run.digest());
        String title = run.spec().at("/sampler/type").asText() + " on "
                + run.spec().at("/target/type").asText();
        String summary = "Dimension " + Digits.count(run.names().size()) + ", seed "
                + run.spec().path("seed") + ", "
                + Digits.count(run.spec().path("draws").asLong()) + " draws, " + Digits.significant(run.seconds(), 2)
                + " seconds";
        Page.write(
                folder,
                new Data(
                        title,
                        summary,
                        command,
                        run.warnings(),
                        estimates(run, estimates),
                        SavedTable.of(EstimateTables.coordinates(run.names(), estimates, MOST_COORDINATES)),
                        EstimateTables.modes(run.names(), estimates, MOST_COORDINATES)
                                .map(SavedTable::of)
                                .orElse(null),
                        marginals,
                        Excerpts.first(run.names(), MOST_COORDINATES),
                        run.names().size(),
                        sketches,
                        metric,
                        run.floors().get(metric),
                        curve.points(),
                        Trace.of(run, 500),
                        statistics(run),
                        Excerpts.text(Json.pretty(run.spec()), 100_000),
                        provenances.table()),
                List.of("corner.js", "run.js"));
    }

    private static List<Figure> estimates(RunRecord run, Estimates estimates) {
        List<Figure> figures = new ArrayList<>();
        if (estimates.logZ() != null) {
            figures.add(new Figure(
                    "log Z",
                    EstimateTables.withError(
                            estimates.logZ(), Objects.requireNonNullElse(estimates.logZError(), Double.NaN)),
                    estimates.logZError() == null ? "with no standard error" : "with its standard error"));
        }
        if (estimates.ess() != null)
            figures.add(new Figure("ESS", Digits.count(Math.round(estimates.ess())), "effective size, by the weights"));
        if (estimates.paretoK() != null)
            figures.add(new Figure(
                    "Pareto k-hat",
                    Digits.significant(estimates.paretoK(), 2),
                    "unreliable above 0.7, or less in a small sample"));
        Evaluations spent = run.evaluations();
        figures.add(new Figure(
                "evaluations", Digits.count(spent.total()), Digits.count(spent.gradient()) + " of them gradients"));
        run.metrics()
                .forEach((id, score) -> figures.add(new Figure(
                        id,
                        Digits.significant(score, 3),
                        RunSummary.remark(run, id).orElse(""))));
        return figures;
    }

    private static TextTable statistics(RunRecord run) {
        List<List<String>> rows = new ArrayList<>();
        run.statistics().forEach((name, value) -> rows.add(List.of(name, Digits.statistic(value))));
        return new TextTable("", List.of("statistic", "value"), List.of(false, true), rows, List.of());
    }
}
