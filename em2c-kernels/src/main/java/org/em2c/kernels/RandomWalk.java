package org.em2c.kernels;

import static java.util.Objects.requireNonNull;

import java.util.Set;
import org.em2c.api.Cost;
import org.em2c.api.InvalidInputException;
import org.em2c.api.KernelProvider;
import org.em2c.api.Limits;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Preconditioned;
import org.em2c.api.Preconditioning;
import org.em2c.api.Quantity;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.em2c.core.toolkit.Metropolis;
import org.jspecify.annotations.Nullable;

/**
 * Random-walk Metropolis: propose x + σξ with ξ standard normal, and accept with probability π(y)/π(x).
 *
 * @param stepSize σ, or null to adapt it
 * @param steps steps in one move
 * @param blockwise whether each independent block of the target is accepted on its own
 * @param metric the metric to learn, or null to leave that to the sampler
 */
public record RandomWalk(
        @Setting(help = "Standard deviation σ of a step. Adapted if not given.", above = 0) @Nullable
        Double stepSize,

        @Setting(help = "Steps in one move.", byDefault = "1", min = 1, max = Limits.STEPS)
        int steps,

        @Setting(
                help = "Accept each independent block of the target on its own. A sweep costs one density.",
                byDefault = "false")
        boolean blockwise,

        @Setting(help = "The metric to learn. If not given, the sampler chooses.") @Nullable
        Preconditioning metric)
        implements Tunable, Preconditioned {

    /** Gives a blockwise walk the unit metric, since any other would hide the blocks from it. */
    public RandomWalk {
        if (blockwise && metric != null && metric != Preconditioning.UNIT)
            throw new InvalidInputException("metric", "must be unit for a blockwise walk");
        metric = blockwise ? Preconditioning.UNIT : metric;
    }

    /** Makes a walk that accepts all coordinates together. */
    public RandomWalk(@Nullable Double stepSize, int steps) {
        this(stepSize, steps, false);
    }

    /** Makes the kernel, and leaves its metric to the sampler. */
    public RandomWalk(@Nullable Double stepSize, int steps, boolean blockwise) {
        this(stepSize, steps, blockwise, null);
    }

    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        double sigma = requireNonNull(stepSize, "rw has no step size yet");
        particles.evaluate(carries());
        double[] x = particles.points().values();
        Points proposal = new Points(particles.points().dimension(), particles.size());
        double[] y = proposal.values();
        int decisions = values(particles).length;
        double[] logRatio = new double[decisions];
        boolean[] accepted = new boolean[decisions];
        double acceptance = 0;
        for (int step = 0; step < steps; step++) {
            random.normals(y);
            shift(x, sigma, y);
            Particles proposed = particles.at(proposal);
            double[] after = values(proposed);
            double[] before = values(particles);
            for (int i = 0; i < decisions; i++) logRatio[i] = after[i] - before[i];
            acceptance += Metropolis.decide(logRatio, random, accepted);
            if (blockwise) acceptBlocks(particles, proposed, accepted);
            else particles.accept(proposed, accepted);
        }
        return acceptance / steps / decisions;
    }

    private static void shift(double[] x, double sigma, double[] noise) {
        for (int i = 0; i < x.length; i++) noise[i] = x[i] + sigma * noise[i];
    }

    private double[] values(Particles particles) {
        return blockwise ? particles.blockLogDensities().values() : particles.logDensity();
    }

    private static void acceptBlocks(Particles particles, Particles proposed, boolean[] accepted) {
        Points blocks = particles.blockLogDensities();
        Points after = proposed.blockLogDensities();
        int width = particles.target().traits().blockSize();
        for (int b = 0; b < blocks.dimension(); b++) {
            for (int i = 0; i < blocks.size(); i++) {
                if (accepted[b * blocks.size() + i]) {
                    blocks.set(i, b, after.get(i, b));
                    for (int j = b * width; j < (b + 1) * width; j++)
                        particles.points().set(i, j, proposed.points().get(i, j));
                }
            }
        }
        particles.forget();
        particles.remember(Quantity.BLOCKS, blocks);
    }

    @Override
    public Cost cost() {
        return new Cost(1, 0);
    }

    @Override
    public boolean hasFixedCost() {
        return true;
    }

    @Override
    public boolean isInvariant() {
        return true;
    }

    @Override
    public Set<Quantity> carries() {
        return Set.of(blockwise ? Quantity.BLOCKS : Quantity.DENSITY);
    }

    @Override
    public void check(Traits target) {
        if (blockwise && target.blocks() == 1 && target.dimension() > 2) {
            throw new InvalidInputException(
                    "blockwise",
                    "needs a density that declares independent blocks, and this one does not. Set it to false");
        }
    }

    @Override
    public RandomWalk withStepSize(double stepSize) {
        return new RandomWalk(stepSize, steps, blockwise, metric);
    }

    /** Returns the optimal rate for a Gaussian: about 0.44 in one dimension, falling to 0.234. */
    @Override
    public double targetAcceptance(Traits target) {
        return 0.234 + 0.21 / width(target);
    }

    @Override
    public double firstStepSize(double scale, Traits target) {
        return 2.38 * scale / Math.sqrt(width(target));
    }

    private int width(Traits target) {
        return blockwise ? target.blockSize() : target.dimension();
    }

    /** Registers the kernel. */
    public static final class Plugin extends KernelProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("rw", "Random-walk Metropolis, on all coordinates together or block by block.", RandomWalk.class);
        }
    }
}
