package org.em2c.core.check;

import java.util.concurrent.atomic.AtomicLong;
import org.em2c.api.Density;
import org.em2c.core.internal.runtime.ChargingDensity;

/**
 * A density that counts work: evaluations, weighted by the dimension, and calls. A unit of work takes a typical kernel
 * about a nanosecond, but is not measured by a clock, so that a seed always gives the same findings.
 */
final class WorkMeter extends ChargingDensity {
    private static final double PER_CALL = 70;
    private static final double PER_EVALUATION = 40;
    private static final double PER_COORDINATE = 14;

    private final long limit;
    private final AtomicLong spent = new AtomicLong();

    /** Calls from several threads at once may be missed, which only makes the work seem less. */
    private long calls;

    /** Stops a kernel that has passed the limit. */
    static final class Runaway extends RuntimeException {
        private static final long serialVersionUID = 1;

        Runaway() {
            super("the kernel was stopped at many times its declared cost. Give every loop a limit");
        }
    }

    WorkMeter(Density density, long limit) {
        super(density);
        this.limit = limit;
    }

    /** Returns the work of one evaluation in a large batch. */
    static double perEvaluation(int dimension) {
        return PER_EVALUATION + PER_COORDINATE * dimension;
    }

    long spent() {
        return spent.get();
    }

    double work() {
        return PER_CALL * (double) calls + perEvaluation(traits().dimension()) * (double) spent();
    }

    @Override
    protected void charge(long units) {
        calls++;
        if (spent.addAndGet(units) > limit) throw new Runaway();
    }
}
