package org.em2c.bench.internal.targets.coupled;

import static org.em2c.core.internal.numerics.Elementary.pow;

import java.util.Arrays;
import org.em2c.api.ExactDraws;
import org.em2c.api.KnownLogZ;
import org.em2c.api.Limits;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Target;
import org.em2c.api.TargetProvider;
import org.em2c.api.TargetSource;
import org.em2c.bench.internal.targets.Analytic;
import org.em2c.bench.internal.targets.DiagonalNormal;
import org.jspecify.annotations.Nullable;

/** A normal distribution about the origin, whose sds rise geometrically from 1/ratio to 1. It declares no blocks. */
public record IllConditioned(
        @Setting(help = "Number of coordinates.", byDefault = "100", min = 2, max = Limits.DIMENSION)
        int dimension,

        @Setting(help = "The largest standard deviation over the smallest.", byDefault = "100", min = 1, max = 1e8)
        double ratio)
        implements TargetSource {
    @Override
    public Target open() {
        double[] sd = new double[dimension];
        Arrays.setAll(sd, j -> pow(ratio, j / (dimension - 1.0) - 1));
        return new Opened(new DiagonalNormal(new double[dimension], sd));
    }

    private record Opened(DiagonalNormal normal) implements Analytic, ExactDraws, KnownLogZ {
        @Override
        public int dimension() {
            return normal.dimension();
        }

        @Override
        public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
            normal.evaluate(points, logDensity, gradient);
        }

        @Override
        public void draw(RandomStream random, Points into) {
            normal.draw(random, into);
        }

        @Override
        public double logZ() {
            return 0;
        }
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super(
                    "ill-conditioned",
                    "A Gaussian whose standard deviations differ a hundredfold.",
                    IllConditioned.class);
        }
    }
}
