package org.em2c.bench.internal.targets;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.function.DoubleUnaryOperator;
import org.em2c.core.toolkit.Weights;

/** Integrals on the line. */
final class Quadrature {
    private static final int NODES = 4000;

    private Quadrature() {}

    /**
     * Returns the log of the integral of exp(f) by the midpoint rule, which is exact to rounding if exp(f) is smooth
     * and dies out at both ends.
     */
    static double logIntegral(DoubleUnaryOperator f, double from, double to) {
        double step = (to - from) / NODES;
        double[] logs = new double[NODES];
        for (int i = 0; i < NODES; i++) logs[i] = f.applyAsDouble(from + (i + 0.5) * step);
        return Weights.logSumExp(logs) + log(step);
    }
}
