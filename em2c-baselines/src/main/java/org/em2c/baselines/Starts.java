package org.em2c.baselines;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Density;
import org.em2c.api.Particles;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.Run;
import org.em2c.api.SamplingException;
import org.em2c.api.Stage;
import org.em2c.core.toolkit.KernelCost;

/** Draws the first states of chains. */
final class Starts {
    private static final int MOST_TRIES = 2000;

    private Starts() {}

    /**
     * Draws states and evaluates them. Those of zero density become copies of the others. While there are none to copy,
     * or too few for an ensemble to span the space, more are drawn, for up to a quarter of the budget.
     */
    static Population live(Run run, Density target, Proposal source, int count, KernelCost cost) {
        int needed = Math.min(count, cost.kernel().fewestWalkers(target.traits()));
        List<Particles> found = new ArrayList<>();
        int alive = 0;
        for (int attempt = 0; ; attempt++) {
            Stage stage = run.stage("start", attempt);
            long before = run.spent();
            Population states = Population.draw(target, source, count, stage);
            states.evaluate(cost.entryValues(), stage);
            int[] live = live(states.collect(Particles::logDensity, stage));
            if (alive == 0 && live.length >= needed) return revived(states, stage);
            if (live.length > 0) found.add(states.particles().select(live));
            alive += live.length;
            if (alive >= needed) {
                int distinct = alive;
                return Population.of(Particles.concat(found)
                        .select(IntStream.range(0, count).map(i -> i % distinct).toArray()));
            }
            long tried = (attempt + 1L) * count;
            long afterNext = 2 * run.spent() - before;
            if (tried >= (long) MOST_TRIES * needed
                    || afterNext > run.plan().budget().orElse(Long.MAX_VALUE) / 4) {
                throw new SamplingException(
                        "the density is zero at all " + (alive == 0 ? "" : "but " + alive + " of the ") + tried
                                + " points tried. Move `start` to where the target has mass");
            }
        }
    }

    private static int[] live(double[] logDensity) {
        return IntStream.range(0, logDensity.length)
                .filter(i -> logDensity[i] > Double.NEGATIVE_INFINITY)
                .toArray();
    }

    /** Puts copies of the other particles, in turn, in the place of those of zero density. */
    static Population revived(Population states, Stage stage) {
        double[] logDensity = states.collect(Particles::logDensity, stage);
        int[] live = live(logDensity);
        if (live.length == logDensity.length || live.length == 0) return states;
        int[] chosen = new int[logDensity.length];
        int copies = 0;
        for (int i = 0; i < chosen.length; i++)
            chosen[i] = logDensity[i] > Double.NEGATIVE_INFINITY ? i : live[copies++ % live.length];
        return states.select(chosen, stage);
    }
}
