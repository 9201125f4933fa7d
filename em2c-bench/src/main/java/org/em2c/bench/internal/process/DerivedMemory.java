package org.em2c.bench.internal.process;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.em2c.api.Points;

/**
 * The derived quantities of the points that were last evaluated. They come with every reply, and a sampler's weighted
 * points are most often its last, so the program seldom has to be asked for them again.
 */
final class DerivedMemory {
    /** About 64 MB, at eight bytes a number and ten numbers' worth of bookkeeping a point. */
    private static final int MOST_NUMBERS = 8_000_000;

    /** By a 64-bit hash of the point. Two of a million points share one with a chance of 3e-8. */
    private final Map<Long, double[]> known;

    DerivedMemory(int quantities) {
        int most = MOST_NUMBERS / (quantities + 10);
        known = new LinkedHashMap<>() {
            private static final long serialVersionUID = 1;

            @Override
            protected boolean removeEldestEntry(Map.Entry<Long, double[]> eldest) {
                return size() > most;
            }
        };
    }

    synchronized void remember(Points points, Points derived) {
        for (int i = 0; i < points.size(); i++) known.put(key(points, i), derived.point(i));
    }

    /** Writes the quantities that are known, and returns the indices of the other points. */
    synchronized int[] recall(Points points, Points into) {
        IntStream.Builder unknown = IntStream.builder();
        for (int i = 0; i < points.size(); i++) {
            double[] values = known.get(key(points, i));
            if (values == null) unknown.add(i);
            else into.setPoint(i, values);
        }
        return unknown.build().toArray();
    }

    /** Chains the coordinates through the finaliser of SplitMix64. */
    private static long key(Points points, int i) {
        long hash = 0;
        for (int j = 0; j < points.dimension(); j++) {
            hash += Double.doubleToRawLongBits(points.get(i, j)) + 0x9e3779b97f4a7c15L;
            hash = (hash ^ (hash >>> 30)) * 0xbf58476d1ce4e5b9L;
            hash = (hash ^ (hash >>> 27)) * 0x94d049bb133111ebL;
            hash ^= hash >>> 31;
        }
        return hash;
    }
}
