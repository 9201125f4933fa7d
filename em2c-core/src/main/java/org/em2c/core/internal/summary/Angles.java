package org.em2c.core.internal.summary;

import java.util.Arrays;
import org.em2c.core.internal.space.Circle;

/**
 * The summary of a periodic coordinate.
 *
 * @param mean the circular mean
 * @param centre what lies opposite the place where the circle is cut for quantiles: the mean, unless that would cut
 *     through mass and an emptier place exists
 */
public record Angles(Circle circle, double mean, double centre) {
    private static final int ARCS = 36;

    /** An arc is emptier than the one opposite the mean if it has under half its mass, less this much. */
    private static final double MARGIN = 0.002;

    /** Summarises values with weights that sum to 1. */
    public static Angles of(Circle circle, double[] values, double[] weights) {
        double period = circle.range().width();
        double lower = circle.range().lower();
        double sines = 0;
        double cosines = 0;
        for (int i = 0; i < values.length; i++) {
            double angle = 2 * Math.PI * (values[i] - lower) / period;
            sines += weights[i] * StrictMath.sin(angle);
            cosines += weights[i] * StrictMath.cos(angle);
        }
        double mean = circle.wrap(lower + StrictMath.atan2(sines, cosines) * period / (2 * Math.PI));
        double[] mass = new double[ARCS];
        for (int i = 0; i < values.length; i++)
            mass[Math.floorMod(Math.round((values[i] - mean) / period * ARCS), ARCS)] += weights[i];
        int cut = ARCS / 2;
        for (int arc = 0; arc < ARCS; arc++) {
            if (around(mass, arc) < around(mass, cut) && around(mass, arc) < around(mass, ARCS / 2) / 2 - MARGIN)
                cut = arc;
        }
        return new Angles(circle, mean, circle.wrap(mean + period * ((double) cut / ARCS - 0.5)));
    }

    private static double around(double[] mass, int arc) {
        return mass[(arc + ARCS - 1) % ARCS] + mass[arc] + mass[(arc + 1) % ARCS];
    }

    /** Returns the values as they lie on the line when the circle is cut opposite a point. */
    public double[] unrolled(double[] values, double about) {
        return Arrays.stream(values)
                .map(x -> about + circle.shortest(x - about))
                .toArray();
    }
}
