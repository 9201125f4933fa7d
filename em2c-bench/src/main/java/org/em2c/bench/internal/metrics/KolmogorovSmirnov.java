package org.em2c.bench.internal.metrics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.em2c.api.Metric;
import org.em2c.api.MetricProvider;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.api.Truth;

/**
 * The largest Kolmogorov–Smirnov distance from the reference over a set of views of the draws: the log density, each
 * coordinate, the dependence within pairs of coordinates, and the directions in which the two samples differ most.
 */
public record KolmogorovSmirnov() implements Metric {
    public static final String ID = "ks";

    /** A plainer view is named in place of the worst if it reaches this share of its distance. */
    private static final double NEARLY_AS_BAD = 0.9;

    @Override
    public double score(Sample sample, Truth truth) {
        return measure(sample, truth).value();
    }

    @Override
    public Score measure(Sample sample, Truth truth) {
        Points draws = sample.draws();
        Stage stage = truth.stage();
        TwoSamples samples = new TwoSamples(
                draws, truth.reference().orElseThrow(), truth.target().names(), stage);
        PairDependence pairs = new PairDependence(samples, stage);
        Folds folds = new Folds(samples);

        List<Score> views = new ArrayList<>();
        double[] own = truth.logDensities(draws);
        double[] expected = truth.referenceLogDensities();
        boolean hasDensity = hasMass(own) || hasMass(expected);
        if (hasDensity) views.add(new Score(distance(own, expected), "log density"));
        views.add(samples.worstCoordinate());
        views.add(pairs.worstPair());
        if (!hasDensity) views.add(NeighbourDensity.view(folds, pairs.partners(), stage));
        views.addAll(LearnedDirections.views(folds, !hasDensity, stage));
        double largest = worst(views).value();
        return new Score(
                largest,
                views.stream()
                        .filter(view -> view.value() >= NEARLY_AS_BAD * largest)
                        .findFirst()
                        .orElseThrow()
                        .view());
    }

    @Override
    public boolean isHeadline() {
        return true;
    }

    private static boolean hasMass(double[] logDensities) {
        return Arrays.stream(logDensities).anyMatch(value -> value > Double.NEGATIVE_INFINITY);
    }

    /** Returns the first view with the largest distance, or a distance of 0 if there is none. */
    static Score worst(List<Score> views) {
        return views.stream()
                .reduce((first, second) -> second.value() > first.value() ? second : first)
                .orElse(new Score(0, ""));
    }

    /** Returns the largest gap between the distribution functions of two samples, which may hold infinities. */
    static double distance(double[] first, double[] second) {
        return distanceOfSorted(BucketSort.sorted(first), BucketSort.sorted(second));
    }

    /** Equal values are passed in one step, so ties open no gap. */
    static double distanceOfSorted(double[] first, double[] second) {
        long largest = 0;
        for (int i = 0, k = 0; i < first.length && k < second.length; ) {
            double value = Math.min(first[i], second[k]);
            while (i < first.length && !(first[i] > value)) i++;
            while (k < second.length && !(second[k] > value)) k++;
            largest = Math.max(largest, Math.abs((long) i * second.length - (long) k * first.length));
        }
        return largest / ((double) first.length * second.length);
    }

    public static final class Plugin extends MetricProvider {
        public Plugin() {
            super(
                    ID,
                    "Largest Kolmogorov-Smirnov distance from the reference, over the log density, the coordinates and their dependence.",
                    KolmogorovSmirnov.class);
        }
    }
}
