package org.em2c.baselines;

import java.util.List;
import java.util.function.BiFunction;
import org.em2c.api.Kernel;
import org.em2c.api.Limits;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Preconditioning;
import org.em2c.api.Run;
import org.em2c.api.Stage;
import org.em2c.core.toolkit.Mover;
import org.jspecify.annotations.Nullable;

/** Chains that share their tuning and a part of the budget: their warm-up, and then their draws. */
final class ChainGroup {
    /** A kernel that pays nothing for this many steps on end is taken never to pay. */
    static final int MOST_IDLE_STEPS = 1000;

    private final Run run;
    private final Kernel kernel;
    private final Schedule schedule;
    private final BiFunction<String, Integer, Stage> stages;
    private final Mover mover;
    private final WarmUp warmUp;
    private Population chains;
    private @Nullable Recorder recorder;
    private long spent;
    private long idle;
    private int rounds;
    private boolean finished;
    private double accepted;
    private double rated;

    /**
     * How long a group runs.
     *
     * @param chains the chains of all groups
     * @param warmupSteps the most steps of warm-up
     * @param warmupUnits the most units of warm-up
     * @param steps the steps after warm-up, or 0 to go on for as long as the units last
     * @param units the most units in all, or the largest long where there is no budget
     * @param enough the units that match the budget
     */
    record Schedule(int chains, long warmupSteps, long warmupUnits, long steps, long units, double enough) {}

    /** Takes stages for the warm-up and for the draws that no other group uses. */
    ChainGroup(Run run, Kernel kernel, Population first, Schedule schedule, BiFunction<String, Integer, Stage> stages) {
        this.run = run;
        this.kernel = kernel;
        this.schedule = schedule;
        this.stages = stages;
        chains = first;
        mover = new Mover(kernel, run, Preconditioning.UNIT);
        warmUp = new WarmUp(mover, kernel, schedule.warmupSteps, schedule.warmupUnits, stages.apply("warm-up", 0));
    }

    /** Goes on, in whole rounds, until a share of the work is done. */
    void runTo(double share) {
        while (!finished && (share >= 1 || progress() < share)) {
            if (recorder == null && !warmUp.isOver(chains)) {
                Mover.Moved moved = warmUp.round(chains);
                chains = moved.population();
                spent += moved.spent();
            } else {
                sampleRound();
            }
        }
    }

    private void sampleRound() {
        if (recorder == null) {
            recorder = newRecorder();
            mover.takeCounts();
        }
        long left = schedule.steps - recorder.length();
        long affordable = mover.affordable(chains.size(), schedule.units - spent);
        long whole =
                schedule.steps > 0 ? warmUp.done() + schedule.steps : mover.affordable(chains.size(), schedule.units);
        long slice = Math.min(Math.max(2, whole / (2 * Progress.MARKS)), Limits.STEPS);
        int length = (int) Math.min(left > 0 ? Math.min(left, slice) : slice, Math.max(1, affordable));
        Mover.Moved moved =
                mover.move(chains, length, 0, schedule.units - spent, stages.apply("sample", rounds++), recorder);
        spent += moved.spent();
        idle = moved.spent() == 0 ? idle + length : 0;
        if (moved.steps() > 0 && !Double.isNaN(mover.acceptance())) {
            accepted += mover.acceptance() * (double) moved.steps();
            rated += (double) moved.steps();
        }
        boolean matched = !isBudgeted() || (double) spent >= schedule.enough;
        boolean planDone = schedule.steps > 0 ? recorder.length() >= schedule.steps : moved.steps() < length;
        finished = moved.steps() == 0
                || (planDone && matched)
                || (idle >= MOST_IDLE_STEPS && recorder.length() >= schedule.steps);
    }

    private boolean isBudgeted() {
        return schedule.units < Long.MAX_VALUE;
    }

    private double progress() {
        if (isBudgeted()) return (double) spent / (double) schedule.units;
        return (double) (warmUp.done() + (recorder == null ? 0 : recorder.length()))
                / (double) (schedule.warmupSteps + schedule.steps);
    }

    /** Returns what has been recorded, which during warm-up is the present states alone. */
    Recorder recorder() {
        return recorder == null ? newRecorder() : recorder;
    }

    private Recorder newRecorder() {
        List<Points> batches = chains.inBatches(kernel, stages.apply("batches", 0), (b, batch) -> batch.points());
        // A kernel with no Metropolis test needs two steps to report a rate.
        return new Recorder(
                batches, run, schedule.chains, schedule.steps, Math.max(kernel.steps(), kernel.isInvariant() ? 1 : 2));
    }

    Mover mover() {
        return mover;
    }

    /** Returns the mean acceptance since warm-up, or in it that of the last round. */
    double acceptance() {
        return recorder == null ? mover.acceptance() : accepted / rated;
    }

    /** Returns the steps of all chains since warm-up. */
    long steps() {
        return recorder == null ? 0 : recorder.length() * chains.size();
    }
}
