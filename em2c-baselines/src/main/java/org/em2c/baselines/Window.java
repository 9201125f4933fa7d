package org.em2c.baselines;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.em2c.api.Particles;
import org.em2c.api.Population;
import org.em2c.core.toolkit.Mover;

/** Evenly spaced states of some chains, with the values that they carry, from which a metric is learned. */
final class Window implements Mover.Watcher {
    /** More states than this hardly improve a metric, and more numbers would strain the memory. */
    private static final int MOST_STATES = 2048;

    private static final int MOST_NUMBERS = 1 << 20;

    private final List<List<Particles>> kept = new ArrayList<>();
    private final long[] times;
    private final long spacing;

    /** Starts a window of about so many steps, for a population that moves in so many batches. */
    Window(Population population, int batches, long steps, int shortest) {
        int dimension = population.chunks().get(0).points().dimension();
        long rounds = Math.max(1, Math.min(MOST_STATES, MOST_NUMBERS / dimension) / population.size());
        spacing = Math.min(steps, Math.max(shortest, (steps + rounds - 1) / rounds));
        times = new long[batches];
        for (int b = 0; b < batches; b++) kept.add(new ArrayList<>());
    }

    @Override
    public long stepsToNext(int batch) {
        return spacing - times[batch] % spacing;
    }

    @Override
    public void see(int batch, int steps, Particles particles) {
        times[batch] += steps;
        if (times[batch] % spacing == 0) kept.get(batch).add(particles.copy());
    }

    /** Returns the states, the chains in turn, if there are any. */
    Optional<Particles> states() {
        List<Particles> parts = new ArrayList<>();
        int rounds = kept.stream().mapToInt(List::size).min().orElseThrow();
        for (int round = 0; round < rounds; round++) {
            for (List<Particles> batch : kept) parts.add(batch.get(round));
        }
        return parts.isEmpty() ? Optional.empty() : Optional.of(Particles.concat(parts));
    }
}
