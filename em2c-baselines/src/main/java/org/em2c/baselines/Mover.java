package org.em2c.baselines;

import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.Locale;
import java.util.function.Consumer;
import org.em2c.api.Kernel;
import org.em2c.api.Limits;
import org.em2c.api.Population;
import org.em2c.api.Run;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.em2c.core.internal.numerics.StepTuner;

/** Moves populations with a kernel in rounds, between which an open step size is adapted. */
final class Mover {
    /** A kernel that pays nothing for this many steps on end is taken never to pay. */
    static final int MOST_IDLE_STEPS = 1000;

    private static final double STUCK = 0.01;

    private final Run run;
    private final Kernel kernel;
    private final StepTuner tuner;
    private double lastChange;
    private boolean overshot;

    Mover(Run run, Kernel kernel, Traits target) {
        this.run = run;
        this.kernel = kernel;
        tuner = new StepTuner(kernel, target);
    }

    /** Returns the length of the next round. The first are short, so that a bad step size is mended at little cost. */
    private int roundLength(long done, long total) {
        // A kernel with no Metropolis test needs two steps to report a rate.
        int shortest = kernel.isInvariant() ? 1 : 2;
        long length = Math.max(shortest, Math.min(Math.min(done / 6, total / 16), Limits.STEPS));
        return (int) (total - done - length < shortest ? total - done : length);
    }

    /** Returns the moved population, which the observer sees after every round. */
    Population move(Population population, long steps, Stage stage, Consumer<Population> observer) {
        Population moved = population;
        long done = 0;
        for (int round = 0; done < steps; round++) {
            int length = roundLength(done, steps);
            double gain = clamp(Math.sqrt((double) length * moved.size()) / 16, 0.5, 1)
                    * (overshot || 2 * done > steps ? 0.4 : 1);
            double before = tuner.stepSize();
            moved = tuner.move(moved, length, gain, stage.stage("round", round));
            double change = tuner.stepSize() - before;
            overshot = change * lastChange < 0;
            lastChange = change;
            done += length;
            observer.accept(moved);
        }
        return moved;
    }

    /** Moves on until the budget is matched, which takes time only if the kernel costs less than it declares. */
    Population spendRest(Population population, Consumer<Population> observer) {
        Population moved = population;
        long idle = 0;
        for (int pass = 0; !run.plan().isMatchedBy(run.spent()) && idle < MOST_IDLE_STEPS; pass++) {
            long steps = affordable(moved.size());
            if (steps == 0) break;
            long before = run.spent();
            moved = move(moved, steps, run.stage("rest", pass), observer);
            idle = run.spent() == before ? idle + steps : 0;
        }
        return moved;
    }

    /** Returns how many steps of so many particles the rest of the budget is sure to pay for. */
    long affordable(int particles) {
        return run.remaining() / Costs.product(particles, Costs.step(kernel));
    }

    /** Returns the kernel with its present step size. */
    Kernel kernel(Population population) {
        return tuner.kernel(population);
    }

    double stepSize() {
        return tuner.stepSize();
    }

    double acceptance() {
        return tuner.acceptance();
    }

    /** Warns if an acceptance rate is near zero. */
    static void warnIfStuck(Run run, Kernel kernel, double acceptance, double stepSize) {
        if (!(acceptance < STUCK)) return;
        run.warn(String.format(
                Locale.ROOT,
                "The acceptance rate is %.2g%s, so %s. %s.",
                acceptance,
                Double.isNaN(stepSize) ? "" : " at step size " + stepSize,
                kernel.isInvariant() ? "the draws have hardly moved" : "the draws are strongly biased",
                Costs.adapts(kernel)
                        ? "Raise the budget, or give a smaller `stepSize`"
                        : kernel instanceof Tunable
                                ? "Lower `stepSize`, or leave it out to have it adapted"
                                : "Take shorter steps"));
    }
}
