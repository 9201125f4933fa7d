package org.em2c.core.internal.run;

import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.em2c.api.Density;
import org.em2c.api.Differentiable;
import org.em2c.api.IndependentBlocks;
import org.em2c.api.Points;
import org.em2c.api.SamplingException;
import org.em2c.api.Target;
import org.em2c.api.Traits;
import org.em2c.core.internal.numerics.Spares;
import org.em2c.core.internal.probe.Sentinels;
import org.em2c.core.internal.space.Space;
import org.em2c.core.internal.text.Digits;
import org.jspecify.annotations.Nullable;

/**
 * The view of a target that a sampler gets. It counts every evaluation, enforces the budget, changes the variables, and
 * stands between the sampler and whatever the target does wrong.
 */
public final class Meter implements Density {
    private static final double[] NO_DENSITY = {};
    private static final Points NO_GRADIENT = new Points(1, 0);

    private final Target target;
    private final Space space;
    private final Sentinels sentinels;
    private final Traits traits;
    private final long budget;
    private final Spares<Points> copies = new Spares<>();
    private final AtomicLong total = new AtomicLong();
    private final AtomicLong gradients = new AtomicLong();
    private volatile boolean overspent;
    private volatile boolean foundMass;
    private volatile boolean failed;
    private volatile @Nullable Runnable gradientCheck;
    private volatile double sentinel;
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

    /**
     * All that the meter has counted.
     *
     * @param sentinel the highest constant that was taken for zero density, or 0 if none was
     */
    public record Reading(
            long density,
            long gradient,
            boolean foundMass,
            double sentinel,
            Faults nanDensities,
            Faults nanGradients) {}

    /** One of the target's methods, which fills those of the arrays that are asked for. */
    private interface Call {
        void evaluate(Points points, double[] logDensity, Points gradient);
    }

    public Meter(Target target, long budget) {
        this(target, Space.of(target), Sentinels.withoutSurvey(), budget);
    }

    Meter(Target target, Space space, Sentinels sentinels, long budget) {
        this.target = target;
        this.space = space;
        this.sentinels = sentinels;
        this.budget = budget;
        traits = TargetTraits.of(target);
    }

    Space space() {
        return space;
    }

    @Override
    public Traits traits() {
        return traits;
    }

    public long spent() {
        return total.get();
    }

    public synchronized Reading reading() {
        return new Reading(
                total.get() - gradients.get(), gradients.get(), foundMass, sentinel, nanDensities, nanGradients);
    }

    synchronized void windOn(Reading reading) {
        total.set(reading.density + reading.gradient);
        gradients.set(reading.gradient);
        foundMass = reading.foundMass;
        sentinel = reading.sentinel;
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
        evaluate(points, (x, values, slopes) -> target.logDensity(x, values), into, 1, null);
    }

    @Override
    public void gradient(Points points, Points into) {
        Differentiable smooth = differentiable();
        evaluate(points, (x, values, slopes) -> smooth.gradient(x, slopes), null, 1, into);
    }

    @Override
    public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        evaluate(points, differentiable()::logDensityAndGradient, logDensity, 1, gradient);
    }

    @Override
    public void blockLogDensities(Points points, Points into) {
        int count = traits.blocks();
        if (target instanceof IndependentBlocks blocks && space.keepsBlocks())
            evaluate(
                    points,
                    (x, values, slopes) -> blocks.blockLogDensities(x, Points.wrap(count, values)),
                    into.values(),
                    count,
                    null);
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
            Points points, Call call, double @Nullable [] logDensity, int blocks, @Nullable Points gradient) {
        int size = points.size();
        if (size == 0) return;
        if (points.dimension() != traits.dimension()) {
            throw new SamplingException("the target has " + traits.dimension()
                    + " coordinates, and was given points with " + points.dimension());
        }
        charge(logDensity == null ? 0 : size, gradient == null ? 0 : size);
        Space.Image image = space.isIdentity() ? null : space.image(points, blocks);
        boolean[] dead = image == null ? Space.farPoints(points) : image.lost();
        // Samplers reuse their arrays, and a target may add to them.
        if (logDensity != null) Arrays.fill(logDensity, 0);
        if (gradient != null) Arrays.fill(gradient.values(), 0);
        Points slopes =
                gradient == null ? NO_GRADIENT : image == null ? gradient : new Points(target.dimension(), size);
        ask(
                call,
                image == null ? points : image.points(),
                dead,
                logDensity == null ? NO_DENSITY : logDensity,
                blocks,
                slopes);
        if (logDensity != null) {
            guarded(() -> dropSentinels(logDensity, blocks * size));
            for (int at = 0; image != null && at < blocks * size; at++) logDensity[at] += image.logJacobian()[at];
            vetDensities(points, logDensity, blocks, dead);
        }
        if (gradient != null) {
            if (image != null) space.pullBack(points, image.points(), slopes, gradient);
            vetGradients(points, gradient, dead);
        }
    }

    /** Gives the target a copy, which it may overwrite. A dead point is replaced there by a live one. */
    private void ask(Call call, Points user, boolean[] dead, double[] logDensity, int blocks, Points gradient) {
        int live = 0;
        while (live < dead.length && dead[live]) live++;
        if (live == dead.length) return;
        Points given = copy(user);
        for (int i = 0; i < dead.length; i++) {
            if (dead[i]) given.setPoint(i, user.point(live));
        }
        try {
            call.evaluate(given, logDensity, gradient);
        } catch (RuntimeException e) {
            failed = true;
            throw Culprit.failure(
                    e,
                    user.select(IntStream.range(0, dead.length)
                            .filter(i -> !dead[i])
                            .toArray()),
                    part -> call.evaluate(
                            part, new double[blocks * part.size()], new Points(part.dimension(), part.size())));
        }
        copies.giveBack(given);
    }

    private void dropSentinels(double[] logDensity, int count) {
        for (int at = 0; at < count; at++) {
            if (sentinels.includes(logDensity[at])) {
                if (logDensity[at] != sentinel) noteSentinel(logDensity[at]);
                logDensity[at] = Double.NEGATIVE_INFINITY;
            }
        }
    }

    private synchronized void noteSentinel(double value) {
        sentinel = sentinel == 0 ? value : Math.max(sentinel, value);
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
                    nanGradients = nanGradients.plus(userPoint(points, i), space.userCoordinate(first));
                }
            }
        }
    }

    private double[] userPoint(Points points, int i) {
        return space.toUser(points.slice(i, 1)).values();
    }
}
