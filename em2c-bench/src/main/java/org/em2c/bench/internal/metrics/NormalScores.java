package org.em2c.bench.internal.metrics;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.exp;

/** The normal quantile at (r − 3/8)/(n + 1/4) for each whole or half rank r of n values. */
final class NormalScores {
    private final double[] scores;

    /** Walks outwards from the median by Newton's method. Commons' quantile uses Math.log, whose bits may vary. */
    NormalScores(int size) {
        scores = new double[2 * size - 1];
        double z = 0;
        for (int step = 1; step < size; step++) {
            double mass = step / 2.0 / (size + 0.25);
            double change = 1;
            for (int round = 0; round < 20 && Math.abs(change) > 1e-7; round++) {
                change = mass * exp((z * z + LOG_2PI) / 2) - massOverDensity(z);
                z += change;
            }
            scores[size - 1 + step] = z;
            scores[size - 1 - step] = -z;
        }
    }

    /** Returns the score of the tied values from one place in the sorted order to another, both counted from 0. */
    double of(int first, int last) {
        return scores[first + last];
    }

    /** Returns (Φ(z) − ½)/φ(z) = z + z³/3 + z⁵/(3·5) + … */
    private static double massOverDensity(double z) {
        double total = 0;
        double term = z;
        for (int odd = 3; total + term > total; odd += 2) {
            total += term;
            term *= z * z / odd;
        }
        return total;
    }
}
