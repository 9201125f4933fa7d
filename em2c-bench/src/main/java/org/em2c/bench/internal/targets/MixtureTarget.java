package org.em2c.bench.internal.targets;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Start;
import org.em2c.core.internal.numerics.Gaussian;
import org.em2c.core.internal.numerics.Mixture;
import org.em2c.core.internal.numerics.MixtureDensity;
import org.em2c.core.internal.numerics.MixtureProduct;

/** A product of Gaussian mixtures, and where samplers start on it. */
record MixtureTarget(MixtureProduct product, Start start) implements MixtureDensity {
    /** Makes the product of so many copies of one mixture. A covariance is its variances, or its matrix row by row. */
    static MixtureTarget of(double[] weights, double[][] means, double[][] covariances, int copies, Start start) {
        List<Gaussian> components = new ArrayList<>();
        for (int k = 0; k < weights.length; k++) {
            String place = "covariances[" + k + "]";
            components.add(Gaussian.of(means[k], covariances[k])
                    .orElseThrow(() -> new InvalidInputException(place, "is not positive definite")));
        }
        return new MixtureTarget(
                new MixtureProduct(Collections.nCopies(copies, new Mixture(weights, components))), start);
    }
}
