package org.em2c.core.internal.autoregressive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Proposal;
import org.em2c.core.internal.frames.FramedProposal;
import org.em2c.core.internal.frames.LinearFrame;
import org.em2c.core.internal.groups.ProductProposal;
import org.em2c.core.internal.numerics.RowProducts;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/**
 * The numbers of a product of autoregressive mixtures, as they are saved.
 *
 * @param groups its factors, which hold each coordinate once
 * @param frame the coordinates that the factors are in, or null for the target's own
 */
public record SavedMixtures(List<Group> groups, @Nullable LinearFrame frame) implements Proposal.Parameters {
    /** Takes factors in the target's own coordinates. */
    public SavedMixtures(List<Group> groups) {
        this(groups, null);
    }

    /** Returns a product of mixtures in a frame as a proposal for the target. */
    public static Proposal fromFrame(Proposal product, LinearFrame frame) {
        SavedMixtures saved = (SavedMixtures) product.parameters().orElseThrow();
        return FramedProposal.fromFrame(product, frame, new SavedMixtures(saved.groups, frame));
    }

    /** Returns the product of factors, which is saved in this form if they are all autoregressive mixtures. */
    public static Proposal product(List<ProductProposal.Factor> factors) {
        List<Group> groups = new ArrayList<>();
        for (ProductProposal.Factor factor : factors) {
            if (factor.proposal() instanceof AutoregressiveMixture mixture)
                groups.add(Group.of(factor.coordinates(), mixture));
        }
        return ProductProposal.of(factors, groups.size() == factors.size() ? new SavedMixtures(groups) : null);
    }

    @Override
    public Proposal restore() {
        Proposal product =
                ProductProposal.of(groups.stream().map(Group::restore).toList(), new SavedMixtures(groups));
        if (frame == null) return product;
        require(frame.isValid(product.dimension()), "a frame must be an invertible map of all the coordinates");
        return FramedProposal.fromFrame(product, frame, this);
    }

    /**
     * The numbers of one factor.
     *
     * @param coordinates its coordinates, counted from 0
     * @param tail the share with heavy tails in each component
     * @param weights the components' weights
     * @param components the components
     */
    public record Group(int[] coordinates, double tail, double[] weights, List<Component> components) {
        static Group of(int[] coordinates, AutoregressiveMixture mixture) {
            return new Group(
                    coordinates,
                    mixture.tail(),
                    mixture.weights(),
                    mixture.components().stream().map(Component::of).toList());
        }

        private ProductProposal.Factor restore() {
            require(tail >= 0 && tail < 1, "a tail must be at least 0 and below 1");
            require(
                    weights.length == components.size()
                            && Arrays.stream(weights).allMatch(weight -> weight > 0)
                            && Math.abs(Weights.sum(weights) - 1) < 1e-9,
                    "each component needs a positive weight, and the weights must sum to 1");
            return new ProductProposal.Factor(
                    coordinates,
                    new AutoregressiveMixture(
                            weights,
                            components.stream()
                                    .map(part -> part.restore(coordinates.length))
                                    .toList(),
                            tail));
        }
    }

    /**
     * The numbers of one autoregressive Gaussian.
     *
     * @param mean the mean by which coordinates are standardised
     * @param covariance the covariance, row by row, whose diagonal standardises them; or null if {@code sd} is given
     * @param conditionals the law of each coordinate given those before it in this list
     * @param sd what standardises the coordinates of a sparse component, or null
     * @param rotation the rows of an orthogonal matrix that turns the whitened coordinates into standardised ones, or
     *     null
     */
    public record Component(
            double[] mean,
            double @Nullable [] covariance,
            List<ConditionalGaussian> conditionals,
            double @Nullable [] sd,
            double @Nullable [][] rotation) {
        private static Component of(AutoregressiveGaussian part) {
            Standardisation frame = part.frame();
            Whitening whitening = frame.whitening();
            return new Component(
                    frame.mean(),
                    whitening == null ? null : whitening.covariance(),
                    part.conditionals(),
                    whitening == null ? frame.sd() : null,
                    frame.rotation());
        }

        private AutoregressiveGaussian restore(int size) {
            require(
                    size > 0 && mean.length == size && conditionals.size() == size,
                    "a component must have as many coordinates as its group");
            require(
                    isPermutation(conditionals.stream()
                                    .mapToInt(ConditionalGaussian::coordinate)
                                    .toArray())
                            && IntStream.range(0, size)
                                    .allMatch(p -> conditionals.get(p).fits(p))
                            && conditionals.stream()
                                            .map(law -> law.parents() == null)
                                            .distinct()
                                            .count()
                                    == 1,
                    "each coordinate needs one conditional, with finite numbers, that reads only those before it");
            return new AutoregressiveGaussian(frame(), conditionals);
        }

        private Standardisation frame() {
            if (covariance == null) {
                double[] scales = sd == null ? new double[0] : sd;
                require(
                        scales.length == mean.length
                                && rotation == null
                                && Arrays.stream(mean).allMatch(Double::isFinite)
                                && Arrays.stream(scales).allMatch(scale -> scale > 0 && Double.isFinite(scale)),
                        "a mean must be finite, and each sd positive");
                return Standardisation.diagonal(mean, scales);
            }
            require(rotation == null || isOrthogonal(rotation, mean.length), "a rotation must be orthogonal");
            return Standardisation.of(
                    Whitening.of(mean, covariance)
                            .orElseThrow(() -> new IllegalArgumentException(
                                    "a mean must be finite, and a covariance positive definite")),
                    rotation);
        }
    }

    private static boolean isOrthogonal(double[][] rows, int order) {
        if (rows.length != order || Arrays.stream(rows).anyMatch(row -> row.length != order)) return false;
        double[][] dots = RowProducts.dots(rows, rows);
        return IntStream.range(0, order * order)
                .allMatch(i -> Math.abs(dots[i / order][i % order] - (i / order == i % order ? 1 : 0)) < 1e-9);
    }

    private static boolean isPermutation(int[] values) {
        return Arrays.equals(
                Arrays.stream(values).sorted().toArray(),
                IntStream.range(0, values.length).toArray());
    }

    private static void require(boolean holds, String problem) {
        if (!holds) throw new IllegalArgumentException(problem);
    }
}
