package org.em2c.core.internal.probe;

import java.util.Comparator;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.core.internal.space.Edge;
import org.em2c.core.internal.space.Space;

/**
 * One side of one free coordinate, as a sample shows it.
 *
 * @param from the draw at the median
 * @param outermost the draw that lies furthest out
 * @param step a first step for a walk
 * @param reach how far the outermost draw lies from the median
 * @param length the distance to the 99% quantile, over the interquartile range: 1.7 for a normal
 * @param plateau the share of this side's draws in the outer half of that distance: 0.25 for a normal, 0.5 if flat
 */
record Tail(
        int k,
        boolean rising,
        Edge edge,
        double[] from,
        double[] outermost,
        double step,
        double reach,
        double length,
        double plateau) {
    static Tail of(Space space, Points draws, int k, boolean rising) {
        double sign = rising ? 1 : -1;
        int n = draws.size();
        int[] order = IntStream.range(0, n)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> sign * draws.get(i, k)))
                .mapToInt(Integer::intValue)
                .toArray();
        double median = sign * draws.get(order[n / 2], k);
        double[] out = IntStream.of(order)
                .mapToDouble(i -> sign * draws.get(i, k) - median)
                .toArray();
        double far = out[(int) (0.99 * n)];
        double spread = out[(int) (0.75 * n)] - out[n / 4];
        Edge edge = Edge.of(space, k, rising);
        double step = spread > 0 ? spread : 1e-3 * Math.max(1, Math.abs(median));
        return new Tail(
                k,
                rising,
                edge,
                draws.point(order[n / 2]),
                draws.point(order[n - 1]),
                edge.isLogScale() ? Math.min(1, step) : step,
                Math.max(out[n - 1], step),
                far / step,
                IntStream.range(n / 2, n).filter(i -> out[i] >= far / 2).count() / (n / 2.0));
    }
}
