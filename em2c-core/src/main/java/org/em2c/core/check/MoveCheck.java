package org.em2c.core.check;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.em2c.api.Density;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.core.check.TrialSearch.Found;
import org.em2c.core.internal.text.Digits;

/** Tests that a kernel moves at all, since one that stands still keeps every target. */
final class MoveCheck {
    private static final int PARTICLES = 64;

    /**
     * A coordinate counts as stuck after this many steps for each dimension, which a random scan is sure to pick it in.
     */
    private static final int SWEEPS = 40;

    /** The exponential of a log density this far from zero overflows or underflows. */
    private static final double FAR_LOG_DENSITY = 1e4;

    private MoveCheck() {}

    /** Takes the kernel as a sampler would run it, and at the settings where it moves best. */
    static Outcome run(List<Trial> usual, List<Found> tuned, RandomStream random) {

        for (Trial trial : usual) {
            if (tuned.stream()
                    .noneMatch(other ->
                            other.trial().bed().name().equals(trial.bed().name())
                                    && other.pilot().jump() > 0)) {
                return Outcome.failed(
                        "no particle moved on " + trial.bed()
                                + ". Look at the acceptance test and the step size, and at whether the new point is returned or stored");
            }
        }
        for (Trial trial : tuned.stream().map(Found::trial).toList()) {
            // Where the scales differ widely, a step that suits one coordinate is rightly refused in another.
            double[] sd = trial.bed().sd().clone();
            Arrays.sort(sd);
            if (sd[sd.length - 1] > 10 * sd[0]) continue;
            Progress progress = progress(trial, trial.bed().density(), random);
            if (progress.isLively() && progress.stuck.isPresent())
                return Outcome.failed("x" + (progress.stuck.getAsInt() + 1) + " of " + trial.bed()
                        + " never changed. Look at the bounds of the loop over coordinates");
        }
        Trial first = tuned.stream().findFirst().orElseThrow().trial();
        if (first.bed().target() instanceof TestTarget target
                && progress(first, first.bed().density(), random).isLively()) {
            for (double logZ : new double[] {-FAR_LOG_DENSITY, FAR_LOG_DENSITY}) {
                if (progress(first, new ShapeDensity(target.withLogZ(logZ)), random).moved == 0) {
                    return Outcome.failed(
                            first + ", no particle moved once " + Digits.significant(logZ, 1)
                                    + " was added to the log density. Take the difference of log densities before any exponential");
                }
            }
        }
        return Outcome.passed("every coordinate changes, at log densities far from zero too");
    }

    /** How many particles have moved, and a coordinate that has changed in none. */
    private record Progress(long moved, OptionalInt stuck) {
        /** With so many moves, what never happened is not bad luck. */
        boolean isLively() {
            return moved >= PARTICLES / 2;
        }
    }

    /** Moves particles until many have moved and every coordinate has changed, or long enough for that. */
    private static Progress progress(Trial trial, Density density, RandomStream random) {
        Particles particles = trial.draw(density, PARTICLES, random);
        Points before = particles.points().copy();
        for (int steps = 1; ; steps *= 2) {
            trial.move(particles, steps, random);
            Points after = particles.points();
            Progress progress = new Progress(
                    IntStream.range(0, before.size())
                            .filter(i -> !Arrays.equals(before.point(i), after.point(i)))
                            .count(),
                    IntStream.range(0, before.dimension())
                            .filter(j -> Arrays.equals(before.coordinate(j), after.coordinate(j)))
                            .findFirst());
            if ((progress.isLively() && progress.stuck.isEmpty()) || 2 * steps > SWEEPS * before.dimension())
                return progress;
        }
    }
}
