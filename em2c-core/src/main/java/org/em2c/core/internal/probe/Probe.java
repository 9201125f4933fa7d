package org.em2c.core.internal.probe;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Target;
import org.em2c.core.internal.space.Space;

/** Evaluates a target on the unbounded scale, far from where a sampler has been, within an allowance. */
final class Probe {
    private final Target target;
    private final Space space;
    private final Sentinels sentinels;
    private long left;

    Probe(Target target, Space space, Sentinels sentinels, long allowance) {
        this.target = target;
        this.space = space;
        this.sentinels = sentinels;
        left = allowance;
    }

    long left() {
        return left;
    }

    /** Returns log densities with their Jacobian: NaN where a point cannot be represented or the target breaks. */
    double[] logDensity(double[]... points) {
        Space.Image image = space.image(Points.of(points), 1);
        int[] kept =
                IntStream.range(0, points.length).filter(i -> !image.lost()[i]).toArray();
        double[] values = new double[points.length];
        Arrays.fill(values, Double.NaN);
        if (kept.length == 0) return values;
        left -= kept.length;
        double[] raw = new double[kept.length];
        try {
            target.logDensity(image.points().select(kept), raw);
        } catch (RuntimeException e) {
            // The run is over and never needed these points, so a target that fails here does not fail it.
            return values;
        }
        for (int n = 0; n < kept.length; n++) {
            if (sentinels.includes(raw[n])) values[kept[n]] = Double.NEGATIVE_INFINITY;
            else if (raw[n] < Double.POSITIVE_INFINITY) values[kept[n]] = raw[n] + image.logJacobian()[kept[n]];
        }
        return values;
    }

    /** Returns whether a point rounds onto a bound or lies too far out. */
    boolean isLost(double[] point) {
        return space.image(Points.of(point), 1).lost()[0];
    }

    /** Returns the value of a free coordinate at which the user's one is exact, so that the Jacobian matches it. */
    double snapped(double[] point, int k) {
        return space.toUnbounded(space.toUser(Points.of(point))).get(0, k);
    }
}
