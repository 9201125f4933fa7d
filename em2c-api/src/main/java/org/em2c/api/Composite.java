package org.em2c.api;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * A kernel that is made of others. Samplers adapt each part on its own, and give each its own {@link Context}. By
 * default, what it needs and keeps follows from its parts.
 */
public interface Composite extends Kernel {
    /** Returns the parts, of which there is at least one. */
    List<Kernel> kernels();

    /** Returns this kernel with other parts in their places, which are ready to move. */
    Composite withKernels(List<Kernel> parts);

    /** Returns whether every part is invariant. */
    @Override
    default boolean isInvariant() {
        return kernels().stream().allMatch(Kernel::isInvariant);
    }

    /** Returns the values that every part keeps up to date. */
    @Override
    default Set<Quantity> carries() {
        Set<Quantity> shared = EnumSet.allOf(Quantity.class);
        for (Kernel kernel : kernels()) {
            Set<Quantity> kept = EnumSet.noneOf(Quantity.class);
            kept.addAll(kernel.carries());
            if (kept.contains(Quantity.BLOCKS)) kept.add(Quantity.DENSITY);
            shared.retainAll(kept);
        }
        if (shared.contains(Quantity.BLOCKS)) shared.remove(Quantity.DENSITY);
        return shared;
    }

    /** Returns the most that any part needs. */
    @Override
    default int fewestWalkers(Traits target) {
        return kernels().stream()
                .mapToInt(kernel -> kernel.fewestWalkers(target))
                .max()
                .orElseThrow();
    }

    /** Checks each part, and refuses one that could not adapt in its own steps. */
    @Override
    default void check(Traits target) {
        for (int k = 0; k < kernels().size(); k++) {
            Kernel kernel = kernels().get(k);
            InvalidInputException.check("kernels[" + k + "]", () -> kernel.check(target));
            if (kernel instanceof Tunable tunable
                    && tunable.stepSize() == null
                    && !kernel.isInvariant()
                    && kernel.steps() == 1) {
                throw new InvalidInputException(
                        "kernels[" + k + "]",
                        "has no Metropolis test, so it takes two steps to adapt. Give it `steps: 2`, or a `stepSize`");
            }
        }
    }
}
