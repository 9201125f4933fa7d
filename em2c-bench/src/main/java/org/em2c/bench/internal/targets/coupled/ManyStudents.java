package org.em2c.bench.internal.targets.coupled;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Target;
import org.em2c.api.TargetProvider;
import org.em2c.api.TargetSource;

/**
 * An equal mixture, at scattered centres, of products of Student's t distributions with two degrees of freedom. Each
 * has the density (2 + x²)^(−3/2), and no finite variance.
 */
public record ManyStudents(
        @Setting(help = "Number of coordinates.", byDefault = "50", min = 1, max = ScatteredMixture.MOST_COORDINATES)
        int dimension,

        @Setting(help = "Number of components.", byDefault = "10", min = 1, max = ScatteredMixture.MOST_COMPONENTS)
        int components,

        @Setting(
                help = "Each coordinate of a centre is uniform within this distance of 0.",
                byDefault = "10",
                above = 0,
                max = 1e6)
        double spread,

        @Setting(help = "Seed of the centres.", byDefault = "1")
        long dataSeed)
        implements TargetSource {
    /** So many factors share one logarithm. Their product is finite while the offsets stay below 1e15. */
    private static final int FACTORS_PER_LOG = 10;

    @Override
    public Target open() {
        return new ScatteredMixture(dimension, components, spread, dataSeed) {

            @Override
            double componentLogDensity(double[] offset) {
                double total = 0;
                for (int from = 0; from < offset.length; from += FACTORS_PER_LOG) {
                    double product = 1;
                    for (int j = from; j < Math.min(offset.length, from + FACTORS_PER_LOG); j++)
                        product *= 2 + square(offset[j]);
                    total += log(product);
                }
                return -1.5 * total;
            }

            @Override
            double componentSlope(double offset) {
                return -3 * offset / (2 + square(offset));
            }

            @Override
            double drawOffset(RandomStream random) {
                double p = random.uniform();
                return (2 * p - 1) / Math.sqrt(2 * p * (1 - p));
            }
        };
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("many-students", "Ten heavy-tailed modes scattered in 50 dimensions.", ManyStudents.class);
        }
    }
}
