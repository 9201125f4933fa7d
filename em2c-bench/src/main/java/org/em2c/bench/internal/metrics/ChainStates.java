package org.em2c.bench.internal.metrics;

import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.em2c.api.Bounded;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Target;
import org.em2c.api.Truth;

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
        int[] free = freeCoordinates(truth.target());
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

    private int[] freeCoordinates(Target target) {
        IntStream all = IntStream.range(0, points.dimension());
        if (!(target instanceof Bounded box)) return all.toArray();
        double[] lower = box.lower();
        double[] upper = box.upper();
        return all.filter(j -> lower[j] != upper[j]).toArray();
    }
}
