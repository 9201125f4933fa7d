package org.em2c.core.toolkit;

import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import org.em2c.api.Adaptive;
import org.em2c.api.Context;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.Limits;
import org.em2c.api.Particles;
import org.em2c.api.Population;
import org.em2c.api.Preconditioned;
import org.em2c.api.Preconditioning;
import org.em2c.api.Proposal;
import org.em2c.api.Quantity;
import org.em2c.api.RandomStream;
import org.em2c.api.Run;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.jspecify.annotations.Nullable;

/**
 * Runs any kernel for a sampler. It gives the kernel its context and metric, adapts whatever is open, measures what a
 * step costs, and never spends more than it is allowed. Use it from one thread at a time.
 */
public final class Mover {
    /** Below this acceptance, the move of an adapting kernel with no Metropolis test is taken back. */
    private static final double HOPELESS = 0.05;

    /** Below this acceptance, a kernel is reported as stuck. */
    private static final double STUCK = 0.01;

    /** The gain of a round that follows an overshoot, or lies in the second half: it averages over the noise. */
    private static final double SETTLING_GAIN = 0.4;

    /** A round of this many proposals has an acceptance that is precise enough for the whole gain. */
    private static final double PRECISE_ROUND = 256;

    private final Kernel kernel;
    private final Traits target;
    private final Adaptation adaptation;
    private final long worst;
    private final @Nullable Proposal prior;
    private final Map<String, LongAdder> counts = new ConcurrentHashMap<>();
    private Proposal proposal;
    private boolean learnsProposal;
    private boolean early;
    private double stepCost = Double.NaN;
    private double acceptance = Double.NaN;
    private double lastChange;
    private boolean overshot;

    /**
     * The end of a move.
     *
     * @param population the particles: the same ones, or a copy from before a move that had to be taken back
     * @param steps the steps that all of them took, which are fewer than were asked for if the allowance ended
     * @param spent the units that it cost
     */
    public record Moved(Population population, long steps, long spent) {}

    /** Sees each batch of {@link Population#inBatches} on its way. Several threads call it, each for its own batch. */
    public interface Watcher {
        /** Sees nothing. */
        Watcher NONE = new Watcher() {};

        /** Returns after how many further steps it wants to see a batch. */
        default long stepsToNext(int batch) {
            return Long.MAX_VALUE;
        }

        /** Sees a batch after it has taken at most that many. */
        default void see(int batch, int steps, Particles particles) {}
    }

    /**
     * Prepares a kernel for a run, with the run's start as the proposal.
     *
     * @param usual the metric of a {@link Preconditioned} kernel that leaves both it and its step size open
     */
    public Mover(Kernel kernel, Run run, Preconditioning usual) {
        this(kernel, run.target().traits(), run.start(), run.prior().orElse(null), usual, "");
    }

    /** Prepares a kernel for any density. Movers that take turns on the same particles need distinct names. */
    public Mover(
            Kernel kernel,
            Traits target,
            Proposal start,
            @Nullable Proposal prior,
            Preconditioning usual,
            String name) {
        this.kernel = kernel;
        this.target = target;
        this.prior = prior;
        proposal = start;
        adaptation = new Adaptation(kernel, target, usual, name);
        worst = Math.max(1, kernel.cost(target).total());
    }

    /**
     * Throws {@link InvalidInputException} if a kernel cannot move so many {@code what}, such as chains, on a target.
     */
    public static void check(Kernel kernel, Traits target, long count, String what) {
        kernel.check(target);
        int fewest = kernel.fewestWalkers(target);
        if (count < fewest) {
            throw new InvalidInputException("is an ensemble move that needs at least " + fewest + " walkers in "
                    + target.dimension() + " dimensions, and gets " + count + ". Give more `" + what + "`");
        }
    }

    /** Returns whether a kernel leaves anything to adapt, where its metric is unit unless it asks for another. */
    public static boolean adapts(Kernel kernel, Traits target) {
        Adaptation adaptation = new Adaptation(kernel, target, Preconditioning.UNIT, "");
        return adaptation.adaptsStep() || adaptation.learns();
    }

    /** Tells the kernel of a proposal that the sampler has fitted. */
    public void useProposal(Proposal fitted) {
        proposal = fitted;
        learnsProposal = true;
    }

    /** Sets what {@link Context#isEarly} tells the kernel. */
    public void setEarly(boolean value) {
        early = value;
    }

