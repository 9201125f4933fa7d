package org.em2c.core.internal.numerics;

import java.util.Arrays;
import org.em2c.api.Differentiable;
import org.em2c.api.IndependentBlocks;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownModes;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;

/** A product of Gaussian mixtures, as a target and as a proposal. Each component counts as a mode. */
public interface MixtureDensity extends Differentiable, Proposal, KnownLogZ, IndependentBlocks, KnownModes {
    MixtureProduct product();

    @Override
    default int dimension() {
        return product().dimension();
    }

    @Override
    default void logDensity(Points points, double[] into) {
        product().evaluate(points, into, null);
    }

    @Override
    default void gradient(Points points, Points into) {
        product().evaluate(points, null, into);
    }

    @Override
    default void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        product().evaluate(points, logDensity, gradient);
    }

    @Override
    default int blockSize() {
        return product().blockSize();
    }

    @Override
    default void blockLogDensities(Points points, Points into) {
        product().blockLogDensities(points, into);
    }

    @Override
    default void draw(RandomStream random, Points into) {
        product().draw(random, into);
    }

    @Override
    default double logZ() {
        return 0;
    }

    @Override
    default double[] modeMasses() {
        return product().blocks().stream()
                .flatMapToDouble(
                        block -> Arrays.stream(block.weights()).map(weight -> weight / VectorOps.sum(block.weights())))
                .toArray();
    }

    @Override
    default double[] modeShares(Points points) {
        return product().shares(points);
    }
}
