package org.em2c.families.mixture;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.em2c.api.Proposal;
import org.em2c.core.internal.numerics.Gaussian;
import org.em2c.core.internal.numerics.Mixture;
import org.em2c.core.internal.numerics.MixtureDensity;
import org.em2c.core.internal.numerics.MixtureProduct;

/** A fitted product of mixtures. */
record MixtureProposal(MixtureProduct product) implements MixtureDensity {
    /** One block's mixture. A covariance is a list of variances, or a matrix row by row. */
    record Block(double[] weights, double[][] means, double[][] covariances) {
        static Block of(Mixture mixture) {
            return new Block(
                    mixture.weights(),
                    mixture.components().stream().map(Gaussian::mean).toArray(double[][]::new),
                    mixture.components().stream().map(Gaussian::covariance).toArray(double[][]::new));
        }

        Mixture restore(int width) {
            if (weights.length != means.length || weights.length != covariances.length)
                throw new IllegalArgumentException("its weights, means and covariances differ in number");
            List<Gaussian> components = new ArrayList<>();
            for (int k = 0; k < weights.length; k++) {
                if (!(weights[k] > 0 && Double.isFinite(weights[k])) || means[k].length != width || width == 0)
                    throw new IllegalArgumentException("a weight is not positive, or a mean has the wrong length");
                components.add(Gaussian.of(means[k], covariances[k])
                        .orElseThrow(() -> new IllegalArgumentException("a covariance is not positive definite")));
            }
            return new Mixture(weights, components);
        }
    }

    record Saved(List<Block> blocks) implements Proposal.Parameters {
        @Override
        public Proposal restore() {
            return new MixtureProposal(new MixtureProduct(blocks.stream()
                    .map(block -> block.restore(blocks.get(0).means[0].length))
                    .toList()));
        }
    }

    @Override
    public Optional<Proposal.Parameters> parameters() {
        return Optional.of(new Saved(product.blocks().stream().map(Block::of).toList()));
    }
}
