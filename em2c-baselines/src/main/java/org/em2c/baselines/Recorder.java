package org.em2c.baselines;

import java.util.ArrayList;
import java.util.List;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.core.toolkit.Mover;

/** Records chains after warm-up: the draws to return, and as many of the states between them as memory allows. */
final class Recorder implements Mover.Watcher {
    /** The most numbers, and the most states of a chain, that are kept for effective sample sizes. */
    private static final int MOST_NUMBERS = 1 << 23;

    private static final int MOST_STATES = 1 << 18;

    private final List<Trace> draws = new ArrayList<>();
    private final List<Trace> states = new ArrayList<>();

    /**
     * Starts at the batches' present states.
     *
     * @param chains the chains of the whole run, which share the memory
     * @param planned the steps that are planned, or 0 if that is unknown
     * @param spacing the steps of one iteration
     */
    Recorder(List<Points> batches, Run run, int chains, long planned, int spacing) {
        int wanted = Trace.drawsPerChain(run.draws(), chains);
        int room = (int) Math.min(
                MOST_STATES, MOST_NUMBERS / ((long) chains * batches.get(0).dimension()));
        for (Points batch : batches) {
            draws.add(new Trace(batch, wanted, planned));
            // A trace keeps two to four times what it is asked for.
            if (room / 2 > Math.max(1, wanted)) states.add(new Trace(batch, room / 4, (long) spacing * (room / 4)));
        }
    }

    @Override
    public long stepsToNext(int batch) {
        return Math.min(
                draws.get(batch).stepsToNext(),
                states.isEmpty() ? Long.MAX_VALUE : states.get(batch).stepsToNext());
    }

    @Override
    public void see(int batch, int steps, Particles particles) {
        draws.get(batch).advance(steps, particles.points());
        if (!states.isEmpty()) states.get(batch).advance(steps, particles.points());
    }

    /** Returns the steps of the shortest chain. */
    long length() {
        return draws.stream().mapToLong(Trace::length).min().orElseThrow();
    }

    /** Returns draws from the chains of all recorders in turn. */
    static Points draws(List<Recorder> recorders, int count) {
        return Trace.draws(
                recorders.stream().flatMap(recorder -> recorder.draws.stream()).toList(), count);
    }

    /** Returns the draws with their chains and their unthinned states, and warns if they are too few to be distinct. */
    static Sample sample(List<Recorder> recorders, Run run, int chains) {
        long shortest = recorders.stream().mapToLong(Recorder::length).min().orElseThrow();
        int wanted = Trace.drawsPerChain(run.draws(), chains);
        if (shortest < wanted) {
            run.warn("The budget paid for only " + shortest + " iterations of a chain that must give " + wanted
                    + " draws, so draws repeat. Raise the budget, or lower `draws`.");
        }
        Sample sample = Sample.of(draws(recorders, run.draws())).withChains(Math.min(chains, run.draws()));
        List<Trace> states =
                recorders.stream().flatMap(recorder -> recorder.states.stream()).toList();
        return states.isEmpty() || chains > run.draws()
                ? sample
                : Trace.all(states).map(sample::withUnthinned).orElse(sample);
    }
}
