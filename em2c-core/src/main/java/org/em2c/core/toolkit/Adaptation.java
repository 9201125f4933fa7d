package org.em2c.core.toolkit;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import org.em2c.api.Adaptive;
import org.em2c.api.Composite;
import org.em2c.api.Context;
import org.em2c.api.Cost;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.Population;
import org.em2c.api.Preconditioned;
import org.em2c.api.Preconditioning;
import org.em2c.api.Proposal;
import org.em2c.api.Quantity;
import org.em2c.api.RandomStream;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.runtime.Workers;
import org.jspecify.annotations.Nullable;

/** The step size, metric and further numbers of one kernel, and of each of its parts. */
final class Adaptation {
    /** Rates are summed in whole multiples of this, so that the order in which threads add them changes no bit. */
    private static final double RATE_UNIT = 0x1p-24;

    private static final int START_DRAWS = 256;

    private final Kernel given;
    private final String place;
    private final Preconditioning kind;
    private final @Nullable StepAdaptation steps;
    private final List<Adaptation> parts = new ArrayList<>();
    private final LongAdder accepted = new LongAdder();
    private final LongAdder tried = new LongAdder();
    private double stepSize = Double.NaN;
    private @Nullable Preconditioner metric;
    private double[] learned = new double[0];

    /** What the sampler tells every part. */
    record Surroundings(
            Proposal proposal,
            boolean learnsProposal,
            @Nullable Proposal prior,
            boolean isEarly,
            Map<String, LongAdder> counts) {}

    Adaptation(Kernel given, Traits target, Preconditioning usual, String place) {
        this.given = given;
        this.place = place;
        kind = kind(given, usual);
        steps = given instanceof Tunable tunable && tunable.stepSize() == null
                ? new StepAdaptation(tunable, target)
                : null;
        if (given instanceof Composite composite) {
            for (Kernel part : composite.kernels())
                parts.add(new Adaptation(part, target, usual, place + "/" + parts.size()));
        }
    }

    private static Preconditioning kind(Kernel kernel, Preconditioning usual) {
        if (!(kernel instanceof Preconditioned preconditioned)) return Preconditioning.UNIT;
        boolean inTargetsUnits = kernel instanceof Tunable && !StepAdaptation.isOpen(kernel);
        return requireNonNullElse(preconditioned.metric(), inTargetsUnits ? Preconditioning.UNIT : usual);
    }

    /** Returns whether {@link #learn} has anything to do. */
    boolean learns() {
        return kind != Preconditioning.UNIT
                || given instanceof Adaptive
                || parts.stream().anyMatch(Adaptation::learns);
    }

    boolean adaptsStep() {
        return steps != null || parts.stream().anyMatch(Adaptation::adaptsStep);
    }

    /** Returns the step size of the next move, or NaN if the kernel has none, or none yet. */
    double stepSize() {
        Double fixed = given instanceof Tunable tunable ? tunable.stepSize() : null;
        return fixed == null ? stepSize : fixed;
    }

    /**
     * Returns the kernel ready to move. A first metric comes from the proposal, and a first step from the particles.
     */
    Kernel kernel(Population population, Surroundings surroundings) {
        Kernel kernel = given;
        Preconditioner used = kind == Preconditioning.UNIT ? null : metric(surroundings.proposal);
        if (steps != null) {
            if (Double.isNaN(stepSize))
                stepSize = steps.first(
                        used == null ? Moments.of(population.points()).scale() : 1);
            kernel = ((Tunable) given).withStepSize(stepSize);
        }
        if (kernel instanceof Composite composite) {
            kernel = composite.withKernels(parts.stream()
                    .map(part -> part.kernel(population, surroundings))
                    .toList());
        }
        return new Ready(kernel, used, new Told(surroundings, used, learned, place));
    }

    /** Adapts the step size to the mean acceptance of the last moves, and that of each part to its own. */
    void adaptStep(double acceptance, double gain) {
        if (steps != null) stepSize = steps.next(stepSize, acceptance, gain);
        for (Adaptation part : parts)
            part.adaptStep(
                    RATE_UNIT * (double) part.accepted.sumThenReset() / (double) part.tried.sumThenReset(), gain);
    }

    void learn(Particles sample, int chains, Proposal proposal) {
        if (kind != Preconditioning.UNIT) metric = Preconditioner.learn(kind, sample, chains, metric(proposal));
        if (given instanceof Adaptive adaptive)
            learned = adaptive.adapt(learned, metric == null ? sample : WhitenedDensity.whiten(sample, metric));
        for (Adaptation part : parts) part.learn(sample, chains, proposal);
    }

    Tuning tuning(double stepCost) {
        return new Tuning(
                stepSize,
                metric,
                learned,
                stepCost,
                parts.stream().map(part -> part.tuning(Double.NaN)).toList());
    }

    void restore(Tuning tuning) {
        stepSize = tuning.stepSize();
        metric = tuning.metric();
        learned = tuning.learned();
        for (int k = 0; k < parts.size(); k++)
            parts.get(k).restore(tuning.parts().get(k));
    }

    private Preconditioner metric(Proposal proposal) {
        if (metric == null) {
            Moments moments = Moments.of(Workers.serial(0).draw(proposal, START_DRAWS));
            metric = Preconditioner.diagonal(
                    moments.mean(),
                    Arrays.stream(moments.sd()).map(sd -> sd > 0 ? sd : 1).toArray());
        }
        return metric;
    }

    private record Told(Surroundings surroundings, @Nullable Preconditioner metric, double[] learned, String place)
            implements Context {
        @Override
        public Proposal proposal() {
            return seen(surroundings.proposal);
        }

        @Override
        public boolean learnsProposal() {
            return surroundings.learnsProposal;
        }

        @Override
        public Proposal prior() {
            return surroundings.prior == null ? Context.super.prior() : seen(surroundings.prior);
        }

        @Override
        public boolean isEarly() {
            return surroundings.isEarly;
        }

        @Override
        public void count(String event) {
            surroundings.counts.computeIfAbsent(event, name -> new LongAdder()).increment();
        }

        private Proposal seen(Proposal distribution) {
            return metric == null ? distribution : WhitenedDensity.whiten(distribution, metric);
        }
    }

    /** A kernel with its step size, under its metric and in its context. It tallies its acceptance. */
    private final class Ready implements Kernel {
        private final Kernel kernel;
        private final @Nullable Preconditioner under;
        private final Context context;

        Ready(Kernel kernel, @Nullable Preconditioner under, Context context) {
            this.kernel = kernel;
            this.under = under;
            this.context = context;
        }

        @Override
        public double move(Particles particles, int count, RandomStream random) {
            Particles told = particles.view(particles.target(), context);
            double rate = under == null
                    ? kernel.move(told, count, random)
                    : WhitenedDensity.move(kernel, told, under, count, random);
            if (!Double.isNaN(rate)) {
                long weight = (long) count * particles.size();
                accepted.add(Math.round(rate / RATE_UNIT) * weight);
                tried.add(weight);
            }
            return rate;
        }

        @Override
        public Cost cost() {
            return kernel.cost();
        }

        @Override
        public Cost cost(Traits traits) {
            return kernel.cost(traits);
        }

        @Override
        public boolean isInvariant() {
            return kernel.isInvariant();
        }

        @Override
        public int steps() {
            return kernel.steps();
        }

        @Override
        public Set<Quantity> carries() {
            return kernel.carries();
        }

        @Override
        public int fewestWalkers(Traits traits) {
            return kernel.fewestWalkers(traits);
        }
    }
}
