package org.em2c.bench.internal.rank;

import java.util.Comparator;
import java.util.stream.IntStream;

/** Holm's correction for multiple comparisons. */
public final class Holm {
    /** The chance of any false finding in a family of tests. */
    public static final double LEVEL = 0.05;

    private Holm() {}

    /** Returns the adjusted p-values, in the same order. */
    public static double[] adjust(double[] p) {
        double[] adjusted = new double[p.length];
        double highest = 0;
        int left = p.length;
        for (int index : IntStream.range(0, p.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> p[i]))
                .toList()) {
            highest = Math.max(highest, Math.min(1, left-- * p[index]));
            adjusted[index] = highest;
        }
        return adjusted;
    }
}
