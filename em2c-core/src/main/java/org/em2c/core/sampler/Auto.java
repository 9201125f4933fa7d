package org.em2c.core.sampler;

import java.util.OptionalLong;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Plan;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.SamplerProvider;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.core.internal.auto.AutoRun;
import org.em2c.core.internal.auto.BentFamily;
import org.em2c.core.internal.auto.Schedule;

/**
 * EM2C with nothing to tune. It finds the target's independent groups of coordinates, its modes and their shapes, and
 * spends the last part of its budget on one importance sample, from which come the draws, log Z and its error.
 *
 * @param gradient whether to use the target's gradient, if it has one
 */
public record Auto(
        @Setting(help = "Use the target's gradient, if it has one.", byDefault = "true")
        boolean gradient) implements Sampler {
    private static final long DEFAULT_BUDGET = 1_000_000;

    /** Makes the sampler that uses a gradient where there is one. */
    public Auto() {
        this(true);
    }

    @Override
    public Sample sample(Run run) {
        return new AutoRun(run, gradient).sample();
    }

    @Override
    public long nominalCost(Plan plan) {
        return plan.budget().orElse(DEFAULT_BUDGET);
    }

    @Override
    public void check(Traits target) {
        if (target.dimension() > BentFamily.MOST_COORDINATES) {
            throw new InvalidInputException(
                    "works in up to " + BentFamily.MOST_COORDINATES + " dimensions, and the target has "
                            + target.dimension() + ". Choose another sampler, such as nuts");
        }
    }

    @Override
    public Auto sized(Plan plan) {
        plan.requireBudget(Schedule.minimum(plan.traits().dimension()));
        return this;
    }

    @Override
    public OptionalLong defaultBudget() {
        return OptionalLong.of(DEFAULT_BUDGET);
    }

    /** Registers the sampler. */
    public static final class Plugin extends SamplerProvider {
        /** Called by the service loader. */
        public Plugin() {
            super(
                    "auto",
                    "EM2C with nothing to tune: draws, log Z and its error from a density, a start and a budget.",
                    Auto.class);
        }
    }
}
