package org.em2c.bench.internal.run;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.em2c.api.Metric;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.bench.internal.metrics.RHat;
import org.em2c.bench.internal.store.Sketch;
import org.em2c.bench.internal.store.Sketches;
import org.em2c.core.internal.run.Job;
import org.em2c.core.internal.run.Observer;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.result.Result;
import org.em2c.core.toolkit.Weights;

/** Scores one run: along the way, as its observer, and at the end. */
final class Scoring implements Observer {
    private static final int FRAME_POINTS = 400;
    private static final int SKETCH_POINTS = 1000;
    private static final int SKETCH_NUMBERS = 60_000;
    private static final int SKETCH_COORDINATES = 1000;

    private final Setup setup;
    private final Job job;
    private final Scorer scorer;
    private final List<Sketches.Snapshot> frames = new ArrayList<>();

    Scoring(Setup setup, Job job, Stage root) {
        this.setup = setup;
        this.job = job;
        scorer = new Scorer(job.target(), setup.reference(), job.plan().draws(), root);
        if (setup.spec().curvePoints() > 0) {
            frames.add(frame(0, 0, job.drawStart(root.stage("start", 0), FRAME_POINTS)));
        }
    }

    @Override
    public Map<String, Double> iteration(int iteration, int left, long before, long spent, Supplier<Points> draws) {
        double marks = (double) setup.spec().curvePoints() / job.expectedCost();
        boolean marked = marks > 0
                && (iteration == 1
                        || (before < job.expectedCost() && Math.floor(spent * marks) > Math.floor(before * marks)));
        Map<String, Metric> due = new LinkedHashMap<>();
        setup.metrics().forEach((id, metric) -> {
            boolean ranks = id.equals(setup.metrics().keySet().iterator().next());
            if ((marked && ranks) || (left > 0 && left < metric.lastIterations())) due.put(id, metric);
        });
        if (!marked && due.isEmpty()) return Map.of();
        Points points = draws.get();
        if (points.size() < 2 || !Double.isFinite(Weights.sum(points.values()))) return Map.of();
        if (marked) frames.add(frame(iteration, spent, points));
        return scorer.score(due, Sample.of(points)).values();
    }

    /** Returns the final scores. A metric that asks for it is averaged with the iterations before the last. */
    Scorer.Scores metrics(Result result) {
        Scorer.Scores scores = scorer.score(
                setup.metrics(), result.sample(), result.evaluations().total());
        if (result.proposal().isEmpty() || result.iterations().isEmpty()) return scores;
        int last = result.iterations().get(result.iterations().size() - 1).iteration();
        scores.values().replaceAll((id, score) -> {
            int first = last - requireNonNull(setup.metrics().get(id)).lastIterations();
            return DoubleStream.concat(
                            DoubleStream.of(score),
                            result.iterations().stream()
                                    .filter(step -> step.iteration() > first
                                            && step.iteration() < last
                                            && step.metrics().containsKey(id))
                                    .mapToDouble(step ->
                                            requireNonNull(step.metrics().get(id))))
                    .average()
                    .orElseThrow();
        });
        return scores;
    }

    /** Returns what the scores warn of. Chains are held to R-hat even if it is not among the metrics. */
    List<String> warnings(Result result, Scorer.Scores scores) {
        Map<String, Metric> metrics = new LinkedHashMap<>(setup.metrics());
        Map<String, Double> values = new LinkedHashMap<>(scores.values());
        if (metrics.values().stream().noneMatch(RHat.class::isInstance)) {
            Map<String, Metric> unasked = Map.of("", new RHat());
            metrics.putAll(unasked);
            values.putAll(scorer.score(unasked, result.sample()).values());
        }
        return values.entrySet().stream()
                .flatMap(score -> requireNonNull(metrics.get(score.getKey())).warning(score.getValue()).stream())
                .toList();
    }

    Map<String, Double> floors() {
        return scorer.floors(setup.metrics());
    }

    Sketches sketches(Points draws) {
        int points = (int) clamp((double) SKETCH_NUMBERS / draws.dimension(), 100, SKETCH_POINTS);
        return new Sketches(
                Json.FORMAT_VERSION,
                Sketch.of(draws, points, SKETCH_COORDINATES),
                scorer.reference()
                        .map(reference -> Sketch.of(reference, points, SKETCH_COORDINATES))
                        .orElse(null),
                frames);
    }

    private static Sketches.Snapshot frame(int iteration, long spent, Points points) {
        return new Sketches.Snapshot(iteration, spent, Sketch.of(points, FRAME_POINTS, 2));
    }
}
