package org.em2c.core.result;

import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;

/**
 * A finished run, in the target's own coordinates. Its points and arrays are not copies, so leave them unchanged. Only
 * em2c implements this, and it may gain methods.
 */
public interface Result {
    /** Returns all that the sampler gave, with log Z filled in from any weights. */
    Sample sample();

    /** Returns log Z, the summary of each coordinate and mode, and the diagnostics of the weights. */
    Estimates estimates();

    /** Estimates the expectation of a function of a point, by the smoothed weights. */
    Estimate expectation(ToDoubleFunction<double[]> function);

    /** Returns a copy of the Pareto-smoothed weights of {@link #weightedPoints}, which sum to 1. */
    double[] smoothedWeights();

    /** Returns the sampler as it ran, after a budget has sized it. */
    Sampler sampler();

    /** Returns the names of the coordinates. */
    List<String> names();

    /** Returns what the run spent. */
    Evaluations evaluations();

    /** Returns the diagnostics of each iteration. Of more than 2,000, an even selection is kept. */
    List<Iteration> iterations();

    /**
     * Returns, in plain words, every reason found not to trust the result. None can see a mode that was never visited.
     */
    List<String> warnings();

    /** Returns a hash of the draws' bits. Equal settings and seeds give equal digests. */
    String digest();

    /** Returns the time that sampling took, without scoring. */
    double seconds();

    /** Returns the equally weighted draws. */
    default Points draws() {
        return sample().draws();
    }

    /** Returns the importance sample, which is not the draws; or the draws, for a sampler that gives no weights. */
    default Points weightedPoints() {
        return sample().weighted().map(Sample.Weighted::points).orElseGet(this::draws);
    }

    /** Returns the names of the target's derived quantities. */
    default List<String> derivedNames() {
        return List.of();
    }

    /** Returns the derived quantities at each of the {@link #draws}, if the target has any. */
    default Optional<Points> derivedDraws() {
        return Optional.empty();
    }

    /**
     * Returns the derived quantities at each of the {@link #weightedPoints}. They are NaN at a point of zero density.
     */
    default Optional<Points> derivedWeighted() {
        return Optional.empty();
    }

    /** Returns the learned proposal, if the sampler learns one. */
    default Optional<Proposal> proposal() {
        return sample().proposal();
    }
}
