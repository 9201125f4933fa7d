package org.em2c.core.internal.probe;

import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;
import static org.em2c.core.internal.numerics.Elementary.sigmoid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Follows the density of one coordinate outwards from a draw, in growing steps, until it has fallen off or can be
 * followed no further. In the second case, what lies beyond is extrapolated.
 */
final class TailWalk {
    /** The walk stops once what is ahead is this many nats below what is behind. */
    private static final double NEGLIGIBLE = 9;

    /** A step that fails is halved, down to this share of the first. */
    private static final double LEAST_STEP = 1.0 / 8;

    /** Steps stop growing once each changes the log of a conditional sd by about this much. */
    private static final double STEEP = 1.5;

    /** A target that breaks or drops to zero this many times further out than any draw has overflowed there. */
    private static final double OVERFLOW_REACH = 5;

    /** So has one that does so this near a bound, on the log scale. */
    private static final double OVERFLOW_DEPTH = 100;

    /** A marginal is level if it changes by less than this over the second half of a walk. */
    private static final double LEVEL = 0.1;

    private final Probe probe;
    private final Tail tail;
    private final List<LaplaceSlice> slices = new ArrayList<>();
    private boolean fellOff;
    private double logMass = Double.NEGATIVE_INFINITY;

    /**
     * What lies past the end of a walk.
     *
     * @param share its share of the mass beyond the draw, which is 1 if the density does not fall off
     * @param atBound whether the walk ended where the coordinate itself can no longer be represented
     */
    record Remainder(double share, boolean atBound) {}

    TailWalk(Probe probe, Tail tail) {
        this.probe = probe;
        this.tail = tail;
    }

    /** Walks, integrating over some axes of the other coordinates. It returns nothing if no mass was seen to remain. */
    Optional<Remainder> walk(double[][] axes) {
        LaplaceSlice first = new LaplaceSlice(tail.from(), axes, 0, 0)
                .through(snapped(tail.from().clone()), probe);
        Optional<Remainder> found = walkFrom(first, tail.step());
        if (axes.length == 0 || found.isPresent() || fellOff) return found;
        slices.clear();
        logMass = Double.NEGATIVE_INFINITY;
        // A sampler may have run out along a ridge until rounding hid it. It is then followed from the origin, and
        // counts only if it is level.
        double[][] units = Arrays.stream(axes)
                .map(axis ->
                        Arrays.stream(axis).map(length -> Math.min(1, length)).toArray())
                .toArray(double[][]::new);
        LaplaceSlice inner = new LaplaceSlice(tail.from(), units, 0, 0).through(new double[tail.from().length], probe);
        return walkFrom(inner, 1)
                .filter(rest -> Math.abs(slices.get(slices.size() - 1).logMarginal()
                                - slices.get(slices.size() / 2).logMarginal())
                        < LEVEL);
    }

    private Optional<Remainder> walkFrom(LaplaceSlice first, double firstStep) {
        if (!Double.isFinite(first.logDensity())) return Optional.empty();
        LaplaceSlice at = first;
        int others = first.axes().length;
        slices.add(at);
        boolean blocked = false;
        boolean lost = false;
        for (double step = firstStep; step >= LEAST_STEP * firstStep; ) {
            if (at.isNearRounding()) return slices.size() > 3 ? remainder(false) : Optional.empty();
            if (probe.left() < 2 * LaplaceSlice.cost(others))
                return distance(at) > 1.5 * tail.reach() ? remainder(false) : Optional.empty();
            double[] ahead = ahead(step);
            lost = probe.isLost(ahead);
            LaplaceSlice next = lost ? at : at.through(snapped(ahead), probe);
            if (!Double.isFinite(next.logDensity()) || !(distance(next) > distance(at))) {
                lost |= Double.isFinite(next.logDensity());
                blocked |= others == 0 || lost;
                step /= blocked && step > distance(at) / 16 ? 2 : blocked ? 8 : 2;
                continue;
            }
            extend(at, next);
            if (next.logMarginal() < at.logMarginal()
                    && next.logMarginal() + log(distance(next)) < logMass - NEGLIGIBLE) {
                fellOff = true;
                return Optional.empty();
            }
            boolean steep = Math.abs(next.logVolume() - at.logVolume()) > STEEP * others;
            if (!blocked && !steep) step *= others == 0 && slices.size() > 8 ? 16 : 2;
            at = next;
        }
        boolean overflowed = others == 0
                && (distance(at) > OVERFLOW_REACH * tail.reach()
                        || (tail.edge().isLogScale() && Math.abs(at.point()[tail.k()]) > OVERFLOW_DEPTH));
        return lost || overflowed ? remainder(others == 0) : Optional.empty();
    }

    /** Returns the next point, with the other coordinates carried on in a straight line. */
    private double[] ahead(double step) {
        double[] last = slices.get(slices.size() - 1).point();
        double[] ahead = last.clone();
        if (slices.size() > 1 && !tail.edge().isLogScale()) {
            double[] change =
                    LaplaceSlice.plus(last, -1, slices.get(slices.size() - 2).point());
            ahead = LaplaceSlice.plus(last, step / Math.abs(change[tail.k()]), change);
        }
        ahead[tail.k()] = last[tail.k()] + (tail.rising() ? step : -step);
        return ahead;
    }

    private double[] snapped(double[] point) {
        point[tail.k()] = probe.snapped(point, tail.k());
        return point;
    }

    private double distance(LaplaceSlice slice) {
        return (tail.rising() ? 1 : -1)
                * (slice.point()[tail.k()] - slices.get(0).point()[tail.k()]);
    }

    /** Adds a stretch, over which the log density is taken to be linear. */
    private void extend(LaplaceSlice at, LaplaceSlice next) {
        double fall = Math.abs(at.logMarginal() - next.logMarginal());
        double logMean =
                Math.max(at.logMarginal(), next.logMarginal()) + (fall < 1e-6 ? 0 : log((1 - exp(-fall)) / fall));
        logMass = logAddExp(logMass, logMean + log(distance(next) - distance(at)));
        slices.add(next);
    }

    /** Extrapolates the last quarter of the walk: as a power of the user's coordinate, which is what both cases are. */
    private Optional<Remainder> remainder(boolean atBound) {
        if (slices.size() == 1) return tail.edge().isBound() ? Optional.of(new Remainder(0.5, true)) : Optional.empty();
        LaplaceSlice last = slices.get(slices.size() - 1);
        int earlier = slices.size() - 2;
        while (earlier > 1 && distance(slices.get(earlier)) > 0.75 * distance(last)) earlier--;
        LaplaceSlice before = slices.get(earlier);
        double fall = before.logMarginal() - last.logMarginal();
        double rate = tail.edge().isLogScale()
                ? fall / (distance(last) - distance(before))
                : (fall / log(distance(last) / distance(before)) - 1) / distance(last);
        boolean flat = !(rate * distance(last) > 1e-3);
        return Optional.of(new Remainder(flat ? 1 : sigmoid(last.logMarginal() - log(rate) - logMass), atBound));
    }
}
