package org.em2c.core.internal.autoregressive;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.em2c.api.FamilyProvider;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Setting;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.api.WeightedFamily;
import org.em2c.core.internal.groups.ProductProposal;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.jspecify.annotations.Nullable;

/**
 * The family of {@code auto}: products of mixtures of autoregressive Gaussians, with as many components as the sample
 * supports.
 *
 * @param blockSize the size of the blocks of consecutive coordinates that get a mixture each, or null for one block
 */
public record AutoregressiveFamily(
        @Setting(
                help = "Fit a mixture to each block of so many consecutive coordinates. One block if not given.",
                min = 1)
        @Nullable
        Integer blockSize)
        implements WeightedFamily {
    /** Time and memory grow with the square of a group's dimension. */
    public static final int MOST_COORDINATES = 1000;

    /** In more dimensions than this, a group whose graph is sparse gets sparse components only. */
    public static final int MOST_DENSE = 100;

    /** The share of heavy tails in a single mixture. More bounds the weights better, and wastes more draws. */
    private static final double TAIL = 0.1;

    /** Returns the share of heavy tails in each of so many factors, such that the product wastes few draws. */
    public static double tail(int groups) {
        return TAIL / Math.sqrt(groups);
    }

    @Override
    public Proposal fit(Points sample, double[] weights, Proposal previous, Stage stage) {
        int size = blockSize == null ? sample.dimension() : blockSize;
        int blocks = sample.dimension() / size;
        return SavedMixtures.product(stage.map(blocks, b -> {
            int[] coordinates = IntStream.range(b * size, (b + 1) * size).toArray();
            return new ProductProposal.Factor(
                    coordinates,
                    SplitMergeEm.fit(
                            distinct(Rows.of(sample, coordinates), weights), tail(blocks), stage.stage("block", b)));
        }));
    }

    @Override
    public void check(Traits target, int points) {
        int size = blockSize == null ? target.dimension() : blockSize;
        if (target.dimension() % size != 0)
            throw new InvalidInputException(
                    "blockSize", "must divide the dimension, " + target.dimension() + ", and " + size + " does not");
        if (size > MOST_COORDINATES)
            throw new InvalidInputException("blockSize", "must be at most " + MOST_COORDINATES + ", not " + size);
    }

    /** Gives the weight of all copies of a point to one of them, so that resampling adds no evidence. */
    private static WeightedSample distinct(double[][] x, double[] weights) {
        Points points = Rows.points(x);
        double[] copies = new double[points.size()];
        int first = -1;
        for (int i : VectorOps.descendingOrder(x[0])) {
            if (first < 0 || !Arrays.equals(points.point(i), points.point(first))) first = i;
            copies[first] += weights[i];
        }
        return WeightedSample.of(x, copies);
    }

    /** Registers the family. */
    public static final class Plugin extends FamilyProvider {
        /** Called by the service loader. */
        public Plugin() {
            super(
                    "bent-mixture",
                    "Mixtures of curved Gaussians with heavy tails, which choose their own number of components.",
                    AutoregressiveFamily.class,
                    SavedMixtures.class);
        }
    }
}
