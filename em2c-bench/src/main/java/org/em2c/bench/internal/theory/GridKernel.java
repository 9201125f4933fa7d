package org.em2c.bench.internal.theory;

import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log1p;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import org.em2c.core.toolkit.Weights;

/**
 * Random-walk Metropolis between evenly spaced nodes. Its proposal is symmetric, so it leaves the target exactly
 * invariant.
 */
final class GridKernel {
    /** Row y holds the log probability of coming to y from each node. */
    private final double[][] arrivals;

    /**
     * Takes the target's log masses, and the proposal's standard deviation in nodes. A step off the grid is refused.
     */
    GridKernel(double[] logTarget, double sd) {
        int size = logTarget.length;
        double[] logSteps = new double[2 * size - 1];
        Arrays.setAll(logSteps, k -> -square((k - size + 1) / sd) / 2);
        double logTotal = Weights.logSumExp(logSteps);
        arrivals = new double[size][size];
        for (int from = 0; from < size; from++) {
            double leaving = 0;
            for (int to = 0; to < size; to++) {
                if (to == from) continue;
                arrivals[to][from] =
                        logSteps[to - from + size - 1] - logTotal + Math.min(0, logTarget[to] - logTarget[from]);
                leaving += exp(arrivals[to][from]);
            }
            arrivals[from][from] = log1p(-leaving);
        }
    }

    /** Returns μK for so many steps. Masses stay logarithms, since the weights π/μ matter most where μ underflows. */
    double[] apply(double[] logMasses, int steps) {
        double[] current = logMasses;
        double[] terms = new double[current.length];
        for (int step = 0; step < steps; step++) {
            double[] next = new double[current.length];
            for (int to = 0; to < next.length; to++) {
                for (int from = 0; from < terms.length; from++) terms[from] = current[from] + arrivals[to][from];
                next[to] = Weights.logSumExp(terms);
            }
            current = next;
        }
        return current;
    }
}
