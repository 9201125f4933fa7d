package org.em2c.bench.internal.targets;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.em2c.api.Points;

/** Counts the points in each mode. */
public final class Shares {
    private Shares() {}

    /** Returns the share of each mode, given the mode of each point. */
    public static double[] of(Points points, int modes, IntUnaryOperator modeOf) {
        double[] shares = new double[modes];
        for (int i = 0; i < points.size(); i++) shares[modeOf.applyAsInt(i)]++;
        Arrays.setAll(shares, mode -> shares[mode] / points.size());
        return shares;
    }

    /**
     * Returns, for each block in turn, the shares of the points whose first coordinate there is negative, and is not.
     */
    static double[] bySign(Points points, int blocks, int blockSize) {
        return IntStream.range(0, blocks)
                .mapToObj(b -> of(points, 2, i -> points.get(i, b * blockSize) < 0 ? 0 : 1))
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }
}
