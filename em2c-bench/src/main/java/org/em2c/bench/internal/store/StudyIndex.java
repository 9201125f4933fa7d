package org.em2c.bench.internal.store;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Metric;
import org.em2c.core.result.Estimates;
import org.jspecify.annotations.Nullable;

/**
 * A finished study, as {@code index.json} holds it: enough to rank, to judge published figures, and to run it all
 * again.
 *
 * @param command the shell command that made it
 */
public record StudyIndex(int formatVersion, String title, String command, List<Arm> arms) {
    public static final String FILE = "index.json";

    /**
     * One sampler on one target at one budget.
     *
     * @param reading the label of the study file that it came from, which is empty for most
     * @param spec the resolved spec, without a seed
     * @param goals the metrics in order, the ranking one first
     * @param tuning how the settings of the spec were chosen, if a search chose them
     */
    public record Arm(
            String reading,
            String target,
            String sampler,
            @Nullable Long budget,
            int dimension,
            JsonNode spec,
            Map<String, Metric.Goal> goals,
            List<Published> published,
            List<Row> rows,
            @Nullable TuningRecord tuning) {
        /** Makes an arm that was not tuned. */
        public Arm(
                String reading,
                String target,
                String sampler,
                @Nullable Long budget,
                int dimension,
                JsonNode spec,
                Map<String, Metric.Goal> goals,
                List<Published> published,
                List<Row> rows) {
            this(reading, target, sampler, budget, dimension, spec, goals, published, rows, null);
        }

        public Arm withRows(List<Row> others) {
            return new Arm(reading, target, sampler, budget, dimension, spec, goals, published, others, tuning);
        }

        /** Returns, for example, "gm4 / em2c (printed)". */
        public String name() {
            return target + " / " + sampler + (budget == null ? "" : " at " + budget)
                    + (reading.isEmpty() ? "" : " (" + reading + ")");
        }

        /** Returns a metric of each run that has it, by seed. */
        public Map<Long, Double> scores(String metric) {
            return bySeed(row -> row.metrics.get(metric));
        }

        /** Returns the noise floor of a metric for each run that has one, by seed. */
        public Map<Long, Double> floors(String metric) {
            return bySeed(row -> row.floors.get(metric));
        }

        private Map<Long, Double> bySeed(Function<Row, @Nullable Double> value) {
            Map<Long, Double> values = new TreeMap<>();
            for (Row row : rows) {
                Double found = value.apply(row);
                if (found != null) values.put(row.seed, found);
            }
            return values;
        }
    }

    /** One run. Its whole record is stored under its key. */
    public record Row(
            long seed,
            String key,
            String status,
            long evaluations,
            long nominal,
            double seconds,
            String digest,
            Map<String, Double> metrics,
            Map<String, Double> floors,
            @Nullable Double logZ,
            @Nullable Double logZError,
            List<String> warnings,
            @Nullable Map<String, String> worstViews) {
        /** Makes a row whose metrics name no views. */
        public Row(
                long seed,
                String key,
                String status,
                long evaluations,
                long nominal,
                double seconds,
                String digest,
                Map<String, Double> metrics,
                Map<String, Double> floors,
                @Nullable Double logZ,
                @Nullable Double logZError,
                List<String> warnings) {
            this(
                    seed,
                    key,
                    status,
                    evaluations,
                    nominal,
                    seconds,
                    digest,
                    metrics,
                    floors,
                    logZ,
                    logZError,
                    warnings,
                    null);
        }

        public static Row of(RunRecord run) {
            Estimates estimates = run.estimates();
            return new Row(
                    run.spec().path("seed").asLong(),
                    run.provenance().key(),
                    run.status(),
                    run.evaluations().total(),
                    run.evaluations().nominal(),
                    run.seconds(),
                    run.digest(),
                    run.metrics(),
                    run.floors(),
                    estimates == null ? null : estimates.logZ(),
                    estimates == null ? null : estimates.logZError(),
                    run.warnings(),
                    run.worstViews());
        }

        /** Returns the view of the draws that scored worst on a metric, if the metric names one. */
        public Optional<String> worstView(String metric) {
            return Optional.ofNullable(worstViews).map(views -> views.get(metric));
        }

        public boolean succeeded() {
            return status.equals(RunRecord.OK);
        }
    }

    /**
     * A published figure.
     *
     * @param columns its row of the file, as it was written
     */
    public record Published(
            long line,
            Map<String, String> columns,
            String metric,
            double mean,
            @Nullable Double sd,
            @Nullable Integer runs) {
        public String table() {
            return columns.getOrDefault("table", "");
        }
    }

    /**
     * Returns the file of the study or the run that last finished in a folder.
     *
     * @throws InvalidInputException if there is none
     */
    public static Path latestIn(Path folder) {
        return Stream.of(FILE, RunRecord.FILE)
                .map(folder::resolve)
                .filter(Files::isRegularFile)
                .max(Comparator.comparingLong(file -> file.toFile().lastModified()))
                .orElseThrow(() -> new InvalidInputException(folder + " has neither " + FILE + " nor " + RunRecord.FILE
                        + ". Name the --out folder of a run or study that has finished"));
    }
}
