package org.em2c.core.internal.probe;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.space.Space;
import org.em2c.core.internal.text.Digits;

/** Finds out whether the log density, where the draws are, is an exact and smooth function of the point. */
final class Precision {
    /** So many draws are evaluated. */
    private static final int POINTS = 8;

    /** Two values that differ by less, or by less than 1e-12 of their size, differ only by the order of a sum. */
    private static final double SAME = 1e-6;

    /** Steps in the log density this large begin to show in log Z. */
    private static final double COARSE = 0.005;

    /** A float prints with nine digits at most, and a double nearly always with more. */
    private static final int FLOAT_DIGITS = 9;

    /** A third difference this large, between points that nearly coincide, is no part of a smooth density. */
    private static final double ROUGH = 1e-3;

    /** A round log density below this, to within a log prior, is more likely a sentinel than an offset. */
    private static final double SUSPECT_OFFSET = -1e10;

    /** A coordinate whose sd spans fewer doubles than this is looked at. */
    private static final double FEW_DOUBLES = 1000;

    private final Function<Points, double[]> target;
    private final Probe probe;
    private final Space space;
    private final Points draws;
    private final Points unbounded;
    private final Points points;
    private final double[] values;

    /** Evaluates a few of some equally weighted draws, which are on the unbounded scale. */
    Precision(Function<Points, double[]> target, Probe probe, Space space, Points draws) {
        this.target = target;
        this.probe = probe;
        this.space = space;
        this.draws = draws;
        int count = Math.min(POINTS, draws.size());
        unbounded = draws.select(IntStream.range(0, count)
                .map(i -> i * (draws.size() - 1) / Math.max(1, count - 1))
                .toArray());
        points = space.toUser(unbounded);
        values = target.apply(points);
    }

    /** Evaluates the same points again. */
    Optional<String> noise() {
        double[] again = target.apply(points);
        int worst = -1;
        double largest = 0;
        for (int i = 0; i < values.length; i++) {
            double gap = Math.abs(values[i] - again[i]);
            if (gap > Math.max(largest, SAME + 1e-12 * Math.abs(Math.max(values[i], again[i])))) {
                worst = i;
                largest = gap;
            }
        }
        return worst < 0
                ? Optional.empty()
                : Optional.of("The log density is noisy: the same point gave two values, " + Digits.exact(values[worst])
                        + " and " + Digits.exact(again[worst]) + " at " + Digits.point(points.point(worst))
                        + ". Log Z and the draws can be right only if the density itself, and not its logarithm, is"
                        + " unbiased. Fix the seed of any randomness in it, or tighten its solver's tolerance.");
    }

    /** Looks for values that all sit on one huge negative constant. */
    Optional<String> floor() {
        double first = values[0];
        boolean moved =
                IntStream.range(1, values.length).anyMatch(i -> !Arrays.equals(points.point(i), points.point(0)));
        boolean constant =
                moved && first <= Sentinels.HIGHEST && Arrays.stream(values).allMatch(value -> value == first);
        boolean round = first < 0.999 * SUSPECT_OFFSET && first > -1e300 && Sentinels.isRound(-first, 1e-7);
        return Double.isFinite(first) && (constant || round)
                ? Optional.of("The log density is " + (constant ? "" : "about ") + Digits.significant(first, 3)
                        + " at every draw that was checked. If that constant stands for \"impossible\", the run never"
                        + " left it and its result means nothing: return -Infinity there, and move `start` to where the"
                        + " target has mass. If it is an offset, subtract it.")
                : Optional.empty();
    }

    /** Looks for too few digits. Where they are enough for log Z, they are named only if the run is in trouble. */
    Optional<String> rounding(boolean troubled) {
        double[] distinct =
                Arrays.stream(values).filter(Double::isFinite).distinct().toArray();
        if (distinct.length < 2) return Optional.empty();
        double size = Arrays.stream(distinct).map(Math::abs).max().orElseThrow();
        boolean single =
                Arrays.stream(distinct).allMatch(value -> value == (float) value || digits(value) <= FLOAT_DIGITS);
        double step = single ? Math.ulp((float) size) : Math.ulp(size);
        if (step < COARSE && !(single && troubled && distinct.length > POINTS / 2)) return Optional.empty();
        return Optional.of("The log density "
                + (single ? "seems to be in single precision, or printed with few digits" : "has a huge offset")
                + ": near " + Digits.significant(distinct[0], 3) + " it moves in steps of "
                + Digits.significant(step, 2)
                + " or more. That can mislead a sampler's search, and log Z is no more exact than that. "
                + (single ? "Compute it in double precision and print all its digits, or subtract" : "Subtract")
                + " its constant part before it is rounded.");
    }

    private static int digits(double value) {
        return new BigDecimal(Digits.exact(value)).stripTrailingZeros().precision();
    }

    /** Looks for noise that is the same at the same point, as an adaptive solver's is, at two tiny spacings. */
    Optional<String> roughness() {
        double[] sd = Moments.of(draws).sd();
        int count = Math.min(POINTS / 2, unbounded.size());
        for (double spacing : new double[] {1e-6, 1e-9}) {
            long rough = IntStream.range(0, count)
                    .filter(i -> {
                        double[] f = probe.logDensity(IntStream.range(0, 4)
                                .mapToObj(s -> LaplaceSlice.plus(unbounded.point(i), s * spacing, sd))
                                .toArray(double[][]::new));
                        double third = Math.abs(f[3] - 3 * f[2] + 3 * f[1] - f[0]);
                        return Double.isFinite(third) && third > ROUGH + 1e-12 * Math.abs(f[0]);
                    })
                    .count();
            if (2 * rough <= count) return Optional.empty();
        }
        return Optional.of(
                "The log density is noisy: it jumps between points that differ only in their last digits, as"
                        + " the result of a solver with a loose tolerance does. That can mislead a sampler's search. Tighten the tolerance.");
    }

    /** Looks for a coordinate whose density changes much from one double to the next. */
    Optional<String> narrowness() {
        double[] sd = Moments.of(draws).sd();
        double[] at = unbounded.point(unbounded.size() / 2);
        for (int k = 0; k < sd.length; k++) {
            double step = resolution(at, k, sd[k] / FEW_DOUBLES);
            if (step == 0 || probe.left() < 3) continue;
            double[] f = probe.logDensity(moved(at, k, -2 * step), at, moved(at, k, 2 * step));
            double second = 2 * f[1] - f[0] - f[2];
            // A normal with a second difference of 1 has an sd of two such steps.
            if (Double.isFinite(second) && second > 1) {
                int j = space.userCoordinate(k);
                return Optional.of(space.names().get(j) + " varies too little, near "
                        + Digits.exact(points.get(unbounded.size() / 2, j)) + ", for double precision to resolve it."
                        + " Subtract that offset in the target, or give it tight bounds.");
            }
        }
        return Optional.empty();
    }

    /** Returns the least step of a free coordinate that moves the user's one, or 0 if that is below a given step. */
    private double resolution(double[] at, int k, double least) {
        double step = Math.max(Math.ulp(at[k]), Math.max(least, Double.MIN_NORMAL));
        if (space.isIdentity()) return step > least ? step : 0;
        int j = space.userCoordinate(k);
        double x = space.toUser(Points.of(at)).get(0, j);
        while (step < 1 && space.toUser(Points.of(moved(at, k, step / 2))).get(0, j) == x) step *= 2;
        return step > least ? step : 0;
    }

    private static double[] moved(double[] point, int k, double step) {
        double[] moved = point.clone();
        moved[k] += step;
        return moved;
    }
}
