package org.em2c.core.internal.space;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.log1p;
import static org.em2c.core.internal.numerics.Elementary.sigmoid;
import static org.em2c.core.internal.numerics.Elementary.softplus;

/**
 * A coordinate's bounds, and its map: a logistic between two, an exponential beyond one, and otherwise the identity.
 */
public record Interval(double lower, double upper) implements Axis {
    /** The least distance from a bound. Any nearer, and a derivative such as 1/x overflows. */
    static final double LEAST_GAP = 1e-300;

    /** Returns how many bounds there are. */
    public int bounds() {
        return (Double.isFinite(lower) ? 1 : 0) + (Double.isFinite(upper) ? 1 : 0);
    }

    /** Between two bounds, x is measured from the nearest of them and their middle, so that it keeps its digits. */
    @Override
    public double toUser(double u) {
        return switch (bounds()) {
            case 0 -> u;
            case 1 -> Double.isFinite(lower) ? lower + exp(u) : upper - exp(u);
            default ->
                Math.abs(u) < 1
                        ? middle() + width() / 2 * StrictMath.tanh(u / 2)
                        : u < 0 ? lower + width() * sigmoid(u) : upper - width() * sigmoid(-u);
        };
    }

    @Override
    public double toUnbounded(double x) {
        return switch (bounds()) {
            case 0 -> x;
            case 1 -> log(Double.isFinite(lower) ? x - lower : upper - x);
            default ->
                Math.abs(x - middle()) < width() / 4
                        ? log1p(2 * (x - middle()) / (upper - x))
                        : log(x - lower) - log(upper - x);
        };
    }

    @Override
    public double logJacobian(double u) {
        return switch (bounds()) {
            case 0 -> 0;
            case 1 -> u;
            default -> log(width()) - Math.abs(u) - 2 * softplus(-Math.abs(u));
        };
    }

    @Override
    public double pullBack(double u, double slope) {
        return switch (bounds()) {
            case 0 -> slope;
            case 1 -> (Double.isFinite(lower) ? slope : -slope) * exp(u) + 1;
            default -> slope * (width() * sigmoid(u) * sigmoid(-u)) + 1 - 2 * sigmoid(u);
        };
    }

    @Override
    public double confine(double x) {
        return clamp(
                clamp(x, -Space.FAR, Space.FAR),
                Math.max(Math.nextUp(lower), lower + LEAST_GAP),
                Math.min(Math.nextDown(upper), upper - LEAST_GAP));
    }

    /** Returns what x tends to as u rises or falls without end. */
    double limit(boolean rising) {
        boolean mirrored = bounds() == 1 && Double.isFinite(upper);
        return rising == mirrored ? lower : upper;
    }

    public double width() {
        return upper - lower;
    }

    double middle() {
        return lower + width() / 2;
    }
}
