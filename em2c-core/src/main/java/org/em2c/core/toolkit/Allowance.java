package org.em2c.core.toolkit;

import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.em2c.api.Density;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.RandomStream;
import org.em2c.api.SamplingException;
import org.em2c.core.internal.runtime.ChargingDensity;

/** What one batch of particles may spend. It counts their evaluations, and calls off a move that would pass it. */
final class Allowance extends ChargingDensity {
    private final long limit;
    private long spent;
    private boolean passed;

    Allowance(Density target, long limit) {
        super(target);
        this.limit = limit;
    }

    long spent() {
        return spent;
    }

    /** Returns how many steps are sure to be paid for, or else 1, so that little is lost if the move is called off. */
    long stepsAtOnce(int particles, long worst) {
        return Math.max(1, (limit - spent) / Sizing.product(particles, worst));
    }

    /**
     * Moves the particles and returns the acceptance; or leaves them as they were, and returns nothing, if the move
     * needed more than is left.
     *
     * @param worst the most that a step of one particle costs
     */
    OptionalDouble move(Kernel kernel, Particles particles, int steps, long worst, RandomStream random) {
        boolean safe = Sizing.product(particles.size(), steps, worst) <= limit - spent;
        Particles moving = safe ? particles : particles.copy();
        double acceptance = Double.NaN;
        try {
            acceptance = kernel.move(moving.view(this, moving.context()), steps, random);
        } catch (RuntimeException e) {
            // The kernel may have wrapped the signal in an exception of its own.
            if (!passed) throw e;
        }
        if (passed && safe) {
            throw new SamplingException("the kernel spends more than the " + worst
                    + " evaluations a step that it declares. Mend its cost()");
        }
        if (passed) return OptionalDouble.empty();
        if (!safe) particles.replace(IntStream.range(0, particles.size()).toArray(), moving);
        return OptionalDouble.of(acceptance);
    }

    @Override
    protected void charge(long units) {
        passed |= units > limit - spent;
        if (passed) throw new SamplingException("the move has used up its allowance");
        spent += units;
    }
}
