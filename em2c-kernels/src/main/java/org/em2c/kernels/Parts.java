package org.em2c.kernels;

import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.LongBinaryOperator;
import org.em2c.api.Cost;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.Limits;
import org.em2c.api.Particles;
import org.em2c.api.Quantity;
import org.em2c.api.RandomStream;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.em2c.core.toolkit.Sizing;

/** What {@link Cycle} and {@link KernelMixture} know of the kernels that they are made of. */
record Parts(List<Kernel> kernels) {
    Parts {
        if (kernels.isEmpty()) throw new InvalidInputException("kernels", "needs at least one kernel");
        kernels = List.copyOf(kernels);
    }

    /** Returns the values that every part keeps up to date. */
    Set<Quantity> carries() {
        Set<Quantity> shared = EnumSet.allOf(Quantity.class);
        for (Kernel kernel : kernels) {
            Set<Quantity> kept = EnumSet.noneOf(Quantity.class);
            kept.addAll(kernel.carries());
            if (kept.contains(Quantity.BLOCKS)) kept.add(Quantity.DENSITY);
            shared.retainAll(kept);
        }
        if (shared.contains(Quantity.BLOCKS)) shared.remove(Quantity.DENSITY);
        return shared;
    }

    /** Returns the most that a move of each part costs, with the values that the others may have dropped, combined. */
    Cost cost(Function<Kernel, Cost> ofStep, LongBinaryOperator combine) {
        long densities = 0;
        long gradients = 0;
        for (Kernel kernel : kernels) {
            Cost step = ofStep.apply(kernel);
            Set<Quantity> dropped = new HashSet<>(kernel.carries());
            dropped.removeAll(carries());
            int gradient = dropped.contains(Quantity.GRADIENT) ? 1 : 0;
            densities =
                    combine.applyAsLong(densities, bounded(kernel.steps(), step.density()) + dropped.size() - gradient);
            gradients = combine.applyAsLong(gradients, bounded(kernel.steps(), step.gradient()) + gradient);
        }
        return new Cost(densities, gradients);
    }

    boolean areInvariant() {
        return kernels.stream().allMatch(Kernel::isInvariant);
    }

    int fewestWalkers(Traits target) {
        return kernels.stream()
                .mapToInt(kernel -> kernel.fewestWalkers(target))
                .max()
                .orElseThrow();
    }

    void check(Traits target) {
        for (int k = 0; k < kernels.size(); k++) {
            Kernel kernel = kernels.get(k);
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

    /** No run can spend more than the largest budget, and sums of such bounds do not overflow. */
    private static long bounded(int steps, long each) {
        return Math.min(Limits.BUDGET, Sizing.product(steps, each));
    }

    /** The mean acceptance of the moves that report one. */
    static final class Acceptance {
        private double total;
        private double weight;

        /** Makes a move of a part's own steps. */
        void move(Kernel part, Particles particles, RandomStream random) {
            double rate = part.move(particles, part.steps(), random);
            if (Double.isNaN(rate)) return;
            total += rate * particles.size();
            weight += particles.size();
        }

        double mean() {
            return total / weight;
        }
    }
}
