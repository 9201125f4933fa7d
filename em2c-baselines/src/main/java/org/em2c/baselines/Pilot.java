package org.em2c.baselines;

import static org.em2c.core.toolkit.PortableMath.pow;

import java.util.ArrayList;
import java.util.List;
import org.em2c.api.Kernel;
import org.em2c.api.Run;
import org.em2c.api.Traits;
import org.em2c.core.toolkit.KernelCost;
import org.em2c.core.toolkit.Sizing;
import org.em2c.core.toolkit.Tempered;
import org.em2c.core.toolkit.Tuning;

/**
 * A small pass of SMC that surveys the path to the target, so that {@link Smc} and {@link Ais} can share out a budget.
 *
 * @param rungs its temperatures, which end at 1. Where its allowance ended first, the rest are extrapolated
 * @param reached the last temperature that it got to
 */
record Pilot(List<Pilot.Rung> rungs, double reached) {
    /** The share of the effective sample size that each of its reweightings keeps. */
    static final double ESS = 0.5;

    /** The most of a budget that it takes, as a divisor. */
    private static final int SHARE = 5;

    /** It is sized to afford so many moves, and gives none of its temperatures more than this part of what is left. */
    private static final int PLANNED_MOVES = 800;

    private static final int PARTS_LEFT = 25;

    private static final int FEWEST_PARTICLES = 24;
    private static final int MOST_PARTICLES = 256;

    /**
     * One temperature.
     *
     * @param beta the temperature
     * @param steps the steps that mix the particles there
     * @param stepCost the units of one step of one particle
     * @param tuning what the kernel had learned there
     */
    record Rung(double beta, double steps, double stepCost, Tuning tuning) {}

    static Pilot survey(Run run, KernelCost cost, long budget) {
        long allowance = budget / SHARE;
        long each = Sizing.product(cost.steps(), cost.step()) + cost.reading();
        int size = (int) Math.max(
                particles(cost.kernel(), run.plan().traits()),
                Math.min(MOST_PARTICLES, allowance / each / PLANNED_MOVES));
        Tempered target = Tempered.of(run);
        SmcPass pass =
                new SmcPass(run, cost, Starts.live(run, target, target.reference(), size, cost), run.stage("pilot", 0));
        List<Rung> rungs = new ArrayList<>();
        boolean affordable = true;
        while (affordable && pass.beta() < 1) {
            pass.reweigh(ESS);
            pass.resample(size);
            long left = allowance - run.spent();
            affordable = left >= size * Math.max(each, (long) pass.mover().stepCost());
            double steps = affordable
                    ? pass.mix(0, left / PARTS_LEFT)
                    : rungs.isEmpty() ? cost.steps() : rungs.get(rungs.size() - 1).steps;
            rungs.add(new Rung(
                    pass.beta(), steps, pass.mover().stepCost(), pass.mover().tuning()));
        }
        extrapolate(rungs);
        return new Pilot(rungs, pass.beta());
    }

    /** Returns the fewest particles of a pilot. */
    static int particles(Kernel kernel, Traits target) {
        return Tempering.fewestParticles(FEWEST_PARTICLES, kernel, target);
    }

    /** Goes on at the latest mean ratio of the temperatures. */
    private static void extrapolate(List<Rung> rungs) {
        int known = rungs.size();
        Rung last = rungs.get(known - 1);
        int back = Math.min(known - 1, Math.max(1, known / 4));
        double ratio = back == 0 ? 2 : Math.max(1.01, pow(last.beta / rungs.get(known - 1 - back).beta, 1.0 / back));
        for (double beta = last.beta; beta < 1; ) {
            beta = Math.min(1, beta * ratio);
            rungs.add(new Rung(beta, last.steps, last.stepCost, last.tuning));
        }
    }

    /** Returns the index of the first rung at or above a temperature. */
    int indexOf(double beta) {
        int index = 0;
        while (index < rungs.size() - 1 && rungs.get(index).beta < beta) index++;
        return index;
    }
}
