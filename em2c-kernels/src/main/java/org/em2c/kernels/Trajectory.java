package org.em2c.kernels;

import static org.em2c.core.toolkit.PortableMath.exp;
import static org.em2c.core.toolkit.PortableMath.logAddExp;

import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.core.toolkit.Leapfrog;
import org.em2c.core.toolkit.PortableMath;
import org.jspecify.annotations.Nullable;

/** One trajectory of {@link NoUTurn}, from a single particle with a fresh momentum. */
final class Trajectory {
    private static final double DIVERGENT_ENERGY = 1000;

    private final RandomStream random;
    private final Phase start;
    private final double startSquares;
    private final double[] seam;
    private double acceptanceSum;
    private int leapfrogs;

    /** A particle and its momentum, neither of which is changed in place. */
    private record Phase(Particles state, double[] momentum) {}

    /** Consecutive states in the order in which they were reached, with one of them chosen. */
    private record Span(Phase first, Phase last, double[] momentumSum, Phase chosen, double logWeight) {
        Span reversed() {
            return new Span(last, first, momentumSum, chosen, logWeight);
        }

        Span join(Span next, boolean chooseNext) {
            return new Span(
                    first,
                    next.last,
                    sum(momentumSum, next.momentumSum, new double[momentumSum.length]),
                    chooseNext ? next.chosen : chosen,
                    logAddExp(logWeight, next.logWeight));
        }
    }

    Trajectory(Particles state, RandomStream random) {
        this.random = random;
        start = new Phase(state, new double[state.points().dimension()]);
        random.normals(start.momentum);
        startSquares = PortableMath.dot(start.momentum, start.momentum);
        seam = new double[start.momentum.length];
    }

    /** Doubles the trajectory until it turns back, and returns the state that is chosen from it. */
    Particles grow(double stepSize, int maxDepth) {
        Span whole = new Span(start, start, start.momentum, start, 0);
        boolean forwards = true;
        for (int depth = 0; depth < maxDepth; depth++) {
            if (random.uniform() < 0.5) {
                forwards = !forwards;
                whole = whole.reversed();
            }
            Span added = subtree(whole.last, forwards ? stepSize : -stepSize, depth);
            if (added == null) return whole.chosen.state;
            // The new half is favoured, which is valid and moves further than choosing by weight alone.
            Span joined = whole.join(added, random.uniform() < exp(added.logWeight - whole.logWeight));
            if (!goesOn(whole, added, joined, depth)) return joined.chosen.state;
            whole = joined;
        }
        start.state.context().count(NoUTurn.DEPTH_HITS);
        return whole.chosen.state;
    }

    double acceptance() {
        return acceptanceSum / leapfrogs;
    }

    /** Returns the next 2^depth states, or null if they diverge or turn back among themselves. */
    private @Nullable Span subtree(Phase from, double step, int depth) {
        if (depth == 0) return leaf(from, step);
        Span near = subtree(from, step, depth - 1);
        if (near == null) return null;
        Span far = subtree(near.last, step, depth - 1);
        if (far == null) return null;
        Span joined = near.join(far, random.uniform() < 1 / (1 + exp(near.logWeight - far.logWeight)));
        return goesOn(near, far, joined, depth - 1) ? joined : null;
    }

    private @Nullable Span leaf(Phase from, double step) {
        double[] momentum = from.momentum.clone();
        double[] length = {step};
        Phase next = new Phase(
                Leapfrog.integrate(Leapfrog.HAMILTONIAN, from.state, Points.wrap(momentum.length, momentum), length, 1),
                momentum);
        leapfrogs++;
        double logWeight = (next.state.logDensity()[0] - start.state.logDensity()[0])
                - (PortableMath.dot(momentum, momentum) - startSquares) / 2;
        if (length[0] == 0 || !(logWeight > -DIVERGENT_ENERGY)) {
            start.state.context().count(NoUTurn.DIVERGENCES);
            return null;
        }
        acceptanceSum += exp(Math.min(0, logWeight));
        return new Span(next, next, momentum, next, logWeight);
    }

    /** Checks the whole, and each half with the next state of the other, which catches turns at the seam. */
    private boolean goesOn(Span near, Span far, Span joined, int depthOfHalves) {
        if (!goesOn(near.first, far.last, joined.momentumSum)) return false;
        // For two single states the three checks are one.
        return depthOfHalves == 0
                || (goesOn(near.first, far.first, sum(near.momentumSum, far.first.momentum, seam))
                        && goesOn(near.last, far.last, sum(far.momentumSum, near.last.momentum, seam)));
    }

    private static boolean goesOn(Phase one, Phase other, double[] momentumSum) {
        return PortableMath.dot(one.momentum, momentumSum) > 0 && PortableMath.dot(other.momentum, momentumSum) > 0;
    }

    private static double[] sum(double[] a, double[] b, double[] into) {
        for (int j = 0; j < a.length; j++) into[j] = a[j] + b[j];
        return into;
    }
}
