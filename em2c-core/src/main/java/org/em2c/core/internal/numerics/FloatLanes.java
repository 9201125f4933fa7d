package org.em2c.core.internal.numerics;

/**
 * Loops in single precision, which fit proposals and never give a density or a weight. Like those of {@link Lanes},
 * each has a plain and a Vector API version with the same bits. Callers pad their arrays, so that no loop has an edge.
 * Every sum is taken in order.
 */
public interface FloatLanes {
    /** Rows that vectors run along have a multiple of so many entries. */
    int STRIP = 32;

    /** Centres come in multiples of so many. */
    int GROUP = 5;

    FloatLanes FLOAT_LANES = Warming.choose(FloatLanes.class, new PlainFloatLanes(), WarmingFloatLanes::new);

    /** Returns the least multiple of a unit that is at least a count. */
    static int padded(int count, int unit) {
        return (count + unit - 1) / unit * unit;
    }

    /** Overwrites c with the product ab. The rows of b and c are contiguous, and whole strips. */
    void multiply(FloatMatrix a, FloatMatrix b, FloatMatrix c);

    /** Sets each of {@code count} values, a multiple of half a strip, to zero unless its gate is positive. */
    void gate(float[] values, float[] gates, int count);

    /**
     * Writes Σⱼ (s xⱼ + t)² for each centre and point.
     *
     * @param maps for each coordinate j and, within it, each centre: s and t
     * @param points a row for each coordinate, in whole strips
     * @param into a row for each centre
     */
    void squaredDistances(float[] maps, FloatMatrix points, FloatMatrix into);

    /**
     * Writes the weighted sums of the points and of their squares, with a row for each centre.
     *
     * @param weights a row for each centre
     * @param points a row for each point, in whole half strips
     */
    void powerSums(FloatMatrix weights, FloatMatrix points, float[] firsts, float[] seconds);
}
