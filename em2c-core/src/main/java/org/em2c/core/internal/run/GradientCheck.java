package org.em2c.core.internal.run;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.em2c.api.Differentiable;
import org.em2c.api.Points;
import org.em2c.core.internal.probe.Sentinels;
import org.em2c.core.internal.space.Space;
import org.em2c.core.internal.text.Digits;

/** Compares a target's gradient with finite differences of its density. Its evaluations are not metered. */
public final class GradientCheck {
    private static final int MOST_COORDINATES = 1000;
    private static final double TOLERANCE = 1e-3;

    /** Spacings to try, relative to a coordinate's size. One that agrees is enough, so kinks and odd scales pass. */
    private static final double[] SPACINGS = {1e-5, 1e-7, 1e-3, 1e-9, 1e-12};

    /** From this size on, a float moves in steps of about 1e-5 or more. */
    private static final double COARSE_FLOAT = 100;

    private GradientCheck() {}

    /**
     * Returns what is wrong with the gradient, if one coordinate is wrong at more than half of the points that have
     * mass. The points are in the target's own coordinates.
     */
    public static Optional<String> problem(Differentiable target, Points points) {
        double[] logDensity = new double[points.size()];
        Points gradient = new Points(points.dimension(), points.size());
        target.logDensityAndGradient(points.copy(), logDensity, gradient);
        int[] alive = IntStream.range(0, points.size())
                .filter(i -> Double.isFinite(logDensity[i])
                        && !Sentinels.withoutSurvey().includes(logDensity[i]))
                .toArray();
        if (alive.length == 0) return Optional.empty();
        Points at = points.select(alive);
        Points slopes = gradient.select(alive);
        Space space = Space.of(target);
        for (int k = 0; k < space.dimension(); k += 1 + space.dimension() / (MOST_COORDINATES + 1)) {
            int j = space.userCoordinate(k);
            // On a simplex, a coordinate can move only against another, so the difference of their slopes is what
            // counts.
            int last = space.balancing(j);
            double[] along = slopes.coordinate(j);
            for (int i = 0; last >= 0 && i < along.length; i++) along[i] -= slopes.get(i, last);
            Optional<String> problem = problem(target, space, at, along, j);
            if (problem.isPresent()) return problem;
        }
        return Optional.empty();
    }

    private static Optional<String> problem(Differentiable target, Space space, Points at, double[] slopes, int j) {
        int size = at.size();
        int last = space.balancing(j);
        boolean[] agrees = new boolean[size];
        double[] shown = new double[size];
        int agreeing = 0;
        for (int s = 0; s < SPACINGS.length && 2 * agreeing < size; s++) {
            Points pairs = Points.concat(List.of(at, at));
            double[] width = new double[size];
            for (int i = 0; i < size; i++) {
                double x = at.get(i, j);
                double room = space.room(at.point(i), j);
                double h = SPACINGS[s] * Math.min(room, s < 3 ? Math.max(1, Math.abs(x)) : Math.abs(x));
                pairs.set(i, j, x + h);
                pairs.set(size + i, j, x - h);
                width[i] = (x + h) - (x - h);
                if (last >= 0) {
                    pairs.set(i, last, at.get(i, last) - h);
                    pairs.set(size + i, last, at.get(i, last) + h);
                }
            }
            double[] values = new double[2 * size];
            target.logDensity(pairs, values);
            for (int i = 0; i < size; i++) {
                double difference = (values[i] - values[size + i]) / width[i];
                double rounding = 1e-14 * (Math.abs(values[i]) + 1) / width[i];
                // Fine spacings may confirm a slope, but their rounding error excuses none. Nor does a cliff count
                // against it.
                boolean excused =
                        s == 0 && (!Double.isFinite(difference) || Math.abs(difference - slopes[i]) <= rounding);
                if (!agrees[i]
                        && !Double.isNaN(slopes[i])
                        && (excused || Math.abs(difference - slopes[i]) <= TOLERANCE * Math.abs(slopes[i]))) {
                    agrees[i] = true;
                    agreeing++;
                }
                shown[i] = s == 0 ? difference : shown[i];
            }
        }
        if (2 * agreeing >= size) return Optional.empty();
        int i = IntStream.range(0, size)
                .filter(index -> !agrees[index])
                .findFirst()
                .orElseThrow();
        double[] twice = new double[2];
        target.logDensity(at.select(new int[] {i, i}), twice);
        // Differences of a density that is noisy or coarsely rounded can judge no gradient. The run warns of both.
        if (!Double.isNaN(slopes[i]) && (twice[0] != twice[1] || isCoarse(twice[0]))) return Optional.empty();
        return Optional.of("the gradient " + (Double.isNaN(slopes[i]) ? "is NaN" : "disagrees with the density")
                + " in coordinate " + (j + 1) + " (" + target.names().get(j) + ")"
                + (last < 0 ? "" : ", less that in " + target.names().get(last)) + ": at " + Digits.point(at.point(i))
                + " it is " + Digits.significant(slopes[i], 6) + ", and finite differences give "
                + Digits.significant(shown[i], 6));
    }

    /** Returns whether a value is a float so large that its last digit hides a slope at every spacing. */
    private static boolean isCoarse(double value) {
        return value == (float) value && Math.abs(value) > COARSE_FLOAT;
    }
}
