package org.em2c.core.toolkit;

import java.util.EnumSet;
import java.util.Set;
import org.em2c.api.Kernel;
import org.em2c.api.Quantity;
import org.em2c.api.Traits;

/**
 * What a kernel costs on a kind of target, as far as is known before any evaluation.
 *
 * @param kernel the kernel
 * @param step the units that one step of one particle is expected to cost, at least 1
 * @param worst the most that it can cost, at least 1
 */
public record KernelCost(Kernel kernel, long step, long worst) {
    /**
     * The units that {@link Mover#move} spends on top of a move that {@linkplain #needsPilot needs a pilot}, in steps.
     */
    static final int PILOT_STEPS = 32;

    /** Returns the cost that a kernel declares, or for one of variable cost what it spends on a standard normal. */
    public static KernelCost of(Kernel kernel, Traits target) {
        long worst = Math.max(1, kernel.cost(target).total());
        long step = kernel.hasFixedCost() || worst == 1
                ? worst
                : CostProbe.measure(kernel, target).orElse(worst);
        return new KernelCost(kernel, Math.max(1, Math.min(step, worst)), worst);
    }

    /** Returns the values to evaluate at a new particle: its density, and whatever the kernel carries. */
    public Set<Quantity> entryValues() {
        Set<Quantity> values = EnumSet.of(Quantity.DENSITY);
        values.addAll(kernel.carries());
        return values;
    }

    /** Returns the cost of {@link #entryValues}. */
    public int entry() {
        return kernel.carries().contains(Quantity.GRADIENT) ? 2 : 1;
    }

    /** Returns the cost of reading a particle's density after a move. */
    public int reading() {
        return kernel.carries().contains(Quantity.DENSITY) || kernel.carries().contains(Quantity.BLOCKS) ? 0 : 1;
    }

    /** Returns the fewest steps of a move that adapts without a pilot: the kernel's own, or two in place of one. */
    public int steps() {
        return needsPilot(kernel, kernel.steps()) ? 2 : kernel.steps();
    }

    /** Returns the units that a move of the kernel's own steps spends on a pilot, whatever the number of particles. */
    public long pilot() {
        return needsPilot(kernel, kernel.steps()) ? Sizing.product(PILOT_STEPS, worst) : 0;
    }

    /** A kernel with no Metropolis test takes two steps to tell how well its step size suits. */
    static boolean needsPilot(Kernel kernel, int steps) {
        return steps == 1 && !kernel.isInvariant() && StepAdaptation.isOpen(kernel);
    }
}
