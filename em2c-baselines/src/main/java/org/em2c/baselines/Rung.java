package org.em2c.baselines;

import static org.em2c.core.toolkit.PortableMath.clamp;
import static org.em2c.core.toolkit.PortableMath.log;

import java.util.Arrays;
import java.util.Optional;
import org.em2c.api.Particles;
import org.em2c.api.Population;
import org.em2c.api.Run;
import org.em2c.api.Stage;
import org.em2c.core.toolkit.KernelCost;
import org.em2c.core.toolkit.Mover;
import org.em2c.core.toolkit.Tempered;
import org.jspecify.annotations.Nullable;

/** The states of all chains of {@link Pt} at one temperature above zero, and the kernel as it is tuned there. */
final class Rung {
    /** A move is lengthened until the log ratios before and after it have about this correlation. */
    private static final double CORRELATION = 0.7;

    private static final double FROZEN = 0.99;

    /** The most pairs of log ratios that this is measured on. */
    private static final int MOST_PAIRS = 1024;

    private final KernelCost cost;
    private final Mover mover;
    private final Population states;
    private final double[] before = new double[MOST_PAIRS];
    private final double[] after = new double[MOST_PAIRS];
    private long pairs;
    private int steps;
    private double correlation;
    private @Nullable Window window;
    private double accepted;
    private double moves;

    Rung(Run run, KernelCost cost, Population states) {
        this.cost = cost;
        this.states = states;
        mover = Tempering.mover(run, cost.kernel());
        steps = cost.steps();
    }

    /** Returns a rung that starts from this one's tuning, with copies of its states at another density. */
    Rung copyTo(Run run, Tempered density, Stage stage) {
        Rung copy = new Rung(run, cost, states.map(density::adopt, stage));
        copy.mover.restore(mover.tuning());
        copy.steps = steps;
        copy.correlation = correlation;
        return copy;
    }

    /** Starts to gather states for {@link #learn}, over about so many scans. */
    void openWindow(long scans) {
        window = new Window(states, states.chunks().size(), scans, 1);
    }

    /** Moves the states within an allowance, and returns their log ratios. */
    double[] move(long allowance, Stage stage) {
        boolean measured = window != null && cost.reading() == 0;
        double[] first = measured ? states.collect(Tempered::logRatios, stage) : new double[0];
        mover.move(states, steps, 0, allowance - (long) states.size() * cost.reading(), stage);
        double[] logRatios = states.collect(Tempered::logRatios, stage);
        if (!Double.isNaN(mover.acceptance())) {
            accepted += mover.acceptance();
            moves++;
        }
        for (int i = 0; i < first.length; i++, pairs++) {
            before[(int) (pairs % MOST_PAIRS)] = first[i];
            after[(int) (pairs % MOST_PAIRS)] = logRatios[i];
        }
        for (int c = 0; window != null && c < states.chunks().size(); c++)
            window.see(c, 1, states.chunks().get(c));
        return logRatios;
    }

    /** Adapts the step size to the moves since the last call. */
    void adaptStep(double gain) {
        mover.adaptStep(acceptance(), gain);
        accepted = 0;
        moves = 0;
    }

    /** Learns the metric, and the steps of a move up to a multiple of the kernel's own. Returns the states seen. */
    Optional<Particles> learn(double mostMultiple) {
        Optional<Particles> seen = window == null ? Optional.empty() : window.states();
        seen.ifPresent(sample -> mover.learn(sample, 1));
        int count = (int) Math.min(pairs, MOST_PAIRS);
        double correlation = Mixing.rankCorrelation(Arrays.copyOf(before, count), Arrays.copyOf(after, count));
        if (count > 0) this.correlation = correlation;
        double wanted = steps * log(CORRELATION) / log(clamp(correlation, 0.01, 0.99));
        steps = (int) Math.max(cost.steps(), Math.min(Math.rint(wanted), mostMultiple * cost.steps()));
        window = null;
        return seen;
    }

    /** Returns the units that a move of all its states is expected to cost. */
    double moveCost() {
        return states.size() * (steps * mover.stepCost() + cost.reading());
    }

    /** Returns whether its moves hardly changed the log ratios in the last round of tuning. */
    boolean isFrozen() {
        return correlation > FROZEN;
    }

    double acceptance() {
        return accepted / moves;
    }

    Population states() {
        return states;
    }

    Mover mover() {
        return mover;
    }
}
