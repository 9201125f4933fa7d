package org.em2c.core.internal.run;

import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.em2c.api.Density;
import org.em2c.api.Differentiable;
import org.em2c.api.IndependentBlocks;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Limits;
import org.em2c.api.Points;
import org.em2c.api.SamplingException;
import org.em2c.api.Target;
import org.em2c.api.Traits;
import org.em2c.core.internal.numerics.Spares;
import org.em2c.core.internal.space.Box;
import org.em2c.core.internal.text.Digits;
import org.jspecify.annotations.Nullable;

/**
 * The view of a target that a sampler gets. It counts every evaluation, enforces the budget, takes the bounds away, and
 * stands between the sampler and whatever the target does wrong.
 */
public final class Meter implements Density {
    /** A point this far out comes from a diverged trajectory. It has zero density, and the target never sees it. */
    private static final double FAR = 1e100;

    private final Target target;
    private final Box box;
    private final boolean open;
    private final Traits traits;
    private final long budget;
    private final Spares<Points> copies = new Spares<>();
    private final AtomicLong total = new AtomicLong();
    private final AtomicLong gradients = new AtomicLong();
    private volatile boolean overspent;
    private volatile boolean foundMass;
    private volatile boolean failed;
    private volatile @Nullable Runnable gradientCheck;
    private Faults nanDensities = Faults.NONE;
    private Faults nanGradients = Faults.NONE;

    /** How often something went wrong, and where. The least such point is kept, so threads do not change it. */
    public record Faults(long count, double[] point, int coordinate) {
        static final Faults NONE = new Faults(0, new double[0], 0);

        Faults plus(double[] other, int otherCoordinate) {
            return count == 0 || Arrays.compare(other, point) < 0
                    ? new Faults(count + 1, other, otherCoordinate)
                    : new Faults(count + 1, point, coordinate);
        }
    }

    /** All that the meter has counted. */
    public record Reading(long density, long gradient, boolean foundMass, Faults nanDensities, Faults nanGradients) {}

    public Meter(Target target, long budget) {
        this.target = target;
        this.budget = budget;
        box = Box.of(target);
        open = box.isOpen();
        traits = traits(target);
    }

    public static Traits traits(Target target) {
        int dimension = target.dimension();
        if (dimension < 1 || dimension > Limits.DIMENSION) {
            throw new InvalidInputException(
                    "dimension", "must be at least 1 and at most " + Limits.DIMENSION + ", not " + dimension);
        }
        int blockSize = target instanceof IndependentBlocks blocks ? blocks.blockSize() : dimension;
        if (blockSize < 1 || dimension % blockSize != 0)
            throw new InvalidInputException(
                    "its block size " + blockSize + " does not divide its dimension " + dimension);
        return new Traits(dimension, target instanceof Differentiable, blockSize);
    }

    @Override
    public Traits traits() {
        return traits;
    }

    public long spent() {
        return total.get();
    }

    public synchronized Reading reading() {
        return new Reading(total.get() - gradients.get(), gradients.get(), foundMass, nanDensities, nanGradients);
    }

    synchronized void windOn(Reading reading) {
        total.set(reading.density + reading.gradient);
        gradients.set(reading.gradient);
        foundMass = reading.foundMass;
        nanDensities = reading.nanDensities;
        nanGradients = reading.nanGradients;
    }

    /** Has a check run once, if and when a gradient is first asked for. */
    void beforeFirstGradient(Runnable check) {
        gradientCheck = check;
    }

    /** Returns whether the target itself has failed. */
    boolean hasFailed() {
        return failed;
    }

    /** Throws if the budget was ever passed, even if the sampler caught that. */
    void requireWithinBudget() {
        if (overspent) throw new OverspentException(budget);
    }

    @Override
    public void logDensity(Points points, double[] into) {
        evaluate(points, 1, 0, x -> target.logDensity(x, into), into, traits.dimension(), null);
    }

    @Override
    public void gradient(Points points, Points into) {
        Differentiable smooth = differentiable();
        evaluate(points, 0, 1, x -> smooth.gradient(x, into), null, traits.dimension(), into);
    }

