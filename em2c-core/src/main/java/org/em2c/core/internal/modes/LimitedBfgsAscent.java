package org.em2c.core.internal.modes;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * An ascent of the log density by L-BFGS (Nocedal, 1980), whose time and memory grow only with the dimension. It needs
 * a gradient.
 */
public final class LimitedBfgsAscent {
    /** The steps that are remembered. More need fewer evaluations, and more arithmetic for each. */
    private static final int MEMORY = 8;

    /** So many steps in a row that each gain less log density end the ascent. */
    private static final int STALLS = 3;

    private static final double LEAST_GAIN = 0.003;

    private static final int MOST_STEPS = 1000;

    /** The most trials of one line search, each this share of the one before. */
    private static final int TRIALS = 20;

    private static final double SHORTENING = 0.3;

    /** No coordinate moves further in one step than so many of its scales, and the distance covered so far. */
    private static final double REACH = 5;

    private LimitedBfgsAscent() {}

    /** A local maximum. */
    public record Top(double[] point, double logDensity) {}

    /** One step and the fall of the gradient over it, in units of the scales, with their dot product. */
    private record Pair(double[] step, double[] fall, double curvature) {}

    /**
     * Returns the maximum that an ascent from a point ends at, or nothing if its steps or evaluations ran out first.
     */
    public static Optional<Top> run(BudgetedDensity density, double[] start, double[] scales) {
        if (density.left() < 2) return Optional.empty();
        Top at = new Top(start, density.logDensity(start));
        if (at.logDensity == Double.NEGATIVE_INFINITY) return Optional.empty();
        double[] gradient = VectorOps.product(density.gradient(start), scales);
        List<Pair> pairs = new ArrayList<>();
        for (int count = 0, stalls = 0; count < MOST_STEPS && density.left() > TRIALS; count++) {
            double[] direction = direction(gradient, pairs);
            double length = Math.min(
                    1,
                    (REACH + largest(VectorOps.quotient(VectorOps.along(at.point, -1, start), scales)))
                            / largest(direction));
            if (!(length > 0)) return Optional.empty();
            Top next = at;
            for (int trial = 0; trial < TRIALS && !(next.logDensity > at.logDensity); trial++) {
                length *= trial == 0 ? 1 : SHORTENING;
                double[] point = VectorOps.along(at.point, length, VectorOps.product(direction, scales));
                next = new Top(point, density.logDensity(point));
            }
            if (!(next.logDensity > at.logDensity)) return Optional.of(at);
            stalls = next.logDensity - at.logDensity < LEAST_GAIN ? stalls + 1 : 0;
            if (stalls == STALLS) return Optional.of(next);
            double[] after = VectorOps.product(density.gradient(next.point), scales);
            double[] step = VectorOps.scaled(direction, 0, length), fall = VectorOps.along(gradient, -1, after);
            if (VectorOps.dot(step, fall) > 0) pairs.add(new Pair(step, fall, VectorOps.dot(step, fall)));
            if (pairs.size() > MEMORY) pairs.remove(0);
            gradient = after;
            at = next;
        }
        return Optional.empty();
    }

    /** Multiplies the gradient by the inverse Hessian that the pairs imply, in the usual two loops. */
    private static double[] direction(double[] gradient, List<Pair> pairs) {
        double[] direction = gradient.clone();
        if (pairs.isEmpty()) return direction;
        double[] shares = new double[pairs.size()];
        for (int k = pairs.size() - 1; k >= 0; k--) {
            shares[k] = VectorOps.dot(pairs.get(k).step, direction) / pairs.get(k).curvature;
            VectorOps.add(direction, -shares[k], pairs.get(k).fall);
        }
        Pair last = pairs.get(pairs.size() - 1);
        direction = VectorOps.scaled(direction, 0, last.curvature / VectorOps.dot(last.fall, last.fall));
        for (int k = 0; k < shares.length; k++)
            VectorOps.add(
                    direction,
                    shares[k] - VectorOps.dot(pairs.get(k).fall, direction) / pairs.get(k).curvature,
                    pairs.get(k).step);
        return direction;
    }

    private static double largest(double[] vector) {
        double largest = 0;
        for (double entry : vector) largest = Math.max(largest, Math.abs(entry));
        return largest;
    }
}
