package org.em2c.bench.internal.targets.reference;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.log1p;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import org.em2c.api.RandomStream;
import org.em2c.core.toolkit.Weights;

/**
 * A smooth density on the line, tabulated on an even grid that it finds for itself: the grid covers every peak that
 * matters, and is refined until the integral stands still.
 */
public final class GridDistribution {
    /** The spacing of the scan for peaks. It suits the logarithm of a scale, whose peaks lie further apart. */
    private static final double SCAN_SPACING = 0.5;

    /** The grid ends where the log density is this far below its highest. Less saves nodes, and loses mass. */
    private static final double DEPTH = 30;

    /** The mean second difference of the log density on a grid that is fine enough: ten nodes to a normal's sd. */
    private static final double SECOND_DIFFERENCE = 0.01;

    private static final double LOG_INTEGRAL_TOLERANCE = 1e-6;
    private static final int FEWEST_CELLS = 64;
    private static final int MOST_CELLS = 1 << 14;

    /** Steps of the searches for a peak and for an end, which leave a millionth of the scan's spacing or less. */
    private static final int SEARCH_STEPS = 36;

    private final double from;
    private final double spacing;
    private final double[] logs;
    private final double[] cumulative;

    private GridDistribution(double from, double spacing, double[] logs) {
        this.from = from;
        this.spacing = spacing;
        this.logs = logs;
        double[] weights = Weights.normalised(logs, 1);
        cumulative = new double[logs.length - 1];
        double total = 0;
        for (int cell = 0; cell < cumulative.length; cell++) {
            double rise = logs[cell + 1] - logs[cell];
            total += Math.abs(rise) < 1e-6 ? weights[cell] : (weights[cell + 1] - weights[cell]) / rise;
            cumulative[cell] = total;
        }
    }

    /**
     * Tabulates a log density that need not be normalised. Returns nothing if it has mass at either limit, is NaN
     * somewhere, or is not resolved by the finest grid.
     */
    public static Optional<GridDistribution> of(DoubleUnaryOperator logDensity, double lowest, double highest) {
        NavigableMap<Double, Double> scan = scan(logDensity, lowest, highest);
        double level = Collections.max(scan.values()) - DEPTH;
        if (!Double.isFinite(level)) return Optional.empty();
        List<Double> high = scan.entrySet().stream()
                .filter(entry -> entry.getValue() >= level)
                .map(Map.Entry::getKey)
                .toList();
        Double before = scan.lowerKey(high.get(0));
        Double after = scan.higherKey(high.get(high.size() - 1));
        if (before == null || after == null) return Optional.empty();
        return refined(
                logDensity,
                crossing(logDensity, level, high.get(0), before),
                crossing(logDensity, level, high.get(high.size() - 1), after));
    }

    /** Returns the logarithm of the integral, by the trapezoidal rule. */
    public double logIntegral() {
        return Weights.logSumExp(logs) + log(spacing);
    }

    /** Returns a draw from the density whose logarithm is linear between the nodes. */
    public double draw(RandomStream random) {
        int found = Arrays.binarySearch(cumulative, random.uniform() * cumulative[cumulative.length - 1]);
        int cell = found < 0 ? -found - 1 : found;
        double rise = logs[cell + 1] - logs[cell];
        double u = random.uniform();
        return from + spacing * (cell + (rise == 0 ? u : log1p(u * StrictMath.expm1(rise)) / rise));
    }

    /** Returns the values at even steps, and at the top of every peak among them, however narrow that is. */
    private static NavigableMap<Double, Double> scan(DoubleUnaryOperator f, double lowest, double highest) {
        double[] values = new double[(int) ((highest - lowest) / SCAN_SPACING) + 1];
        Arrays.setAll(values, i -> f.applyAsDouble(lowest + i * SCAN_SPACING));
        NavigableMap<Double, Double> scan = new TreeMap<>();
        for (int i = 0; i < values.length; i++) {
            double x = lowest + i * SCAN_SPACING;
            scan.put(x, values[i]);
            if (i > 0 && i < values.length - 1 && values[i] > values[i - 1] && values[i] >= values[i + 1]) {
                double top = peak(f, x - SCAN_SPACING, x + SCAN_SPACING);
                scan.put(top, f.applyAsDouble(top));
            }
        }
        return scan;
    }

    /** Ternary search for the highest point between two others. */
    private static double peak(DoubleUnaryOperator f, double from, double to) {
        double low = from;
        double high = to;
        for (int step = 0; step < SEARCH_STEPS; step++) {
            double third = (high - low) / 3;
            if (f.applyAsDouble(low + third) < f.applyAsDouble(high - third)) low += third;
            else high -= third;
        }
        return (low + high) / 2;
    }

    /** Bisection for where a function falls to a level, between a point above it and one below. */
    private static double crossing(DoubleUnaryOperator f, double level, double above, double below) {
        double inside = above;
        double outside = below;
        for (int step = 0; step < SEARCH_STEPS; step++) {
            double middle = (inside + outside) / 2;
            if (f.applyAsDouble(middle) >= level) inside = middle;
            else outside = middle;
        }
        return outside;
    }

    private static Optional<GridDistribution> refined(DoubleUnaryOperator f, double from, double to) {
        double[] coarse = new double[0];
        for (int cells = FEWEST_CELLS; cells <= MOST_CELLS; cells *= 2) {
            double spacing = (to - from) / cells;
            double[] logs = new double[cells + 1];
            for (int i = 0; i <= cells; i++)
                logs[i] = i % 2 == 0 && coarse.length > 0 ? coarse[i / 2] : f.applyAsDouble(from + i * spacing);
            if (!Arrays.stream(logs).allMatch(Double::isFinite)) break;
            double change = Weights.logSumExp(logs) - Weights.logSumExp(coarse) - log(2);
            if (Math.abs(change) < LOG_INTEGRAL_TOLERANCE && meanSecondDifference(logs) < SECOND_DIFFERENCE)
                return Optional.of(new GridDistribution(from, spacing, logs));
            coarse = logs;
        }
        return Optional.empty();
    }

    private static double meanSecondDifference(double[] logs) {
        double[] weights = Weights.normalised(logs, 1);
        double total = 0;
        for (int i = 1; i < logs.length - 1; i++)
            total += weights[i] * Math.abs(logs[i + 1] - 2 * logs[i] + logs[i - 1]);
        return total;
    }
}
