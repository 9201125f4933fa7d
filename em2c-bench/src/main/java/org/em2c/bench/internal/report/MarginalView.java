package org.em2c.bench.internal.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.em2c.api.Points;
import org.em2c.core.result.Estimates;
import org.em2c.core.result.Result;
import org.jspecify.annotations.Nullable;

/**
 * What a report shows of one coordinate or derived quantity.
 *
 * @param turn where a periodic coordinate's axis lies, so that its bulk is not split at its bounds
 */
record MarginalView(
        String name, Histogram histogram, @Nullable Turn turn) {
    /** The report has the weighted histograms of so many coordinates, and of so many derived quantities. */
    private static final int MOST = 200;

    /** One turn of a circle. */
    record Turn(double middle, double period) {
        double unrolled(double x) {
            return x - period * Math.rint((x - middle) / period);
        }
    }

    static List<MarginalView> of(Result result) {
        double[] weights = result.smoothedWeights();
        List<MarginalView> views = new ArrayList<>();
        for (int j = 0; j < Math.min(MOST, result.names().size()); j++) {
            Turn turn = turn(result.estimates(), j);
            double[] values = result.weightedPoints().coordinate(j);
            if (turn != null) Arrays.setAll(values, i -> turn.unrolled(values[i]));
            views.add(new MarginalView(result.names().get(j), Histogram.of(values, weights), turn));
        }
        for (int k = 0; k < Math.min(MOST, result.derivedNames().size()); k++) {
            Points derived = result.derivedWeighted().orElseThrow();
            views.add(
                    new MarginalView(result.derivedNames().get(k), Histogram.of(derived.coordinate(k), weights), null));
        }
        return views;
    }

    /** Centres the turn on the 90% interval, and keeps the median within the bounds. */
    private static @Nullable Turn turn(Estimates estimates, int j) {
        double[] periods = estimates.period();
        if (periods == null || periods[j] == 0) return null;
        double median = requireNonNull(estimates.median())[j];
        double below = median - requireNonNull(estimates.q5())[j];
        double above = requireNonNull(estimates.q95())[j] - median;
        below += below < 0 ? periods[j] : 0;
        above += above < 0 ? periods[j] : 0;
        return new Turn(median + (above - below) / 2, periods[j]);
    }
}
