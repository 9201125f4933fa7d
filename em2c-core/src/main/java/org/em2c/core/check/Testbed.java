package org.em2c.core.check;

import java.util.Arrays;
import org.em2c.api.Density;
import org.em2c.api.ExactDraws;
import org.em2c.api.KnownPrior;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Target;
import org.em2c.api.Traits;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.run.Meter;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.internal.space.Space;
import org.em2c.core.internal.space.UnboundedProposal;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.toolkit.Preconditioner;
import org.jspecify.annotations.Nullable;

/**
 * A target as kernels meet it, on the unbounded scale.
 *
 * @param sd the standard deviation of each coordinate, roughly
 * @param proposal what the kernel is given as the sampler's proposal
 */
record Testbed(
        String name,
        Target target,
        ExactDraws exact,
        double[] sd,
        Proposal proposal,
        @Nullable Proposal prior) {
    private static final int MOMENT_DRAWS = 1000;

    static Testbed of(TestTarget target) {
        Proposal prior = target.prior();
        return new Testbed(target.name(), target, target, target.moments().sd(), prior, prior);
    }

    /** Takes a user's target, which must have exact draws. */
    static Testbed of(String name, Target target) {
        Space space = Space.of(target);
        ExactDraws exact = new UnboundedDraws((ExactDraws) target, space);
        Moments moments = Moments.of(Workers.serial(0).draw(exact, MOMENT_DRAWS));
        double[] sd =
                Arrays.stream(moments.sd()).map(value -> value > 0 ? value : 1).toArray();
        return new Testbed(
                name,
                target,
                exact,
                sd,
                Preconditioner.diagonal(moments.mean(), sd).normal(),
                target instanceof KnownPrior known ? UnboundedProposal.of(known.prior(), space) : null);
    }

    Traits traits() {
        return density().traits();
    }

    /** Returns the quickest view of the target. */
    Density density() {
        return target instanceof TestTarget test ? new ShapeDensity(test) : meter();
    }

    Meter meter() {
        return new Meter(target, Long.MAX_VALUE);
    }

    /** Returns the geometric mean of the standard deviations. */
    double scale() {
        return new Moments(sd, sd).scale();
    }

    Points draw(int size, RandomStream random) {
        Points points = new Points(sd.length, size);
        exact.draw(random, points);
        return points;
    }

    @Override
    public String toString() {
        return target instanceof TestTarget test && Math.abs(test.scale() - 1) > 0.01
                ? name + " of scale " + Digits.significant(test.scale(), 2)
                : name;
    }
}