    /** Returns whether there is a metric or an {@link Adaptive} kernel, so that {@link #learn} has work to do. */
    public boolean learns() {
        return adaptation.learns();
    }

    /** Learns from a population. Its gradients are used if it carries them, and nothing is evaluated. */
    public void learn(Population population) {
        if (learns()) learn(population.particles(), 1);
    }

    /** Learns from the states of so many chains in turn, or from a population if that number is 1. */
    public void learn(Particles sample, int chains) {
        adaptation.learn(sample, chains, proposal);
    }

    /**
     * Moves a population in place, with a stage whose streams nothing else uses, and then adapts the step size once.
     *
     * @param gain 1 for about a Newton step towards the acceptance aimed for, less to average over noise, 0 to freeze
     * @param allowance the most units to spend, on the values that the kernel carries too
     */
    public Moved move(Population population, int steps, double gain, long allowance, Stage stage) {
        return move(population, steps, gain, allowance, stage, Watcher.NONE);
    }

    /** Moves a population as the other {@code move} does, under the eyes of a watcher. */
    public Moved move(Population population, int steps, double gain, long allowance, Stage stage, Watcher watcher) {
        long entry = entryCost(population);
        if (entry > allowance || steps == 0) return new Moved(population, 0, 0);
        population.evaluate(kernel.carries(), stage);
        long left = allowance - entry;
        Kernel ready = frozen(population);
        boolean risky = gain > 0 && !kernel.isInvariant() && adaptation.adaptsStep();
        Population before = risky ? population.map(Particles::copy, stage) : population;
        int taken = kernel.hasFixedCost() ? (int) Math.min(steps, affordable(population.size(), left)) : steps;
        if (taken == 0) return new Moved(population, 0, entry);
        Tally tally = run(ready, population, taken, left, stage, watcher);
        long spent = entry + tally.spent;
        if (tally.steps > 0) {
            double cost = (double) tally.spent / tally.work;
            // A round of few steps says little, so the estimate remembers the earlier ones.
            stepCost = Double.isNaN(stepCost)
                    ? cost
                    : stepCost + (cost - stepCost) * Math.min(1, 0.25 + tally.work / PRECISE_ROUND);
        }
        acceptance = tally.accepted / tally.rated;
        if (gain > 0 && Double.isNaN(acceptance) && KernelCost.needsPilot(kernel, steps)) {
            int size = Math.min(population.size(), KernelCost.PILOT_STEPS / 2);
            Population few = before.select(
                    IntStream.range(0, size)
                            .map(i -> i * (population.size() / size))
                            .toArray(),
                    stage);
            Tally pilot = run(ready, few, 2, allowance - spent, stage.stage("pilot", 0), Watcher.NONE);
            spent += pilot.spent;
            acceptance = pilot.accepted / pilot.rated;
        }
        if (gain > 0) adaptStep(acceptance, gain);
        return new Moved(risky && acceptance < HOPELESS ? before : population, tally.steps, spent);
    }

    /**
     * Takes the next round of a long move, and adapts. The first rounds are short, so that a bad step size is mended at
     * little cost.
     *
     * @param done the steps so far, which are fewer than {@code total}
     */
    public Moved round(Population population, long done, long total, long allowance, Stage stage, Watcher watcher) {
        int shortest = kernel.isInvariant() ? 1 : 2;
        long length = Math.max(shortest, Math.min(Math.min(done / 6, total / 16), Limits.STEPS));
        int steps = (int) (total - done - length < shortest ? total - done : length);
        double gain = clamp(Math.sqrt((double) steps * population.size() / PRECISE_ROUND), 0.5, 1)
                * (overshot || 2 * done > total ? SETTLING_GAIN : 1);
        double before = stepSize();
        Moved moved = move(population, steps, gain, allowance, stage, watcher);
        double change = stepSize() - before;
        overshot = change * lastChange < 0;
        lastChange = change;
        return moved;
    }

    /**
     * Returns the kernel as the next move of a population would run it. Any thread may call it, and it adapts no more.
     */
    public Kernel frozen(Population population) {
        return adaptation.kernel(
                population, new Adaptation.Surroundings(proposal, learnsProposal, prior, early, counts));
    }

