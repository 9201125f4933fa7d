package org.em2c.core.internal.autoregressive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Proposal;
import org.em2c.core.internal.groups.ProductProposal;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.toolkit.Weights;

/**
 * The numbers of a product of autoregressive mixtures, as they are saved.
 *
 * @param groups its factors, which hold each coordinate once
 */
public record SavedMixtures(List<Group> groups) implements Proposal.Parameters {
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
        return ProductProposal.of(groups.stream().map(Group::restore).toList(), this);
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
                    mixture.components().stream()
                            .map(part -> new Component(
                                    part.whitening().mean(), part.whitening().covariance(), part.conditionals()))
                            .toList());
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
     * @param covariance the covariance, row by row, whose diagonal standardises them
     * @param conditionals the law of each coordinate given those before it in this list
     */
    public record Component(double[] mean, double[] covariance, List<ConditionalGaussian> conditionals) {
        private AutoregressiveGaussian restore(int size) {
            require(
                    size > 0 && mean.length == size && conditionals.size() == size,
                    "a component must have as many coordinates as its group");
            Whitening whitening = Whitening.of(mean, covariance)
                    .orElseThrow(() ->
                            new IllegalArgumentException("a mean must be finite, and a covariance positive definite"));
            AutoregressiveGaussian restored = new AutoregressiveGaussian(whitening, conditionals);
            require(
                    isPermutation(restored.order())
                            && IntStream.range(0, size)
                                    .allMatch(p -> conditionals.get(p).fits(p)),
                    "each coordinate needs one conditional, with finite numbers, that reads only those before it");
            return restored;
        }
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
