package org.em2c.bench.internal.metrics;

import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Truth;
import org.em2c.core.internal.space.Space;

/**
 * The states of a sample's chains, in turn. The last are left out if they do not go round all chains.
 *
 * @param count the number of chains, or 0 if there are none
 */
record ChainStates(Points points, int count) {
    private static final int FEWEST_STATES = 6;

    /** Takes the states before thinning if they are wanted and the sampler kept them, and otherwise the draws. */
    static ChainStates of(Sample sample, boolean unthinned) {
        return new ChainStates(sample.unthinned().filter(kept -> unthinned).orElse(sample.draws()), sample.chains());
    }

    int length() {
        return count == 0 ? 0 : points.size() / count;
    }

    /** Returns the scores of the ranks of the split chains. */
    NormalScores normalScores() {
        return new NormalScores(Math.max(1, 2 * count * (length() / 2)));
    }

    /** Returns a diagnostic of each coordinate that the target does not fix, or none if the chains are too short. */
    DoubleStream byCoordinate(Truth truth, ToDoubleFunction<Chains> diagnostic) {
        int length = length();
        if (length < FEWEST_STATES) return DoubleStream.empty();
        Space space = Space.of(truth.target());
        int[] free = IntStream.range(0, points.dimension())
                .filter(j -> !space.isFixed(j))
                .toArray();
        return truth
                .stage()
                .map(free.length, k -> {
                    double[] values = new double[count * length];
                    for (int chain = 0; chain < count; chain++) {
                        for (int i = 0; i < length; i++)
                            values[chain * length + i] = points.get(i * count + chain, free[k]);
                    }
                    return diagnostic.applyAsDouble(new Chains(values, length));
                })
                .stream()
                .mapToDouble(Double::doubleValue);
    }
}
