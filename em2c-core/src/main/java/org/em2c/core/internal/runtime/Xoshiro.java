package org.em2c.core.internal.runtime;

import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.Arrays;
import org.apache.commons.rng.core.source64.XoShiRo256PlusPlus;
import org.em2c.api.RandomStream;

/**
 * A random stream on xoshiro256++. Commons RNG keeps only a generator's native integers stable, so uniforms and normals
 * are made from those here: the normals by the ziggurat of Marsaglia and Tsang, with 256 layers.
 */
final class Xoshiro implements RandomStream {
    static final long GOLDEN = 0x9e3779b97f4a7c15L;

    private static final int LAYERS = 256;
    private static final double TAIL = 3.654152885361009;
    private static final double LAYER_AREA = 0.004928673233974658;

    /** The right edge of each layer, from the base up, and the density's height there. */
    private static final double[] EDGE = new double[LAYERS + 1];

    private static final double[] HEIGHT = new double[LAYERS + 1];

    static {
        EDGE[1] = TAIL;
        HEIGHT[1] = exp(-TAIL * TAIL / 2);
        EDGE[0] = LAYER_AREA / HEIGHT[1];
        for (int i = 2; i < LAYERS; i++) {
            HEIGHT[i] = HEIGHT[i - 1] + LAYER_AREA / EDGE[i - 1];
            EDGE[i] = Math.sqrt(-2 * log(HEIGHT[i]));
        }
        HEIGHT[LAYERS] = 1;
    }

    private final XoShiRo256PlusPlus bits;

    Xoshiro(long key) {
        long[] state = new long[4];
        Arrays.setAll(state, i -> mix(key + (i + 1) * GOLDEN));
        bits = new XoShiRo256PlusPlus(state);
    }

    /** The SplitMix64 finaliser: a bijection that spreads every bit over all. */
    static long mix(long value) {
        long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
        z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
        return z ^ (z >>> 31);
    }

    @Override
    public double uniform() {
        return ((double) (bits.next() >>> 12) + 0.5) * 0x1p-52;
    }

    @Override
    public int index(int bound) {
        if (bound < 1) throw new IllegalArgumentException("the bound must be positive, not " + bound);
        return (int) Math.multiplyHigh(bits.next() >>> 1, 2L * bound);
    }

    @Override
    public double normal() {
        long draw = bits.next();
        int layer = (int) draw & (LAYERS - 1);
        double x = (double) (draw >> 11) * 0x1p-52 * EDGE[layer];
        return Math.abs(x) < EDGE[layer + 1] ? x : atEdge(layer, x);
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
