package org.em2c.bench.internal.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.em2c.bench.internal.rank.Summary;
import org.em2c.bench.internal.store.RunRecord;
import org.em2c.core.result.Iteration;

/**
 * The mean of a metric along the runs of one arm, gathered a run at a time. The first run sets the evaluations at which
 * it is read. A run that was scored at other ones is interpolated, and all end with their final score.
 */
final class Curve {
    private static final int MOST_POINTS = 40;

    record Point(int iteration, long evaluations, Mean score) {}

    private record Mark(int iteration, long evaluations, double score) {}

    private final String metric;
    private final Map<Mark, List<Double>> along = new LinkedHashMap<>();
    private final List<Mark> ends = new ArrayList<>();

    Curve(String metric) {
        this.metric = metric;
    }

    void add(RunRecord run) {
        Double last = run.metrics().get(metric);
        if (last == null) return;
        List<Iteration> steps = run.iterations();
        Mark end = new Mark(
                steps.isEmpty() ? 1 : steps.get(steps.size() - 1).iteration(),
                run.evaluations().total(),
                last);
        List<Mark> marks = new ArrayList<>();
        for (Iteration step : steps) {
            Double score = step.metrics().get(metric);
            if (score != null && step.iteration() < end.iteration && step.evaluations() < end.evaluations) {
                marks.add(new Mark(step.iteration(), step.evaluations(), score));
            }
        }
        if (ends.isEmpty()) Excerpts.spread(marks, MOST_POINTS).forEach(mark -> along.put(mark, new ArrayList<>()));
        marks.add(end);
        ends.add(end);
        along.forEach((mark, scores) -> scores.add(read(marks, mark.evaluations)));
    }

    /** Before a run's first score and after its last, the nearest stands in, so that every point has every seed. */
    private static double read(List<Mark> marks, long evaluations) {
        Mark before = marks.get(0);
        for (Mark after : marks) {
            if (after.evaluations >= evaluations) {
                if (after.evaluations == evaluations || after.evaluations == before.evaluations) return after.score;
                double share = (double) (evaluations - before.evaluations) / (after.evaluations - before.evaluations);
                return before.score + share * (after.score - before.score);
            }
            before = after;
        }
        return before.score;
    }

    List<Point> points() {
        long evaluations = 0;
        long iterations = 0;
        List<Double> finals = new ArrayList<>();
        for (Mark end : ends) {
            evaluations += end.evaluations;
            iterations += end.iteration;
            finals.add(end.score);
        }
        Mean last = Mean.of(Summary.of(finals));
        if (last == null) return List.of();
        Point end = new Point((int) (iterations / ends.size()), evaluations / ends.size(), last);
        List<Point> points = new ArrayList<>();
        along.forEach((mark, scores) -> {
            Mean mean = Mean.of(Summary.of(scores));
            if (mean != null && mark.evaluations < end.evaluations)
                points.add(new Point(mark.iteration, mark.evaluations, mean));
        });
        points.add(end);
        return points;
    }
}
