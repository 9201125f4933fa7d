package org.em2c.baselines;

import java.util.function.Consumer;
import org.em2c.api.Population;
import org.em2c.api.Run;
import org.em2c.api.Stage;
import org.em2c.core.toolkit.Mover;

/** Long moves of a population, in rounds between which the step size adapts. */
final class Moves {
    private Moves() {}

    /** Takes so many steps, or as many as an allowance pays for. The observer sees the population after each round. */
    static Population inRounds(
            Mover mover,
            Population population,
            long steps,
            long allowance,
            Stage stage,
            Consumer<Population> observer) {
        Population moved = population;
        long left = allowance;
        long done = 0;
        for (int round = 0; done < steps; round++) {
            Mover.Moved move = mover.round(moved, done, steps, left, stage.stage("round", round), Mover.Watcher.NONE);
            moved = move.population();
            if (move.steps() == 0) break;
            done += move.steps();
            left -= move.spent();
            observer.accept(moved);
        }
        return moved;
    }

    /** Moves on until the run has matched its budget, or the kernel has shown that it never pays. */
    static Population untilMatched(Run run, Mover mover, Population population, Consumer<Population> observer) {
        Population moved = population;
        long idle = 0;
        for (int pass = 0; !run.plan().isMatchedBy(run.spent()) && idle < ChainGroup.MOST_IDLE_STEPS; pass++) {
            long steps = Math.max(1, mover.affordable(moved.size(), run.remaining()));
            long before = run.spent();
            moved = inRounds(mover, moved, steps, run.remaining(), run.stage("rest", pass), observer);
            idle = run.spent() == before ? idle + steps : 0;
        }
        return moved;
    }
}
