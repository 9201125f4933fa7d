package org.em2c.core.sampler;

import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.Objects;
import java.util.Set;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Limits;
import org.em2c.api.Plan;
import org.em2c.api.Quantity;
import org.em2c.core.toolkit.KernelCost;
import org.em2c.core.toolkit.Sizing;
import org.jspecify.annotations.Nullable;

/** What EM2C costs, by the paper's table and by the meter, and how it is sized to a budget. */
final class Em2cCost {
    static final int PARTICLES = 2000;

    /** The evaluations that the search for modes gets for each particle: as many as the default kernel. */
    static final int SEARCH_RATE = 10;

    private static final int ITERATIONS = 25;

    /**
     * A small budget lowers N to keep so many iterations, and is refused if that leaves fewer than so many particles.
     */
    private static final int FEWEST_ITERATIONS = 10, FEWEST_PARTICLES = 50;

    /** Where both are open, a budget for more iterations than this goes into particles. */
    private static final int MOST_ITERATIONS = 60;

    /** Stands for no budget. Sums of it do not overflow, and doubles hold it exactly. */
    private static final long UNLIMITED = 1L << 53;

    private final Em2c settings;
    private final Plan plan;
    private final @Nullable KernelCost kernel;
    private final @Nullable KernelCost local;

    Em2cCost(Em2c settings, Plan plan) {
        this.settings = settings;
        this.plan = plan;
        kernel = settings.explorer() == Em2c.Explorer.KERNEL ? KernelCost.of(settings.kernel(), plan.traits()) : null;
        local = settings.localMove() == null ? null : KernelCost.of(settings.localMove(), plan.traits());
    }

    int particles() {
        return settings.defaultDraws();
    }

    int iterations() {
        return Objects.requireNonNullElse(settings.iterations(), ITERATIONS);
    }

    long nominal() {
        return Sizing.product(particles(), sum(0, iterations(), this::nominalRate)) + last();
    }

    /** Returns the cost of the last importance sample. */
    long last() {
        return settings.output() == Em2c.Output.RESAMPLED ? plan.draws() : 0;
    }

    /** Returns what an iteration is expected to cost by the meter. */
    long expected(int t) {
        return Sizing.product(particles(), meteredRate(t)) + pilots(t);
    }

    /** Returns what an iteration costs even if no kernel takes a step. */
    long unavoidable(int t) {
        return Sizing.product(
                particles(),
                meteredRate(t) - (kernel != null && settings.explores(t) ? move(kernel) : 0) - move(local));
    }

    /**
     * Returns the most that the kernel and the local move may spend in an iteration, of what is left to spend. Kernels
     * that cost more than expected are cut short so that the run still makes its fewest iterations.
     */
    Allowances allowances(int t, long unspent) {
        long left = Math.min(unspent, UNLIMITED);
        int guaranteed = hasLists() ? iterations() : Math.min(iterations(), FEWEST_ITERATIONS);
        long ahead = Math.max(expected(t), sum(t, guaranteed, this::expected));
        long share = Math.max(expected(t), (long) ((double) left / (double) ahead * (double) expected(t)));
        long forSteps = Math.min(left, share) - unavoidable(t);
        long forKernel = settings.explores(t) ? expectedMove(kernel) : 0;
        long expected = Math.max(1, forKernel + expectedMove(local));
        // Whatever is over or short of the expected cost is shared in proportion to it.
        forKernel += (long) ((double) (forSteps - expected) * ((double) forKernel / (double) expected));
        return new Allowances(forKernel, forSteps - forKernel + Sizing.product(particles(), localEntry(t)));
    }

    /** The most that the kernel and the local move may spend. */
    record Allowances(long kernel, long localMove) {}

