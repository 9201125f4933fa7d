package org.em2c.core.sampler;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import org.em2c.api.Family;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.core.Model;
import org.em2c.core.internal.numerics.Moments;

/** A normal distribution in one dimension, as a proposal and as the family that is fitted by its moments. */
record Normal(double mean, double sd) implements Proposal {
    static final Family FAMILY = (sample, previous, stage) -> of(Moments.of(sample));

    static Normal of(Moments moments) {
        return new Normal(moments.mean()[0], Math.max(1e-3, moments.sd()[0]));
    }

    double logDensity(double x) {
        return -square((x - mean) / sd) / 2 - Math.log(sd) - LOG_2PI / 2;
    }

    Model model() {
        return Model.of(1, x -> logDensity(x[0])).withGradient(x -> new double[] {(mean - x[0]) / (sd * sd)});
    }

    @Override
    public int dimension() {
        return 1;
    }

    @Override
    public void logDensity(Points points, double[] into) {
        Arrays.setAll(into, i -> logDensity(points.get(i, 0)));
    }

    @Override
    public void draw(RandomStream random, Points into) {
        Arrays.setAll(into.values(), i -> mean + sd * random.normal());
    }
}