    @Override
    public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        Differentiable smooth = differentiable();
        evaluate(
                points,
                1,
                1,
                x -> smooth.logDensityAndGradient(x, logDensity, gradient),
                logDensity,
                traits.dimension(),
                gradient);
    }

    @Override
    public void blockLogDensities(Points points, Points into) {
        if (target instanceof IndependentBlocks blocks)
            evaluate(points, 1, 0, x -> blocks.blockLogDensities(x, into), into.values(), traits.blockSize(), null);
        else logDensity(points, into.values());
    }

    private Differentiable differentiable() {
        if (!(target instanceof Differentiable smooth)) {
            throw new SamplingException(
                    "a gradient was asked for, and the target has none. A kernel that uses one must declare it in its cost");
        }
        if (gradientCheck != null) {
            synchronized (this) {
                Runnable check = gradientCheck;
                if (check != null) guarded(check);
                gradientCheck = null;
            }
        }
        return smooth;
    }

    private void guarded(Runnable call) {
        try {
            call.run();
        } catch (RuntimeException e) {
            failed = true;
            throw e instanceof SamplingException ? e : new SamplingException("the target failed: " + e, e);
        }
    }

    private void evaluate(
            Points points,
            int densities,
            int slopes,
            Consumer<Points> call,
            double @Nullable [] logDensity,
            int blockSize,
            @Nullable Points gradient) {
        if (points.size() == 0) return;
        if (points.dimension() != traits.dimension()) {
            throw new SamplingException("the target has " + traits.dimension()
                    + " coordinates, and was given points with " + points.dimension());
        }
        charge((long) points.size() * densities, (long) points.size() * slopes);
        // Always a copy, which the target is free to overwrite.
        Points user = open ? copy(points) : box.toUser(points);
        boolean[] dead = replaceFarPoints(user);
        // Samplers reuse their arrays, and a target may add to them.
        if (logDensity != null) Arrays.fill(logDensity, 0);
        if (gradient != null) Arrays.fill(gradient.values(), 0);
        guarded(() -> call.accept(user));
        if (open) copies.giveBack(user);
        if (logDensity != null) {
            if (!open) box.addLogJacobian(points, 1, logDensity, blockSize);
            vetDensities(points, logDensity, traits.dimension() / blockSize, dead);
        }
        if (gradient != null) {
            if (!open) box.pullBack(points, gradient);
            vetGradients(points, gradient, dead);
        }
    }

    private Points copy(Points points) {
        Points copy = copies.borrow(
                spare -> spare.size() == points.size(), () -> new Points(points.dimension(), points.size()));
        System.arraycopy(points.values(), 0, copy.values(), 0, points.values().length);
        return copy;
    }

    private void charge(long densities, long slopes) {
        if (total.addAndGet(densities + slopes) > budget) {
            total.addAndGet(-densities - slopes);
            overspent = true;
            throw new OverspentException(budget);
        }
        if (slopes > 0) gradients.addAndGet(slopes);
    }

    private boolean[] replaceFarPoints(Points user) {
        boolean[] far = new boolean[user.size()];
        double[] values = user.values();
        if (!(LANES.dot(values, 0, values, 0, values.length) < FAR * FAR)) {
            for (int at = 0; at < values.length; at++) {
                if (!(Math.abs(values[at]) < FAR)) {
                    far[at % far.length] = true;
                    values[at] = box.toUser(at / far.length, 0);
                }
            }
        }
        return far;
    }

    private void vetDensities(Points points, double[] logDensity, int blocks, boolean[] dead) {
        boolean mass = false;
        for (int i = 0; i < dead.length; i++) {
            double sum = 0;
            for (int b = 0; b < blocks; b++) sum += logDensity[b * dead.length + i];
            if (dead[i] || !Double.isFinite(sum)) {
                vetPoint(points, i, logDensity, blocks, dead[i]);
                dead[i] = true;
            } else {
                mass = true;
            }
        }
        if (mass && !foundMass) foundMass = true;
    }

    private void vetPoint(Points points, int i, double[] logDensity, int blocks, boolean far) {
        boolean nan = false;
        for (int at = i; at < blocks * points.size(); at += points.size()) {
            if (!far && logDensity[at] == Double.POSITIVE_INFINITY) {
                failed = true;
                throw new SamplingException(
                        "the log density is +Infinity at " + Digits.point(userPoint(points, i))
                                + ", so nothing can be estimated. Mend the target there, or give it bounds that leave the point out");
            }
            nan |= !far && Double.isNaN(logDensity[at]);
            if (far || Double.isNaN(logDensity[at])) logDensity[at] = Double.NEGATIVE_INFINITY;
        }
        if (nan) {
            synchronized (this) {
                nanDensities = nanDensities.plus(userPoint(points, i), 0);
            }
        }
    }

    private void vetGradients(Points points, Points gradient, boolean[] dead) {
        double[] values = gradient.values();
        boolean suspect = Double.isNaN(LANES.dot(values, 0, values, 0, values.length));
        for (int i = 0; i < dead.length; i++) {
            int first = -1;
            for (int j = 0; (suspect || dead[i]) && j < gradient.dimension(); j++) {
                if (dead[i] || Double.isNaN(gradient.get(i, j))) {
                    gradient.set(i, j, 0);
                    first = first < 0 ? j : first;
                }
            }
            if (first >= 0 && !dead[i]) {
                synchronized (this) {
                    nanGradients = nanGradients.plus(userPoint(points, i), first);
                }
            }
        }
    }

    private double[] userPoint(Points points, int i) {
        return box.toUser(points.slice(i, 1)).values();
    }
}
