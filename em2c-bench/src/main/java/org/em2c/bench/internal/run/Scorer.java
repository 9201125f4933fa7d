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

    private record Ground(Target target, Optional<Points> reference, Stage stage) implements Truth {}

    /** Scores against the draws of a file if there are any, and otherwise against any exact draws of the target. */
    public Scorer(Target target, @Nullable Points file, int draws, Stage root) {
        this.file = file;
        this.draws = draws;
        stage = root.stage("scoring", 0);
        Points reference = file == null && target instanceof ExactDraws exact
                ? stage.stage("reference", 0).draw(exact, draws)
                : file;
        truth = new Ground(target, Optional.ofNullable(reference), stage.stage("metric", 0));
    }

    Optional<Points> reference() {
        return truth.reference;
    }

    /** Returns the scores that apply, by name. */
    public Map<String, Double> score(Map<String, Metric> metrics, Sample sample) {
        return score(metrics, sample, truth);
    }

    /**
     * Returns what exact draws score. With a reference file, two bootstrap samples of it stand in for them and for it.
     */
    public Map<String, Double> floors(Map<String, Metric> metrics) {
        Map<String, Double> floors = new LinkedHashMap<>();
        Map<String, Metric> ranking = new LinkedHashMap<>(metrics);
        ranking.values().removeIf(metric -> metric.goal() == Metric.Goal.NONE);
        int replicates = truth.reference.isEmpty() || ranking.isEmpty() ? 0 : draws <= SMALL_SAMPLE ? 4 : 1;
        for (int replicate = 0; replicate < replicates; replicate++) {
            Stage own = stage.stage("floor", replicate);
            Points exact =
                    file == null ? own.draw((ExactDraws) truth.target, draws) : bootstrap(file, draws, own.random(0));
            Truth against = file == null
                    ? truth
                    : new Ground(truth.target, Optional.of(bootstrap(file, file.size(), own.random(1))), truth.stage);
            score(ranking, Sample.of(exact), against)
                    .forEach((id, score) -> floors.merge(id, score / replicates, Double::sum));
        }
        return floors;
    }

    private static Points bootstrap(Points points, int size, RandomStream random) {
        return points.select(IntStream.generate(() -> random.index(points.size()))
                .limit(size)
                .toArray());
    }

    private static Map<String, Double> score(Map<String, Metric> metrics, Sample sample, Truth truth) {
        Map<String, Double> scores = new LinkedHashMap<>();
        metrics.forEach((id, metric) -> scores.put(id, metric.score(sample, truth)));
        scores.values().removeIf(score -> !Double.isFinite(score));
        return scores;
    }
}