    /** Adapts the step size to the mean acceptance of several frozen moves, each too small to judge it by. */
    public void adaptStep(double meanAcceptance, double gain) {
        adaptation.adaptStep(meanAcceptance, gain);
    }

    /** Returns how many steps of so many particles some units are expected to pay for. */
    public long affordable(int particles, long units) {
        return (long) ((double) Math.max(0, units) / (particles * stepCost()));
    }

    /** Returns the units that a step of one particle has cost lately, or before the first what it is expected to. */
    public double stepCost() {
        if (kernel.hasFixedCost()) return (double) worst;
        // A kernel that seems free is planned as costing a little, so that every plan ends.
        return Double.isNaN(stepCost) ? (double) KernelCost.of(kernel, target).step() : Math.max(0.01, stepCost);
    }

    /** Returns the step size of the next move, or NaN if the kernel has none, or none yet. */
    public double stepSize() {
        return adaptation.stepSize();
    }

    /** Returns the mean acceptance of the last move, or NaN if there is none. */
    public double acceptance() {
        return acceptance;
    }

    /** Returns the events that the kernel has {@linkplain Context#count counted} since the last call, by name. */
    public Map<String, Long> takeCounts() {
        Map<String, Long> totals = new TreeMap<>();
        counts.forEach((event, count) -> totals.put(event, count.sum()));
        counts.clear();
        return totals;
    }

    /** Returns all that has been learned. */
    public Tuning tuning() {
        return adaptation.tuning(stepCost);
    }

    /** Goes on from what a mover of the same kernel had learned. */
    public void restore(Tuning tuning) {
        adaptation.restore(tuning);
        stepCost = tuning.stepCost();
    }

    /** Warns if an acceptance rate of this kernel is near zero. */
    public void warnIfStuck(Run run, double rate) {
        if (!(rate < STUCK)) return;
        String symptom = String.format(
                Locale.ROOT,
                "The acceptance rate is %.2g%s, so %s.",
                rate,
                Double.isNaN(stepSize()) ? "" : " at step size " + stepSize(),
                kernel.isInvariant() ? "the draws have hardly moved" : "the draws are strongly biased");
        if (adaptation.adaptsStep()) run.warn(symptom + " Give a larger budget.");
        else
            run.warn(symptom
                    + (kernel instanceof Tunable
                            ? " Lower `stepSize`, or leave it out to have it adapted."
                            : " Choose a kernel whose proposals suit the target."));
    }

    /** Sums over batches. Acceptance is weighted by the steps of particles that report one, and work counts all. */
    private record Tally(long steps, long spent, double work, double accepted, double rated) {
        Tally plus(Tally other) {
            return new Tally(
                    Math.min(steps, other.steps),
                    spent + other.spent,
                    work + other.work,
                    accepted + other.accepted,
                    rated + other.rated);
        }
    }

    /** Each batch has a share of the allowance by its size, so where it ends does not depend on the threads. */
    private Tally run(Kernel ready, Population population, int steps, long allowance, Stage stage, Watcher watcher) {
        long size = population.size();
        List<Tally> tallies = population.inBatches(ready, stage, (b, batch) -> {
            Allowance share = new Allowance(
                    batch.target(), allowance / size * batch.size() + allowance % size * batch.size() / size);
            RandomStream random = stage.random(b);
            long done = 0;
            double accepted = 0;
            double rated = 0;
            while (done < steps) {
                int length = (int) Math.min(
                        Math.min(steps - done, watcher.stepsToNext(b)), share.stepsAtOnce(batch.size(), worst));
                OptionalDouble rate = share.move(ready, batch, length, worst, random);
                if (rate.isEmpty()) break;
                watcher.see(b, length, batch);
                done += length;
                if (!Double.isNaN(rate.getAsDouble())) {
                    accepted += rate.getAsDouble() * length * batch.size();
                    rated += (double) length * batch.size();
                }
            }
            return new Tally(done, share.spent(), (double) done * batch.size(), accepted, rated);
        });
        return tallies.stream().reduce(Tally::plus).orElseThrow();
    }

    private long entryCost(Population population) {
        long total = 0;
        for (Particles chunk : population.chunks()) {
            for (Quantity what : kernel.carries()) {
                boolean free = chunk.knows(what)
                        || (what == Quantity.DENSITY && kernel.carries().contains(Quantity.BLOCKS));
                total += free ? 0 : chunk.size();
            }
        }
        return total;
    }
}
