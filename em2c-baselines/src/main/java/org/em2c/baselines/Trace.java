package org.em2c.baselines;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.em2c.api.Points;

/**
 * Evenly spaced states of some chains, in bounded memory. A run of the planned length keeps just the states that are
 * wanted. One that goes on keeps up to four times as many, by dropping every other one and doubling the spacing.
 */
final class Trace {
    private final int wanted;
    private final long planned;
    private List<Points> kept = new ArrayList<>();
    private long stride = 1;
    private long time;
    private Points latest;

    /** Starts a trace of a run that is planned to take so many steps. */
    Trace(Points first, int wanted, long planned) {
        this.wanted = wanted;
        this.planned = Math.max(wanted, planned);
        latest = first;
    }

    /** Returns how many draws each chain must give. */
    static int drawsPerChain(int draws, int chains) {
        return (draws + chains - 1) / chains;
    }

    /** Returns the number of steps to the next state that will be kept. */
    long stepsToNext() {
        long tick = (kept.size() + 1) * stride;
        return tick * (planned / wanted) + Math.multiplyExact(tick, planned % wanted) / wanted - time;
    }

    /** Takes the states after at most {@link #stepsToNext} further steps. They must not change until the next call. */
    void advance(long steps, Points states) {
        boolean due = steps == stepsToNext();
        time += steps;
        latest = states;
        if (!due) return;
        kept.add(states.copy());
        if (kept.size() == 4L * wanted) {
            List<Points> half = new ArrayList<>();
            for (int i = 1; i < kept.size(); i += 2) half.add(kept.get(i));
            kept = half;
            stride *= 2;
        }
    }

    /** Returns the number of steps so far. */
    long length() {
        return time;
    }

    /**
     * Returns draws from the chains of all traces in turn, ending at their latest states. States repeat where there are
     * too few. Where the chains do not divide the count, the first round is the short one.
     */
    static Points draws(List<Trace> traces, int count) {
        List<Points> parts = new ArrayList<>();
        for (int round = 0; round < traces.get(0).wanted; round++) {
            for (Trace trace : traces) parts.add(trace.states(round));
        }
        Points all = Points.concat(parts);
        return all.size() == count ? all : all.slice(all.size() - count, count);
    }

    /**
     * Returns all kept states of the chains in turn, for traces that were planned alike. Traces that ran longer are
     * thinned to the widest spacing, and cut to the shortest.
     */
    static Optional<Points> all(List<Trace> traces) {
        long widest = traces.stream().mapToLong(trace -> trace.stride).max().orElseThrow();
        long rounds = traces.stream()
                .mapToLong(trace -> trace.kept.size() * trace.stride / widest)
                .min()
                .orElseThrow();
        List<Points> parts = new ArrayList<>();
        for (long round = 1; round <= rounds; round++) {
            for (Trace trace : traces) parts.add(trace.kept.get((int) (round * widest / trace.stride - 1)));
        }
        return parts.isEmpty() ? Optional.empty() : Optional.of(Points.concat(parts));
    }

    private Points states(int round) {
        if (round == wanted - 1 || kept.isEmpty()) return latest;
        return kept.get((int) (((round + 1L) * kept.size() - 1) / wanted));
    }
}
