package org.em2c.core.internal.numerics;

/** Scalar functions built from correctly rounded operations alone, so their bits never depend on the platform. */
public final class Elementary {
    public static final double LOG_2PI = 1.8378770664093453;

    static final double EXP_LOWEST = -709;
    static final double EXP_HIGHEST = 710;
    static final double LOG2_E = 1.4426950408889634;
    static final double LN2_HIGH = 0x1.62e42feep-1;
    static final double LN2_LOW = 0x1.a39ef35793c76p-33;

    /** Adding this rounds to an integer k, and leaves the biased exponent of 2^k in the lowest bits. */
    static final double ROUNDER = 0x1.8p52 + 1023;

    // The Taylor coefficients 1/n!.
    static final double E2 = 1.0 / 2;
    static final double E3 = 1.0 / 6;
    static final double E4 = 1.0 / 24;
    static final double E5 = 1.0 / 120;
    static final double E6 = 1.0 / 720;
    static final double E7 = 1.0 / 5040;
    static final double E8 = 1.0 / 40320;
    static final double E9 = 1.0 / 362880;
    static final double E10 = 1.0 / 3628800;
    static final double E11 = 1.0 / 39916800;
    static final double E12 = 1.0 / 479001600;

    private static final long SQRT_HALF_BITS = 0x3fe6a09e667f3bcdL;

    private Elementary() {}

    /** Returns e^x to within 3 ulps. It is 0 below −708.8 and infinite above 709.5, a little early on both sides. */
    public static double exp(double x) {
        double clamped = x < EXP_LOWEST ? EXP_LOWEST : x > EXP_HIGHEST ? EXP_HIGHEST : x;
        double rounded = rounded(clamped);
        return series(remainder(clamped, rounded)) * power(rounded);
    }

    /** With x = k log 2 + r, holds k as {@link #ROUNDER} leaves it. */
    static double rounded(double x) {
        return Math.fma(x, LOG2_E, ROUNDER);
    }

    /** Returns r. */
    static double remainder(double x, double rounded) {
        double k = rounded - ROUNDER;
        return Math.fma(k, -LN2_LOW, Math.fma(k, -LN2_HIGH, x));
    }

    /** Returns 2^k. */
    static double power(double rounded) {
        return Double.longBitsToDouble(Double.doubleToRawLongBits(rounded) << 52);
    }

    /** Returns e^r. */
    static double series(double r) {
        double square = r * r;
        double even = Math.fma(
                Math.fma(Math.fma(Math.fma(Math.fma(square, E12, E10), square, E8), square, E6), square, E4),
                square,
                E2);
        double odd = Math.fma(Math.fma(Math.fma(Math.fma(square, E11, E9), square, E7), square, E5), square, E3);
        return Math.fma(Math.fma(odd, r, even), square, r) + 1;
    }

    /** Returns the natural logarithm to within 2 ulps, from the series of 2 artanh((m − 1)/(m + 1)). */
    public static double log(double x) {
        if (!isNormal(x)) return StrictMath.log(x);
        long exponent = exponent(x);
        return seriesOfLog(fraction(x, exponent), (double) exponent);
    }

    /** Returns whether x is positive, finite and has all its digits. */
    static boolean isNormal(double x) {
        return x >= Double.MIN_NORMAL && x <= Double.MAX_VALUE;
    }

    /** With x = (1 + f) 2^k, and 1 + f between √½ and √2, returns k. */
    static long exponent(double x) {
        return (Double.doubleToRawLongBits(x) - SQRT_HALF_BITS) >> 52;
    }

    /** Returns f. */
    static double fraction(double x, long exponent) {
        return Double.longBitsToDouble(Double.doubleToRawLongBits(x) - (exponent << 52)) - 1;
    }

    /** Returns log(1 + f) + k log 2. */
    static double seriesOfLog(double f, double k) {
        double s = f / (2 + f);
        double z = s * s;
        double w = z * z;
        double even =
                Math.fma(Math.fma(Math.fma(Math.fma(w, 2.0 / 19, 2.0 / 15), w, 2.0 / 11), w, 2.0 / 7), w, 2.0 / 3);
        double odd = Math.fma(Math.fma(Math.fma(Math.fma(w, 2.0 / 21, 2.0 / 17), w, 2.0 / 13), w, 2.0 / 9), w, 2.0 / 5);
        double mantissa = Math.fma(-s, Math.fma(-z, Math.fma(odd, z, even), f), f);
        return Math.fma(k, LN2_HIGH, Math.fma(k, LN2_LOW, mantissa));
    }

    /** Returns log(1 + x), accurately for small x. */
    public static double log1p(double x) {
        double sum = 1 + x;
        return sum == 1 || sum == Double.POSITIVE_INFINITY ? x : log(sum) * (x / (sum - 1));
    }

    /** Returns log(e^a + e^b). */
    public static double logAddExp(double a, double b) {
        double high = Math.max(a, b);
        return Double.isInfinite(high) ? high : high + log1p(exp(-Math.abs(a - b)));
    }

    /** Returns log(1 + e^x). */
    public static double softplus(double x) {
        return logAddExp(0, x);
    }

    /** Returns 1/(1 + e^−x). */
    public static double sigmoid(double x) {
        return 1 / (1 + exp(-x));
    }

    /** Returns a power of a positive base. */
    public static double pow(double base, double exponent) {
        return exp(exponent * log(base));
    }

    public static double square(double x) {
        return x * x;
    }

    public static double clamp(double x, double low, double high) {
        return Math.max(low, Math.min(high, x));
    }
}
