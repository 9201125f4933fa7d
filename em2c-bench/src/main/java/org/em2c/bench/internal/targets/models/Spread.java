package org.em2c.bench.internal.targets.models;

import java.util.Arrays;
import org.em2c.api.Points;
import org.em2c.core.internal.numerics.Moments;

/** The mean of some values, and their standard deviation with the divisor n, which is exactly 0 if all are equal. */
record Spread(double mean, double sd) {
    static Spread of(double[] values) {
        if (Arrays.stream(values).allMatch(value -> value == values[0])) return new Spread(values[0], 0);
        Moments moments = Moments.of(Points.wrap(1, values));
        return new Spread(moments.mean()[0], moments.sd()[0]);
    }

    /** Returns the sd, or for constant values their size, or else 1. */
    double scale() {
        return sd > 0 ? sd : mean == 0 ? 1 : Math.abs(mean);
    }
}
