package org.em2c.core.internal.space;

import java.util.Arrays;
import org.em2c.core.internal.text.Digits;

/**
 * Where the user's coordinates go as a free one rises or falls without end, in words for a message.
 *
 * @param name the coordinate
 * @param limit such as "its lower bound 0.0" or "infinity"
 * @param isBound whether the limit is finite
 * @param isLogScale whether the free coordinate is the logarithm of a distance there
 */
public record Edge(String name, String limit, boolean isBound, boolean isLogScale) {
    /** Returns the edge of a free coordinate that is not periodic. */
    public static Edge of(Space space, int k, boolean rising) {
        int j = space.userCoordinate(k);
        String name = space.names().get(j);
        Interval interval = space.box().interval(j);
        for (Transform transform : space.transforms()) {
            int[] group = transform.coordinates();
            int at = Arrays.stream(group).boxed().toList().indexOf(j);
            if (at < 0) continue;
            if (transform instanceof Simplex)
                return new Edge(
                        rising ? space.names().get(group[at + 1]) : name, "its bound 0 on the simplex", true, true);
            if (transform instanceof Ordered ordered) {
                if (at > 0 && !rising)
                    return new Edge(name, "its lower bound, " + space.names().get(group[at - 1]), true, true);
                interval = ordered.room(at, at == 0 ? Double.NEGATIVE_INFINITY : -Double.MAX_VALUE);
            }
        }
        double limit = interval.limit(rising);
        return Double.isFinite(limit)
                ? new Edge(
                        name,
                        (limit == interval.lower() ? "its lower bound " : "its upper bound ") + Digits.exact(limit),
                        true,
                        true)
                : new Edge(name, limit > 0 ? "infinity" : "minus infinity", false, interval.bounds() > 0);
    }
}
