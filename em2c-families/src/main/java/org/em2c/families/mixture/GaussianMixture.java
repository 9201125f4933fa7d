package org.em2c.families.mixture;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.em2c.api.FamilyProvider;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Limits;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Setting;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.api.WeightedFamily;
import org.em2c.core.internal.numerics.Mixture;
import org.em2c.core.internal.numerics.MixtureProduct;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.runtime.Memory;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/**
 * Gaussian mixtures fitted by EM: one over all coordinates, or a product of one for each block. The defaults are the
 * paper's for its mixture benchmarks.
 *
 * @param components components of each mixture
 * @param blockSize coordinates in a block, or null for all
 * @param covariance the form of each component's covariance
 * @param init how each restart begins
 * @param restarts fits from fresh starts, of which the likeliest is kept
 * @param maxIterations the most steps of one fit
 * @param tolerance the change in mean log likelihood at which a fit stops
 * @param ridge what is added to each variance
 */
public record GaussianMixture(
        @Setting(help = "Components of each mixture.", byDefault = "8", min = 1, max = 10_000)
        int components,

        @Setting(
                help = "Fit a mixture to each block of so many coordinates. One for all if not given.",
                min = 1,
                max = Limits.DIMENSION)
        @Nullable
        Integer blockSize,

        @Setting(help = "Form of each component's covariance.", byDefault = "full")
        Covariance covariance,

        @Setting(
                help = "Start EM from k-means++ seeds, or from the clusters that k-means finds from them.",
                byDefault = "seeds")
        Init init,

        @Setting(help = "Fits from fresh starts, of which the likeliest is kept.", byDefault = "3", min = 1, max = 1000)
        int restarts,

        @Setting(help = "The most EM steps of one fit.", byDefault = "500", min = 1, max = Limits.STEPS)
        int maxIterations,

        @Setting(help = "A fit stops when the mean log likelihood changes by less.", byDefault = "1e-3", min = 0)
        double tolerance,

        @Setting(
                help = "Added to each variance. Lower it for a target narrower than about 0.1.",
                byDefault = "1e-3",
                above = 0)
        double ridge)
        implements WeightedFamily {

    /** The form of a covariance. */
    public enum Covariance {
        /** Any positive definite matrix. */
        FULL,
        /** Variances alone. */
        DIAGONAL
    }

    /** How a fit begins. */
    public enum Init {
        /** From the points that greedy k-means++ picks: scikit-learn's {@code "k-means++"}. */
        SEEDS,
        /** From the clusters that Lloyd's algorithm finds from those points: scikit-learn's {@code "kmeans"}. */
        KMEANS
    }

    /** Makes the family with full covariances and the other defaults. */
    public GaussianMixture(int components, @Nullable Integer blockSize) {
        this(components, blockSize, Covariance.FULL, Init.SEEDS, 3, 500, 1e-3, 1e-3);
    }

    @Override
    public Proposal fit(Points sample, Proposal previous, Stage stage) {
        return fitBlocks(sample.dimension(), stage, block -> {
            Tiles data = tiles(sample, block, stage);
            return likeliest(data, data, block, stage);
        });
    }

    /** EM counts each point by its weight. The k-means starts are found on a resample. */
    @Override
    public Proposal fit(Points sample, double[] weights, Proposal previous, Stage stage) {
        Points resample = sample.select(Weights.systematic(
                weights, sample.size(), stage.stage("resample", 0).random(0)));
        int[] counted =
                IntStream.range(0, weights.length).filter(i -> weights[i] > 0).toArray();
        Points points = sample.select(counted);
        int width = width(sample.dimension());
        return fitBlocks(sample.dimension(), stage, block -> {
            Tiles data = new Tiles(points, VectorOps.select(weights, counted), block * width, width);
            return likeliest(tiles(resample, block, stage), data, block, stage);
        });
    }

    private int width(int dimension) {
        return blockSize == null ? dimension : blockSize;
    }

    private Proposal fitBlocks(int dimension, Stage stage, IntFunction<Mixture> ofBlock) {
        return new MixtureProposal(new MixtureProduct(stage.map(dimension / width(dimension), ofBlock)));
    }

    private Tiles tiles(Points sample, int block, Stage stage) {
        int width = width(sample.dimension());
        boolean single = covariance == Covariance.DIAGONAL && width >= PanelStep.FEWEST_COORDINATES;
        return new Tiles(sample, block * width, width, init == Init.KMEANS || single, stage);
    }

    /** Runs EM on the data from several starts, which are found on equally weighted points. */
    private Mixture likeliest(Tiles unweighted, Tiles data, int block, Stage stage) {
        List<Em.Fit> fits = stage.map(restarts, restart -> {
            Em em = em(data, stage);
            double[][] seeds = KMeansSeeds.choose(
                    unweighted, components, stage.stage("block", block).random(restart));
            Mixture start = init == Init.SEEDS
                    ? em.startAt(seeds)
                    : em(unweighted, stage).startFrom(new KMeans(unweighted, stage).cluster(seeds));
            return em.run(start, maxIterations, tolerance);
        });
        return Collections.max(fits, Comparator.comparingDouble(Em.Fit::logLikelihood))
                .mixture();
    }

    private Em em(Tiles data, Stage stage) {
        return new Em(data, components, covariance == Covariance.DIAGONAL, ridge, stage);
    }

    @Override
    public void check(Traits target, int points) {
        if (blockSize != null && target.dimension() % blockSize != 0) {
            throw new InvalidInputException(
                    "blockSize", blockSize + " does not divide the target's dimension " + target.dimension());
        }
        if (components > points)
            throw new InvalidInputException(
                    "components", components + " components cannot be fitted to " + points + " particles");
        long width = width(target.dimension());
        if (covariance == Covariance.FULL) {
            InvalidInputException.check(
                    "covariance",
                    () -> Memory.require(components * width, width, 3 * (restarts + 2), "rows of full covariances"));
        }
    }

    /** Registers the family. */
    public static final class Plugin extends FamilyProvider {
        /** Called by the service loader. */
        public Plugin() {
            super(
                    "gaussian-mixture",
                    "Gaussian mixtures fitted by EM, over all coordinates or for each block.",
                    GaussianMixture.class,
                    MixtureProposal.Saved.class);
        }
    }
}
