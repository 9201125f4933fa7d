package org.em2c.core.internal.space;

import java.util.Arrays;
import org.em2c.api.Bounded;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Target;

/** The bounds of each coordinate. Infinite ones are none, and equal ones fix the coordinate. */
public record Box(double[] lower, double[] upper) {
    public Box {
        if (lower.length != upper.length)
            throw new InvalidInputException("upper", "has " + upper.length + " entries, and lower has " + lower.length);
        for (int j = 0; j < lower.length; j++) {
            boolean finite = Double.isFinite(lower[j]) && Double.isFinite(upper[j]);
            if (finite && lower[j] == upper[j]) continue;
            if (!(Math.nextUp(lower[j]) < upper[j]) || (finite && Double.isInfinite(upper[j] - lower[j]))) {
                throw new InvalidInputException(
                        "lower[" + j + "]",
                        "must lie below upper[" + j + "], at a finite distance, or equal it, but they are " + lower[j]
                                + " and " + upper[j]);
            }
        }
    }

    public static Box of(Target target) {
        if (!(target instanceof Bounded bounded)) return open(target.dimension());
        Box box = new Box(bounded.lower().clone(), bounded.upper().clone());
        if (box.dimension() != target.dimension()) {
            throw new InvalidInputException(
                    "lower", "has " + box.dimension() + " entries for " + target.dimension() + " coordinates");
        }
        return box;
    }

    public static Box open(int dimension) {
        double[] lower = new double[dimension];
        double[] upper = new double[dimension];
        Arrays.fill(lower, Double.NEGATIVE_INFINITY);
        Arrays.fill(upper, Double.POSITIVE_INFINITY);
        return new Box(lower, upper);
    }

    public int dimension() {
        return lower.length;
    }

    public Interval interval(int j) {
        return new Interval(lower[j], upper[j]);
    }

    public boolean isFixed(int j) {
        return lower[j] == upper[j];
    }

    public boolean isOpen() {
        for (int j = 0; j < lower.length; j++) {
            if (interval(j).bounds() > 0) return false;
        }
        return true;
    }

    boolean isSame(Box other) {
        return Arrays.equals(lower, other.lower) && Arrays.equals(upper, other.upper);
    }
}
