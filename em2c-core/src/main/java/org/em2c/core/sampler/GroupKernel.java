package org.em2c.core.sampler;

import org.em2c.api.Kernel;
import org.em2c.api.Population;
import org.em2c.api.Preconditioning;
import org.em2c.api.Proposal;
import org.em2c.api.Quantity;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.core.toolkit.KernelCost;
import org.em2c.core.toolkit.Mover;
import org.em2c.core.toolkit.Sizing;
import org.em2c.core.toolkit.Tuning;
import org.jspecify.annotations.Nullable;

/** A kernel plugin that explores, or moves locally, for one group of coordinates in one iteration of {@link Auto}. */
final class GroupKernel {
    /** A move is repeated until a particle has had about so many evaluations, as in the local move of auto itself. */
    private static final int EVALUATIONS = 12;

    /** Fewer particles are not worth moving. */
    static final int FEWEST_PARTICLES = 8;

    /** A step of variable cost is planned as so many times its mean, since one that passes its allowance is lost. */
    private static final double COST_MARGIN = 1.3;

    private final KernelCost cost;
    private final Traits target;
    private final Mover mover;
    private long spent;
    private boolean calledOff;

    /**
     * Prepares a kernel.
     *
     * @param prior the group's prior, if it has one
     * @param tuning what earlier iterations have learned about the kernel, if anything
     * @param role what tells this kernel's auxiliary variables from those of the other
     */
    GroupKernel(
            Kernel kernel,
            Traits target,
            Proposal proposal,
            @Nullable Proposal prior,
            @Nullable Tuning tuning,
            String role) {
        this.target = target;
        mover = new Mover(kernel, target, proposal, prior, Preconditioning.DIAGONAL, role);
        mover.useProposal(proposal);
        if (tuning != null) mover.restore(tuning);
        long worst = Math.max(1, kernel.cost(target).total());
        cost = new KernelCost(kernel, Math.min(worst, (long) Math.ceil(COST_MARGIN * mover.stepCost())), worst);
    }

    /** Returns the least that an iteration must be able to spend on a kernel, if it is to be run at all. */
    static long leastCost(Kernel kernel, Traits target) {
        KernelCost cost = KernelCost.of(kernel, target);
        return Sizing.product(fewest(kernel, target), perParticle(cost));
    }

    /** Returns how many particles, of at most so many, some evaluations pay for; or 0 if they are too few. */
    int affordable(long evaluations, int most) {
        long count = Math.min(most, evaluations / perParticle(cost));
        return count < fewest(cost.kernel(), target) ? 0 : (int) count;
    }

    /** Moves particles that carry their density, and adapts on the way. Their density is known afterwards if asked. */
    Population move(Population particles, long allowance, boolean withDensity, Stage stage) {
        long reading = withDensity ? (long) cost.reading() * particles.size() : 0;
        long steps = steps(cost);
        mover.learn(particles);
        Population current = particles;
        long done = 0;
        for (int round = 0; done < steps; round++) {
            Mover.Moved moved = mover.round(
                    current, done, steps, allowance - reading - spent, stage.stage("round", round), Mover.Watcher.NONE);
            current = moved.population();
            spent += moved.spent();
            calledOff |= done == 0 && moved.steps() == 0 && moved.spent() > 0;
            if (moved.steps() == 0) break;
            done += moved.steps();
        }
        spent += reading;
        return current;
    }

    long spent() {
        return spent;
    }

    /**
     * Returns what has been learned. If not even one step fitted the allowance, the next is planned as twice as dear.
     */
    Tuning tuning() {
        Tuning learned = mover.tuning();
        return calledOff
                ? new Tuning(
                        learned.stepSize(), learned.metric(), learned.learned(), 2.0 * cost.step(), learned.parts())
                : learned;
    }

    double acceptance() {
        return mover.acceptance();
    }

    private static int fewest(Kernel kernel, Traits target) {
        return Math.max(FEWEST_PARTICLES, kernel.fewestWalkers(target));
    }

    private static long steps(KernelCost cost) {
        return cost.steps() * Math.max(1, EVALUATIONS / Sizing.product(cost.steps(), cost.step()));
    }

    private static long perParticle(KernelCost cost) {
        long carried = cost.kernel().carries().stream()
                .filter(what -> what != Quantity.DENSITY)
                .count();
        return Sizing.product(steps(cost), cost.step()) + carried + cost.reading();
    }
}
