package org.em2c.baselines;

import org.em2c.api.Kernel;
import org.em2c.api.Population;
import org.em2c.api.Stage;
import org.em2c.core.toolkit.Mover;
import org.jspecify.annotations.Nullable;

/**
 * The warm-up of chains that share their tuning. It ends after so many steps or so many units, whichever come first.
 * Where there is a metric or more to learn, that is done in windows that grow, and the last part of the warm-up settles
 * the step size alone.
 */
final class WarmUp {
    /** The steps of the first window. A short one lets a badly scaled chain learn its scales while steps are dear. */
    private static final int FIRST_WINDOW = 10;

    /** Each later window has this share of all steps before it, so that early states are soon forgotten. */
    private static final double WINDOW_GROWTH = 0.5;

    /** The shares of the warm-up up to which it counts as early, and up to which there are windows. */
    private static final double EARLY = 0.4;

    private static final double WINDOWS = 0.85;

    private final Mover mover;
    private final Kernel kernel;
    private final long steps;
    private final long units;
    private final Stage stage;
    private long done;
    private long spent;
    private int rounds;
    private boolean stopped;

    /** The present window, or null in the last part; the step at which that began; and the window's length. */
    private @Nullable Window window;

    private long began;
    private long length;

    WarmUp(Mover mover, Kernel kernel, long steps, long units, Stage stage) {
        this.mover = mover;
        this.kernel = kernel;
        this.steps = steps;
        this.units = units;
        this.stage = stage;
    }

    boolean isOver(Population chains) {
        return stopped || left(chains, 1) <= 0;
    }

    long done() {
        return done;
    }

    /** Takes one round of steps, after which the step size adapts. */
    Mover.Moved round(Population chains) {
        if (done == 0 && mover.learns()) openWindow(chains);
        Window open = window;
        mover.setEarly(open != null && left(chains, EARLY) > 0);
        long inPart = done - began;
        long total = open == null ? inPart + Math.max(1, left(chains, 1)) : length;
        Mover.Moved moved = mover.round(
                chains,
                inPart,
                total,
                units - spent,
                stage.stage("round", rounds++),
                open == null ? Mover.Watcher.NONE : open);
        mover.setEarly(false);
        done += moved.steps();
        spent += moved.spent();
        stopped = moved.steps() == 0;
        if (open != null && (done - began >= length || left(chains, WINDOWS) <= 0)) {
            // What is left of a window that was cut short would teach less than the one before it did.
            if (began == 0 || 2 * (done - began) >= length)
                open.states().ifPresent(states -> mover.learn(states, chains.size()));
            openWindow(chains);
        }
        return moved;
    }

    private void openWindow(Population chains) {
        long room = left(chains, WINDOWS);
        long usual = Math.max(FIRST_WINDOW, (long) (WINDOW_GROWTH * (double) done));
        began = done;
        length = room < 2 * usual ? room : usual;
        boolean worthIt = length >= Math.max(2, done == 0 ? 0 : usual / 2);
        window = worthIt
                ? new Window(
                        chains,
                        chains.inBatches(kernel, stage, (b, batch) -> b).size(),
                        length,
                        kernel.isInvariant() ? 1 : 2)
                : null;
    }

    /** Returns the steps that are expected to remain until a share of the warm-up is done. */
    private long left(Population chains, double share) {
        long bySteps = (share == 1 ? steps : (long) (share * (double) steps)) - done;
        return Math.min(bySteps, mover.affordable(chains.size(), (long) (share * (double) units) - spent));
    }
}
