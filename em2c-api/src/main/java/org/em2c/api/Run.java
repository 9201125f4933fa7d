package org.em2c.api;

import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * All that the harness gives a sampler for one run. A sampler works on the unbounded scale throughout: the target, the
 * start, and the draws that it reports and returns. Apart from the target and stages, use it from one thread.
 */
public interface Run {
    /** Returns the metered target. A call that would pass the budget stops the run. */
    Density target();

    /** Returns the start μ₀. */
    Proposal start();

    /**
     * Returns the target's normalised prior, if it gives one apart from its likelihood. The log likelihood is the log
     * density less the prior's. Evaluating the prior is not metered.
     */
    default Optional<Proposal> prior() {
        return Optional.empty();
    }

    /** Returns what the sampler is asked to do. */
    Plan plan();

    /** Returns how many draws to return. */
    default int draws() {
        return plan().draws();
    }

    /** Returns the units spent so far. */
    long spent();

    /** Returns the units left, or {@link Long#MAX_VALUE} where there is no budget. */
    default long remaining() {
        return plan().budget().isPresent() ? plan().budget().getAsLong() - spent() : Long.MAX_VALUE;
    }

    /** Returns the streams and threads for one step of the method. */
    Stage stage(String name, int iteration);

    /**
     * Records the end of an iteration, for progress, diagnostics and curves of error against evaluations.
     *
     * @param left how many iterations are still to come, as far as is known
     * @param diagnostics named numbers; those that are not finite are left out
     * @param draws what the sampler would return if it stopped now. It is called at once or not at all, and must
     *     neither evaluate the target nor use a stream that the run uses
     */
    void report(int left, Map<String, Double> diagnostics, Supplier<Points> draws);

    /** Tells the user, in plain words, why the result may not be trusted. */
    void warn(String message);

    /**
     * Offers all that is needed to go on from here to the same bits: a record of numbers, arrays, {@link Points},
     * proposals that can be saved, and further records. The supplier is called at once or not at all.
     */
    void checkpoint(Supplier<? extends Record> state);

    /**
     * Returns the last checkpoint of an interrupted run, and winds the meter on to it. Call it first, or not at all.
     */
    <S extends Record> Optional<S> resume(Class<S> type);
}
