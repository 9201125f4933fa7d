package org.em2c.kernels;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Composite;
import org.em2c.api.Cost;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.KernelProvider;
import org.em2c.api.Limits;
import org.em2c.api.Particles;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.jspecify.annotations.Nullable;

/**
 * One of several kernels at random. In one step each particle chooses a part, and makes a move of that part's own
 * {@link Kernel#steps}. Where a part is an ensemble move, all particles choose together.
 *
 * @param kernels the parts
 * @param weights their probabilities up to a factor, or null for equal ones
 * @param steps choices in one move
 */
public record KernelMixture(
        @Setting(help = "The kernels to choose from. Each takes its own steps.")
        List<Kernel> kernels,

        @Setting(help = "How likely each is, up to a factor. Equal if not given.", min = 0) @Nullable
        List<Double> weights,

        @Setting(help = "Choices in one move.", byDefault = "1", min = 1, max = Limits.STEPS)
        int steps)
        implements Composite {
    /** Copies the lists, and refuses weights that are not one for each kernel, or are all zero. */
    public KernelMixture {
        kernels = Parts.copyOf(kernels);
        weights = weights == null ? Collections.nCopies(kernels.size(), 1.0) : List.copyOf(weights);
        if (weights.size() != kernels.size())
            throw new InvalidInputException(
                    "weights", "has " + weights.size() + " numbers for " + kernels.size() + " kernels");
        if (weights.stream().noneMatch(weight -> weight > 0))
            throw new InvalidInputException("weights", "are all zero");
    }

    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        particles.evaluate(carries());
        boolean together = fewestWalkers(particles.target().traits()) > 1;
        Parts.Acceptance acceptance = new Parts.Acceptance();
        int[] choices = new int[particles.size()];
        for (int step = 0; step < steps; step++) {
            for (int i = 0; i < choices.length; i++) choices[i] = together && i > 0 ? choices[0] : choose(random);
            for (int k = 0; k < kernels.size(); k++) {
                int part = k;
                int[] members = IntStream.range(0, choices.length)
                        .filter(i -> choices[i] == part)
                        .toArray();
                if (members.length == 0) continue;
                Particles chosen = particles.select(members);
                acceptance.move(kernels.get(k), chosen, random);
                particles.replace(members, chosen);
            }
        }
        return acceptance.mean();
    }

    private int choose(RandomStream random) {
        List<Double> shares = requireNonNull(weights);
        int chosen = 0;
        double total = 0;
        // Taking each with its share of the weight so far chooses among all in proportion to weight.
        for (int k = 0; k < shares.size(); k++) {
            total += shares.get(k);
            if (random.uniform() * total < shares.get(k)) chosen = k;
        }
        return chosen;
    }

    @Override
    public Cost cost() {
        return Parts.cost(this, Kernel::cost, Math::max);
    }

    @Override
    public Cost cost(Traits target) {
        return Parts.cost(this, kernel -> kernel.cost(target), Math::max);
    }

    @Override
    public KernelMixture withKernels(List<Kernel> parts) {
        return new KernelMixture(parts, weights, steps);
    }

    /** Registers the kernel. */
    public static final class Plugin extends KernelProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("mixture", "One of several kernels at random, each adapted on its own.", KernelMixture.class);
        }
    }
}
