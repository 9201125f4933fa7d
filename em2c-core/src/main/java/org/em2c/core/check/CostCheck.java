package org.em2c.core.check;

import java.util.ArrayList;
import java.util.List;
import org.em2c.api.Cost;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.core.check.TrialSearch.Found;
import org.em2c.core.check.TrialSearch.Role;
import org.em2c.core.internal.run.Meter;
import org.em2c.core.internal.text.Digits;

/** Compares what a kernel declares a step to cost with what the meter counts. */
final class CostCheck {
    /** Single steps of single particles find a cost that is only sometimes too high. */
    private static final int SINGLE_STEPS = 200;

    /** A long move of a batch finds a cost that grows. */
    private static final int LONG_MOVE = 10;

    private static final int BATCH = 16;

    /**
     * The share of a fixed cost that a step must use, since runs are planned by it and must spend 90% of their budget.
     */
    private static final double FIXED_SHARE = 0.9;

    private CostCheck() {}

    /** The mean evaluations of a step of one particle. */
    private record Spent(double density, double gradient) {
        double total() {
            return density + gradient;
        }
    }

    /**
     * A bound must hold at every single step on the usual targets. On the hard ones it must hold for a batch, since a
     * loop without a limit, such as the stepping out of slice sampling, now and then passes any bound in a heavy tail.
     */
    static Outcome run(Kernel given, List<Trial> usual, List<Found> found, Stage stage) {
        RandomStream random = stage.random(0);
        List<Trial> trials = new ArrayList<>(usual);
        found.stream().filter(one -> one.role() == Role.TUNED).forEach(one -> trials.add(one.trial()));
        double total = 0;
        for (int t = 0; t < trials.size(); t++) {
            Trial trial = trials.get(t);
            Cost declared = given.cost(trial.bed().traits());
            int singles = t < usual.size() ? SINGLE_STEPS : 0;
            Meter meter = trial.bed().meter();
            for (int round = 0; round <= singles; round++) {
                Spent spent =
                        round == 0 ? spent(trial, meter, BATCH, LONG_MOVE, random) : spent(trial, meter, 1, 1, random);
                if (spent.density > declared.density() || spent.gradient > declared.gradient()) {
                    return Outcome.failed(
                            "cost() declares " + declared.density() + " density and " + declared.gradient()
                                    + " gradient evaluations a step, but " + trial + " the meter counted "
                                    + Outcome.brief(spent.density) + " and " + Outcome.brief(spent.gradient)
                                    + ". Declare the most that a step can cost, or runs will pass their budget. Override cost(Traits) if it grows with the dimension");
                }
                if (round > 0 || singles == 0) continue;
                total += spent.total();
                if (given.hasFixedCost() && spent.total() < FIXED_SHARE * (double) declared.total()) {
                    return Outcome.failed("hasFixedCost() says that every step costs " + declared.total() + ", but "
                            + trial + " the meter counted " + Outcome.brief(spent.total())
                            + ". Let it return false, or runs will fall short of their budget");
                }
            }
        }
        double declared =
                usual.stream().mapToLong(Trial::declaredCost).average().orElseThrow();
        return Outcome.passed("declared " + Digits.count(Math.round(declared)) + " a step, metered "
                + Outcome.brief(total / usual.size()) + " on average and never more than declared");
    }

    private static Spent spent(Trial trial, Meter meter, int wanted, int steps, RandomStream random) {
        Particles particles = trial.draw(meter, wanted, random);
        particles.evaluate(trial.kernel().carries());
        Meter.Reading before = meter.reading();
        trial.move(particles, steps, random);
        // A value that the kernel claims to carry, and drops, is paid for by its next move.
        particles.evaluate(trial.kernel().carries());
        double moves = (double) particles.size() * steps;
        return new Spent(
                (double) (meter.reading().density() - before.density()) / moves,
                (double) (meter.reading().gradient() - before.gradient()) / moves);
    }
}
