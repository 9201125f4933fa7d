package org.em2c.core.internal.runtime;

import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;

import org.em2c.api.RandomStream;

/**
 * A random stream on the xoshiro256++ of Blackman and Vigna, with normals by the ziggurat of Marsaglia and Tsang in 256
 * layers. The generator is written out here so that a batch of normals can keep its state in registers, which a
 * library's object does not allow.
 */
final class Xoshiro implements RandomStream {
    static final long GOLDEN = 0x9e3779b97f4a7c15L;

    private static final int LAYERS = 256;
    private static final double TAIL = 3.654152885361009;
    private static final double LAYER_AREA = 0.004928673233974658;

    /** The right edge of each layer, from the base up, and the density's height there. */
    private static final double[] EDGE = new double[LAYERS + 1];

    private static final double[] HEIGHT = new double[LAYERS + 1];

    /** What one step of a 53-bit integer is worth in each layer. */
    private static final double[] UNIT = new double[LAYERS];

    static {
        EDGE[1] = TAIL;
        HEIGHT[1] = exp(-TAIL * TAIL / 2);
        EDGE[0] = LAYER_AREA / HEIGHT[1];
        for (int i = 2; i < LAYERS; i++) {
            HEIGHT[i] = HEIGHT[i - 1] + LAYER_AREA / EDGE[i - 1];
            EDGE[i] = Math.sqrt(-2 * log(HEIGHT[i]));
        }
        HEIGHT[LAYERS] = 1;
        for (int i = 0; i < LAYERS; i++) UNIT[i] = 0x1p-52 * EDGE[i];
    }

    private long s0, s1, s2, s3;

    Xoshiro(long key) {
        long state = key;
        s0 = mix(state += GOLDEN);
        s1 = mix(state += GOLDEN);
        s2 = mix(state += GOLDEN);
        s3 = mix(state + GOLDEN);
    }

    long next() {
        long draw = Long.rotateLeft(s0 + s3, 23) + s0, shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = Long.rotateLeft(s3, 45);
        return draw;
    }

    /** The SplitMix64 finaliser: a bijection that spreads every bit over all. */
    static long mix(long value) {
        long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
        z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
        return z ^ (z >>> 31);
    }

    @Override
    public double uniform() {
        return ((double) (next() >>> 12) + 0.5) * 0x1p-52;
    }

    @Override
    public int index(int bound) {
        if (bound < 1) throw new IllegalArgumentException("the bound must be positive, not " + bound);
        return (int) Math.multiplyHigh(next() >>> 1, 2L * bound);
    }

    @Override
    public double normal() {
        long draw = next();
        int layer = (int) draw & (LAYERS - 1);
        double x = (double) (draw >> 11) * UNIT[layer];
        return Math.abs(x) < EDGE[layer + 1] ? x : atEdge(layer, x);
    }

    /** Gives the draws that {@link #normal} would. */
    @Override
    public void normals(double[] into) {
        int at = 0;
        while (at < into.length) {
            at = fillWithinLayers(into, at);
            if (at < into.length) into[at++] = normal();
        }
    }

    /**
     * Draws up to the first number that falls at the edge of its layer, leaves that one unused, and returns its place.
     */
    private int fillWithinLayers(double[] into, int from) {
        long a = s0, b = s1, c = s2, d = s3;
        int at = from;
        for (; at < into.length; at++) {
            long draw = Long.rotateLeft(a + d, 23) + a, shifted = b << 17;
            int layer = (int) draw & (LAYERS - 1);
            double x = (double) (draw >> 11) * UNIT[layer];
            if (!(Math.abs(x) < EDGE[layer + 1])) break;
            into[at] = x;
            c ^= a;
            d ^= b;
            b ^= c;
            a ^= d;
            c ^= shifted;
            d = Long.rotateLeft(d, 45);
        }
        s0 = a;
        s1 = b;
        s2 = c;
        s3 = d;
        return at;
    }

    private double atEdge(int layer, double x) {
        if (layer > 0) {
            return HEIGHT[layer] + uniform() * (HEIGHT[layer + 1] - HEIGHT[layer]) < exp(-x * x / 2) ? x : normal();
        }
        while (true) {
            double beyond = -log(uniform()) / TAIL;
            if (-2 * log(uniform()) > beyond * beyond) return Math.copySign(TAIL + beyond, x);
        }
    }
}
