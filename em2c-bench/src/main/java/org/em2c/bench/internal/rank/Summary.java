package org.em2c.bench.internal.rank;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Collection;
import java.util.Map;
import org.apache.commons.statistics.distribution.TDistribution;

/** The size, mean and standard deviation of some scores. What too few scores cannot give is NaN. */
public record Summary(int count, double mean, double sd) {
    public static Summary of(Collection<Double> values) {
        double mean = values.stream().mapToDouble(value -> value).average().orElse(Double.NaN);
        double squares =
                values.stream().mapToDouble(value -> square(value - mean)).sum();
        return new Summary(
                values.size(), mean, values.size() < 2 ? Double.NaN : Math.sqrt(squares / (values.size() - 1)));
    }

    /** Returns the summary of the differences at the seeds that both have. */
    public static Summary ofDifferences(Map<Long, Double> first, Map<Long, Double> second) {
        return of(first.entrySet().stream()
                .filter(entry -> second.containsKey(entry.getKey()))
                .map(entry -> entry.getValue() - requireNonNull(second.get(entry.getKey())))
                .toList());
    }

    /** Returns half the width of the 95% t interval of the mean. */
    public double halfWidth() {
        return count < 2 ? Double.NaN : quantile(count - 1) * sd / Math.sqrt(count);
    }

    /** Returns the two-sided p-value of the t test that the mean is zero. One score proves nothing. */
    public double pValue() {
        if (count < 2 || mean == 0) return 1;
        return sd == 0
                ? 0
                : 2 * TDistribution.of(count - 1).survivalProbability(Math.abs(mean) / sd * Math.sqrt(count));
    }

    /**
     * Returns half the width of the 95% Welch interval of the difference of two means, or 0 if neither has a deviation.
     */
    public double welchHalfWidth(Summary other) {
        Welch welch = Welch.of(this, other);
        return welch.error > 0 ? quantile(welch.freedom) * welch.error : 0;
    }

    /** Returns the two-sided p-value of Welch's test that two means are equal. */
    public double welchPValue(Summary other) {
        Welch welch = Welch.of(this, other);
        if (mean == other.mean || Double.isNaN(welch.error)) return 1;
        return welch.error == 0
                ? 0
                : 2 * TDistribution.of(welch.freedom).survivalProbability(Math.abs(mean - other.mean) / welch.error);
    }

    /** The standard error of a difference, and its degrees of freedom. A side with no deviation borrows the other's. */
    private record Welch(double error, double freedom) {
        static Welch of(Summary a, Summary b) {
            if (Double.isNaN(a.sd) || Double.isNaN(b.sd)) {
                Summary known = Double.isNaN(a.sd) ? b : a;
                return new Welch(known.sd * Math.sqrt(1.0 / a.count + 1.0 / b.count), Math.max(1, known.count - 1));
            }
            double first = square(a.sd) / a.count;
            double second = square(b.sd) / b.count;
            return new Welch(
                    Math.sqrt(first + second),
                    square(first + second)
                            / (square(first) / Math.max(1, a.count - 1) + square(second) / Math.max(1, b.count - 1)));
        }
    }

    private static double quantile(double degreesOfFreedom) {
        return TDistribution.of(degreesOfFreedom).inverseSurvivalProbability(0.025);
    }
}
