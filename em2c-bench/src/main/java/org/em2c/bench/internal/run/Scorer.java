package org.em2c.bench.internal.run;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.em2c.api.ExactDraws;
import org.em2c.api.Metric;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.api.Target;
import org.em2c.api.Truth;
import org.jspecify.annotations.Nullable;

/**
 * Scores samples of one size against one target. Its streams depend on the seed alone, so all samplers meet the same
 * reference.
 */
public final class Scorer {
    /** The floor of a sample up to this size is the mean over several exact samples. */
    private static final int SMALL_SAMPLE = 5000;

    private final @Nullable Points file;
    private final int draws;
    private final Stage stage;
    private final Ground truth;

    /** The scores that apply, by metric, and the worst view of each metric that names one. */
    public record Scores(Map<String, Double> values, Map<String, String> worstViews) {}

    /** Scores against the draws of a file if there are any, and otherwise against any exact draws of the target. */
    public Scorer(Target target, @Nullable Points file, int draws, Stage root) {
        this.file = file;
        this.draws = draws;
        stage = root.stage("scoring", 0);
        Points reference = file == null && target instanceof ExactDraws exact
                ? stage.stage("reference", 0).draw(exact, draws)
                : file;
        truth = Ground.of(target, reference, stage.stage("metric", 0));
    }

    Optional<Points> reference() {
        return truth.reference();
    }

    /** Scores a sample whose cost is unknown. */
    public Scores score(Map<String, Metric> metrics, Sample sample) {
        return score(metrics, sample, truth);
    }

    /** Scores a sample that took so many evaluations. */
    Scores score(Map<String, Metric> metrics, Sample sample, long spent) {
        return score(metrics, sample, truth.afterSpending(spent));
    }

    /**
     * Returns what exact draws score. With a reference file, two bootstrap samples of it stand in for them and for it.
     */
    public Map<String, Double> floors(Map<String, Metric> metrics) {
        Map<String, Double> floors = new LinkedHashMap<>();
        Map<String, Metric> ranking = new LinkedHashMap<>(metrics);
        ranking.values().removeIf(metric -> metric.goal() == Metric.Goal.NONE);
        int replicates = truth.reference().isEmpty() || ranking.isEmpty() ? 0 : draws <= SMALL_SAMPLE ? 4 : 1;
        for (int replicate = 0; replicate < replicates; replicate++) {
            Stage own = stage.stage("floor", replicate);
            Points exact = file == null
                    ? own.draw((ExactDraws) truth.target(), draws)
                    : file.select(bootstrap(file.size(), draws, own.random(0)));
            Truth against = file == null ? truth : truth.withRows(bootstrap(file.size(), file.size(), own.random(1)));
            score(ranking, Sample.of(exact), against)
                    .values()
                    .forEach((id, score) -> floors.merge(id, score / replicates, Double::sum));
        }
        return floors;
    }

    private static int[] bootstrap(int rows, int size, RandomStream random) {
        return IntStream.generate(() -> random.index(rows)).limit(size).toArray();
    }

    private static Scores score(Map<String, Metric> metrics, Sample sample, Truth truth) {
        Scores scores = new Scores(new LinkedHashMap<>(), new LinkedHashMap<>());
        metrics.forEach((id, metric) -> {
            Metric.Score score = metric.measure(sample, truth);
            if (!Double.isFinite(score.value())) return;
            scores.values.put(id, score.value());
            if (!score.view().isEmpty()) scores.worstViews.put(id, score.view());
        });
        return scores;
    }
}
