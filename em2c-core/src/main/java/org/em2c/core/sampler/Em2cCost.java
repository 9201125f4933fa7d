package org.em2c.core.sampler;

import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.Objects;
import java.util.Set;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.em2c.api.Kernel;
import org.em2c.api.Limits;
import org.em2c.api.Plan;
import org.em2c.api.Quantity;
import org.jspecify.annotations.Nullable;

/** What EM2C costs, by the paper's table and by the meter, and how it is sized to a budget. */
record Em2cCost(Em2c settings, Plan plan) {
    static final int PARTICLES = 2000;

    /** The evaluations that the search for modes gets for each particle: as many as the default kernel. */
    static final int SEARCH_RATE = 10;

    private static final int ITERATIONS = 25;
    private static final int FEWEST_PARTICLES = 50;
    private static final int FEWEST_ITERATIONS = 10;

    /** Where both are open, a budget for more iterations than this goes into particles. */
    private static final int MOST_ITERATIONS = 60;

    int particles() {
        return settings.defaultDraws();
    }

    int iterations() {
        return Objects.requireNonNullElse(settings.iterations(), ITERATIONS);
    }

    long nominal() {
        return total(particles(), iterations(), this::nominalRate);
    }

    /** Returns the cost of the last importance sample. */
    long last() {
        return settings.output() == Em2c.Output.RESAMPLED ? plan.draws() : 0;
    }

    /**
     * Returns the most that a particle costs in an iteration. The table counts one more where a kernel carries π(Y).
     */
    long meteredRate(int t) {
        Set<Quantity> first = settings.firstEvaluated(t);
        long rate = nominalRate(t) - 1 + (first.contains(Quantity.GRADIENT) ? 1 : 0);
        if (settings.explores(t) && !first.contains(Quantity.DENSITY) && !first.contains(Quantity.BLOCKS)) rate++;
        Kernel local = settings.localMove();
        return rate
                + (local == null
                        ? 0
                        : local.carries().stream()
                                .filter(what -> what != Quantity.DENSITY && !first.contains(what))
                                .count());
    }

    /**
     * Sizes the iterations, by the paper's table where that leaves the meter within the budget's last tenth. The
     * particles are sized where the iterations are pinned, would be too few, or are too coarse a measure.
     */
    Em2c sized() {
        int particles = particles();
        int iterations = iterations();
        boolean complete = settings.particles() != null && settings.iterations() != null;
        if (plan.budget().isPresent()
                && !(complete && plan.isMatchedBy(total(particles, iterations, this::meteredRate)))) {
            long spendable = plan.budget().getAsLong() - last();
            boolean pinned = !settings.epsilon().isConstant()
                    || !settings.lambda().isConstant()
                    || (settings.iterations() != null && settings.particles() == null);
            int fewest = pinned ? iterations : Math.min(iterations, FEWEST_ITERATIONS);
            plan.requireBudget(total(
                    Math.min(Math.max(particles, FEWEST_ITERATIONS), FEWEST_PARTICLES), fewest, this::meteredRate));
            if (!pinned) {
                long affordable = spendable / (particles * Math.max(nominalRate(0), meteredRate(0)));
                iterations = (int) clamp(
                        (double) affordable, fewest, settings.particles() == null ? MOST_ITERATIONS : Limits.STEPS);
            }
            if (pinned || !isFair(particles, iterations)) {
                long byTable =
                        spendable / (total(1, iterations, t -> Math.max(nominalRate(t), meteredRate(t))) - last());
                long byMeter = spendable / (total(1, iterations, this::meteredRate) - last());
                particles = (int) Math.min(
                        Limits.POINTS, byTable >= FEWEST_PARTICLES && isFair(byTable, iterations) ? byTable : byMeter);
            }
        }
        return new Em2cBuilder(settings)
                .particles(particles)
                .iterations(iterations)
                .build();
    }

    private boolean isFair(long particles, int iterations) {
        return plan.isMatchedBy(total(particles, iterations, this::meteredRate));
    }

    private long nominalRate(int t) {
        return 2 + (settings.explores(t) ? exploration() : 0) + move(settings.localMove());
    }

    private long exploration() {
        return settings.explorer() == Em2c.Exploration.KERNEL ? move(settings.kernel()) : SEARCH_RATE;
    }

    private static long move(@Nullable Kernel kernel) {
        return kernel == null ? 0 : kernel.steps() * kernel.cost().total();
    }

    private long total(long particles, int iterations, IntToLongFunction rate) {
        long perParticle = settings.lambda().isConstant()
                ? iterations * rate.applyAsLong(0)
                : IntStream.range(0, iterations).mapToLong(rate).sum();
        return (long) Math.min((double) particles * perParticle + last(), 0x1p62);
    }
}
