package org.em2c.kernels;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.LongBinaryOperator;
import org.em2c.api.Composite;
import org.em2c.api.Cost;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.Limits;
import org.em2c.api.Particles;
import org.em2c.api.Quantity;
import org.em2c.api.RandomStream;
import org.em2c.core.toolkit.Sizing;

/** What {@link Cycle} and {@link KernelMixture} share. */
final class Parts {
    private Parts() {}

    /** Returns a copy of the kernels, and refuses an empty list. */
    static List<Kernel> copyOf(List<Kernel> kernels) {
        if (kernels.isEmpty()) throw new InvalidInputException("kernels", "needs at least one kernel");
        return List.copyOf(kernels);
    }

    /** Returns the most that a move of each part costs, with the values that the others may have dropped, combined. */
    static Cost cost(Composite whole, Function<Kernel, Cost> ofStep, LongBinaryOperator combine) {
        long densities = 0;
        long gradients = 0;
        for (Kernel kernel : whole.kernels()) {
            Cost step = ofStep.apply(kernel);
            Set<Quantity> dropped = new HashSet<>(kernel.carries());
            dropped.removeAll(whole.carries());
            int gradient = dropped.contains(Quantity.GRADIENT) ? 1 : 0;
            densities =
                    combine.applyAsLong(densities, bounded(kernel.steps(), step.density()) + dropped.size() - gradient);
            gradients = combine.applyAsLong(gradients, bounded(kernel.steps(), step.gradient()) + gradient);
        }
        return new Cost(densities, gradients);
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
