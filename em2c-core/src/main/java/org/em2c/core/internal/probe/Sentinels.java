package org.em2c.core.internal.probe;

import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Recognises a huge negative constant that a target returns for "impossible". Size alone does not tell, since a narrow
 * normal is truly that low far from its mean. The answer for a value never depends on when it is asked.
 */
public final class Sentinels {
    /** No value above this is taken for one. */
    static final double HIGHEST = -1e4;

    /** From here on a round number is one for certain: no density with such an offset has any digits left. */
    private static final double CERTAIN = 1e15;

    /** From here on any number is, which covers the largest double and its halves. */
    private static final double LARGEST = 1e300;

    /** So many of the survey's values must be equal. Two may be by chance, in single precision. */
    private static final int TIES = 3;

    /** Another value within this share of a repeated one shows that the repeats come from rounding. */
    private static final double NEARBY = 1e-4;

    private static final double[] POWERS_OF_TEN = IntStream.rangeClosed(0, 300)
            .mapToDouble(exponent -> Double.parseDouble("1e" + exponent))
            .toArray();

    private final Supplier<double[]> survey;
    private volatile double @Nullable [] repeated;

    /** Takes a way to get the log density at some fixed points. It is used at most once, and by most runs never. */
    public Sentinels(Supplier<double[]> survey) {
        this.survey = survey;
    }

    /** Returns one that knows round numbers only. */
    public static Sentinels withoutSurvey() {
        return new Sentinels(() -> new double[0]);
    }

    public boolean includes(double logDensity) {
        if (!(logDensity <= HIGHEST) || logDensity != Math.rint(logDensity) || Double.isInfinite(logDensity))
            return false;
        double size = -logDensity;
        return size >= LARGEST
                || (size >= CERTAIN && isRound(size, 1e-15))
                || Arrays.binarySearch(repeated(), logDensity) >= 0;
    }

    /** Returns whether a number from 100 to 1e300 has three significant digits, to a relative tolerance. */
    static boolean isRound(double size, double tolerance) {
        int found = Arrays.binarySearch(POWERS_OF_TEN, size);
        if (found >= 0) return true;
        double digits = size / POWERS_OF_TEN[-found - 4];
        return Math.abs(digits - Math.rint(digits)) <= tolerance * digits;
    }

    private double[] repeated() {
        double[] known = repeated;
        if (known != null) return known;
        synchronized (this) {
            if (repeated == null) {
                double[] values = survey.get();
                repeated = Arrays.stream(values)
                        .filter(value -> isRepeated(value, values))
                        .sorted()
                        .toArray();
            }
            return repeated;
        }
    }

    private static boolean isRepeated(double value, double[] values) {
        return Arrays.stream(values).filter(other -> other == value).count() >= TIES
                && Arrays.stream(values)
                        .noneMatch(other -> other != value && Math.abs(other - value) < -NEARBY * value);
    }
}
