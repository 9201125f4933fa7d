package org.em2c.core.sampler;

import java.util.Objects;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.em2c.api.Family;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.Plan;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.SamplerProvider;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.core.internal.autoregressive.AutoregressiveFamily;
import org.em2c.core.internal.groups.ConditionalDensity;
import org.em2c.core.internal.schedule.BudgetSchedule;
import org.em2c.core.toolkit.Sizing;
import org.jspecify.annotations.Nullable;

/**
 * EM2C with nothing to tune. It finds the target's independent groups of coordinates, its modes and their shapes, and
 * spends the last part of its budget on one importance sample, from which come the draws, log Z and its error.
 *
 * @param gradient whether to use the target's gradient, if it has one
 * @param kernel K, or null to explore by the search for modes
 * @param localMove L, or null for the move in the latent space of the proposal
 * @param family the family that each iteration projects onto, or null for mixtures of autoregressive Gaussians
 * @param precision the standard error of log Z at which to stop, or null to spend the budget
 */
public record Auto(
        @Setting(help = "Use the target's gradient, if it has one.", byDefault = "true")
        boolean gradient,

        @Setting(help = "An exploration kernel K, in place of the search for modes.") @Nullable
        Kernel kernel,

        @Setting(help = "A kernel L that moves the resampled particles in every iteration, in place of its own.")
        @Nullable
        Kernel localMove,

        @Setting(help = "A family of proposals, in place of its own mixtures.") @Nullable
        Family family,

        @Setting(
                help = "Stop once log Z has this standard error and the search has settled. The budget is then a cap.",
                above = 0)
        @Nullable
        Double precision)
        implements Sampler {
    private static final long DEFAULT_BUDGET = 1_000_000;

    /** A graph takes a gradient for each coordinate, and so a time that grows with the square of their number. */
    private static final int MOST_COORDINATES = 10_000;

    /** The budget is about so many times what a middle iteration gives to one kernel. */
    private static final long BUDGET_TO_MOVE = 100;

    /** Makes the sampler that uses a gradient where there is one. */
    public Auto() {
        this(true);
    }

    /** Makes the sampler that chooses all its parts itself. */
    public Auto(boolean gradient) {
        this(gradient, null, null, null, null);
    }

    /** Returns this sampler, set to stop once log Z has a given standard error and the search has settled. */
    public Auto withPrecision(double error) {
        return new Auto(gradient, kernel, localMove, family, error);
    }

    @Override
    public boolean stopsEarly() {
        return precision != null;
    }

    /** Returns whether the user chose any of the parts. */
    boolean hasOwnParts() {
        return kernel != null || localMove != null || family != null;
    }

    @Override
    public Sample sample(Run run) {
        return AutoRun.sample(this, run);
    }

    @Override
    public long nominalCost(Plan plan) {
        return plan.budget().orElse(DEFAULT_BUDGET);
    }

    @Override
    public void check(Traits target) {
        int most = hasOwnParts() ? AutoregressiveFamily.MOST_COORDINATES : MOST_COORDINATES;
        if (target.dimension() > most) {
            throw new InvalidInputException("works in up to " + most + " dimensions"
                    + (hasOwnParts() ? " with a `kernel`, `localMove` or `family`" : "") + ", and the target has "
                    + target.dimension() + ". Choose another sampler, such as nuts");
        }
        boolean needsGradient = Stream.of(kernel, localMove)
                .anyMatch(plugin -> plugin != null && plugin.cost(target).gradient() > 0);
        if (needsGradient && !gradient)
            throw new InvalidInputException("gradient", "is false, and a kernel that was given needs it");
        checkParts(ConditionalDensity.traits(target, target.dimension(), gradient));
    }

    /** Returns whether the parts that the user chose can work on a group of so many of a target's coordinates. */
    boolean acceptsGroup(Traits target, int size) {
        try {
            checkParts(ConditionalDensity.traits(target, size, gradient));
            return true;
        } catch (InvalidInputException refusal) {
            return false;
        }
    }

    /** Returns the budget that a group of so many coordinates needs if the user's kernels are to run in it. */
    long budgetForKernels(Traits target, int size) {
        Traits group = ConditionalDensity.traits(target, size, gradient);
        long move = Stream.of(kernel, localMove)
                .filter(Objects::nonNull)
                .mapToLong(plugin -> GroupKernel.leastCost(plugin, group))
                .max()
                .orElse(0);
        return Sizing.product(BUDGET_TO_MOVE, move);
    }

    private void checkParts(Traits group) {
        if (kernel != null) InvalidInputException.check("kernel", () -> kernel.check(group));
        if (localMove != null) InvalidInputException.check("localMove", () -> localMove.check(group));
        if (family != null)
            InvalidInputException.check("family", () -> family.check(group, GroupProjection.FEWEST_POINTS));
    }

    @Override
    public Auto sized(Plan plan) {
        int dimension = plan.traits().dimension();
        plan.requireBudget(Math.max(BudgetSchedule.minimum(dimension), budgetForKernels(plan.traits(), dimension)));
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
