package org.em2c.bench.internal.targets.coupled;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Target;
import org.em2c.api.TargetProvider;
import org.em2c.api.TargetSource;

/** An equal mixture of standard normal distributions at scattered centres. */
public record ManyGaussians(
        @Setting(help = "Number of coordinates.", byDefault = "50", min = 1, max = ScatteredMixture.MOST_COORDINATES)
        int dimension,

        @Setting(help = "Number of components.", byDefault = "40", min = 1, max = ScatteredMixture.MOST_COMPONENTS)
        int components,

        @Setting(
                help = "Each coordinate of a centre is uniform within this distance of 0.",
                byDefault = "40",
                above = 0,
                max = 1e6)
        double spread,

        @Setting(help = "Seed of the centres.", byDefault = "1")
        long dataSeed)
        implements TargetSource {

    @Override
    public Target open() {
        return new ScatteredMixture(dimension, components, spread, dataSeed) {

            @Override
            double componentLogDensity(double[] offset) {
                return -(LANES.dot(offset, 0, offset, 0, offset.length) + offset.length * LOG_2PI) / 2;
            }

            @Override
            double componentSlope(double offset) {
                return -offset;
            }

            @Override
            double drawOffset(RandomStream random) {
                return random.normal();
            }
        };
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("many-gaussians", "Forty Gaussians scattered far apart in 50 dimensions.", ManyGaussians.class);
        }
    }
}