    /**
     * Sizes the iterations, by the paper's table where that leaves the meter within the budget's last tenth. The
     * particles are sized where the iterations are pinned, would be too few, or are too coarse a measure.
     */
    Em2c sized() {
        int particles = particles();
        int iterations = iterations();
        boolean complete = settings.particles() != null && settings.iterations() != null;
        if (plan.budget().isPresent() && !(complete && isFair(particles, iterations))) {
            long spendable = plan.budget().getAsLong() - last();
            boolean pinned = hasLists() || (settings.iterations() != null && settings.particles() == null);
            int fewest = pinned ? iterations : Math.min(iterations, FEWEST_ITERATIONS);
            plan.requireBudget(total(
                    Math.max(walkers(), Math.min(Math.max(particles, FEWEST_ITERATIONS), FEWEST_PARTICLES)), fewest));
            if (!pinned) {
                long affordable = spendable / (Sizing.product(particles, largerRate(0)) + pilots(0));
                iterations = (int) clamp(
                        (double) affordable, fewest, settings.particles() == null ? MOST_ITERATIONS : Limits.STEPS);
            }
            if (pinned || !isFair(particles, iterations)) {
                long forParticles = spendable - sum(0, iterations, this::pilots);
                long byTable = forParticles / sum(0, iterations, this::largerRate);
                long byMeter = forParticles / sum(0, iterations, this::meteredRate);
                boolean tableFits = byTable >= Math.max(walkers(), FEWEST_PARTICLES) && isFair(byTable, iterations);
                particles = (int) Math.min(Limits.POINTS, tableFits ? byTable : byMeter);
            }
        }
        return new Em2cBuilder(settings)
                .particles(particles)
                .iterations(iterations)
                .build();
    }

    private boolean hasLists() {
        return !settings.epsilon().isConstant() || !settings.lambda().isConstant();
    }

    private boolean isFair(long particles, int iterations) {
        return plan.isMatchedBy(total(particles, iterations));
    }

    private long total(long particles, int iterations) {
        double total = (double) particles * (double) sum(0, iterations, this::meteredRate);
        return (long) Math.min(total + (double) (sum(0, iterations, this::pilots) + last()), 0x1p62);
    }

    /** Returns the fewest particles that the kernels can move. */
    private int walkers() {
        return Stream.of(kernel, local)
                .filter(Objects::nonNull)
                .mapToInt(cost -> cost.kernel().fewestWalkers(plan.traits()))
                .max()
                .orElse(1);
    }

    /** Returns the table's cost of a particle in an iteration: the densities of X and Y, and the steps. */
    private long nominalRate(int t) {
        return 2 + (settings.explores(t) ? kernel == null ? SEARCH_RATE : move(kernel) : 0) + move(local);
    }

    /** Returns the meter's: one less where there is no Y or the kernel carries its density, and more for gradients. */
    private long meteredRate(int t) {
        Set<Quantity> first = settings.firstEvaluated(t);
        long rate = nominalRate(t) - 1 + (first.contains(Quantity.GRADIENT) ? 1 : 0);
        if (settings.explores(t)) rate += kernel == null ? 1 : kernel.reading();
        return rate + localEntry(t);
    }

    /** Returns how many values the local move needs that a resampled particle does not carry. */
    private long localEntry(int t) {
        Set<Quantity> first = settings.firstEvaluated(t);
        return local == null
                ? 0
                : local.kernel().carries().stream()
                        .filter(what -> what != Quantity.DENSITY && !first.contains(what))
                        .count();
    }

    private long largerRate(int t) {
        return Math.max(nominalRate(t), meteredRate(t));
    }

    /** Returns what an iteration spends on rating the steps of kernels that cannot rate a move of their own. */
    private long pilots(int t) {
        return (kernel != null && settings.explores(t) ? kernel.pilot() : 0) + (local == null ? 0 : local.pilot());
    }

    private long expectedMove(@Nullable KernelCost cost) {
        return cost == null ? 0 : Sizing.product(particles(), move(cost)) + cost.pilot();
    }

    private static long move(@Nullable KernelCost cost) {
        return cost == null ? 0 : Sizing.product(cost.kernel().steps(), cost.step());
    }

    /** Sums a cost over some iterations. It differs between them only where λ is a list. */
    private long sum(int from, int to, IntToLongFunction cost) {
        return settings.lambda().isConstant()
                ? Sizing.product(Math.max(0, to - from), cost.applyAsLong(0))
                : IntStream.range(from, to).mapToLong(cost).sum();
    }
}
