package org.em2c.baselines;

import java.util.Set;
import java.util.stream.IntStream;
import org.em2c.api.Density;
import org.em2c.api.Particles;
import org.em2c.api.Population;
import org.em2c.api.Quantity;
import org.em2c.api.Run;
import org.em2c.api.SamplingException;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.Weights;

/** Draws the first states of chains. */
final class Starts {
    private static final int MOST_TRIES = 2000;

    private Starts() {}

    /**
     * Draws states from the run's start and evaluates them. Those of zero density become copies of the others. If all
     * have zero density, all are drawn again, for up to a quarter of the budget.
     */
    static Population live(Run run, Density target, int count, Set<Quantity> values) {
        for (int attempt = 0; ; attempt++) {
            Stage stage = run.stage("start", attempt);
            long before = run.spent();
            Population states = Population.draw(target, run.start(), count, stage);
            states.evaluate(values, stage);
            if (Weights.max(states.collect(Particles::logDensity, stage)) > Double.NEGATIVE_INFINITY)
                return revived(states, stage);
            long tried = (attempt + 1L) * count;
            long afterNext = 2 * run.spent() - before;
            if (tried >= MOST_TRIES || afterNext > run.plan().budget().orElse(Long.MAX_VALUE) / 4) {
                throw new SamplingException("the density is zero at all " + tried
                        + " points tried. Move `start` to where the target has mass");
            }
        }
    }

    /** Puts copies of the other particles, in turn, in the place of those of zero density. */
    static Population revived(Population states, Stage stage) {
        double[] logDensity = states.collect(Particles::logDensity, stage);
        int[] live = IntStream.range(0, logDensity.length)
                .filter(i -> logDensity[i] > Double.NEGATIVE_INFINITY)
                .toArray();
        if (live.length == logDensity.length || live.length == 0) return states;
        int[] chosen = new int[logDensity.length];
        int copies = 0;
        for (int i = 0; i < chosen.length; i++)
            chosen[i] = logDensity[i] > Double.NEGATIVE_INFINITY ? i : live[copies++ % live.length];
        return states.select(chosen, stage);
    }
}
