package org.em2c.core.toolkit;

import org.em2c.core.internal.numerics.Elementary;
import org.em2c.core.internal.numerics.Lanes;

/** Functions with the same bits on every platform, as those of {@link StrictMath} have, but several times as fast. */
public final class PortableMath {
    private PortableMath() {}

    /** Returns e^x to within 3 ulps. It is 0 below −708.8 and infinite above 709.5. */
    public static double exp(double x) {
        return Elementary.exp(x);
    }

    /** Returns the natural logarithm to within 2 ulps. */
    public static double log(double x) {
        return Elementary.log(x);
    }

    /** Returns a power of a positive base. */
    public static double pow(double base, double exponent) {
        return Elementary.pow(base, exponent);
    }

    /** Returns log(e^a + e^b). */
    public static double logAddExp(double a, double b) {
        return Elementary.logAddExp(a, b);
    }

    /** Returns x². */
    public static double square(double x) {
        return x * x;
    }

    /** Returns the number between two limits that is nearest to x. */
    public static double clamp(double x, double low, double high) {
        return Elementary.clamp(x, low, high);
    }

    /** Returns the scalar product of two vectors of one length. */
    public static double dot(double[] a, double[] b) {
        if (a.length != b.length) throw new IllegalArgumentException("the vectors differ in length");
        return Lanes.LANES.dot(a, 0, b, 0, a.length);
    }
}
