package org.em2c.bench.internal.theory;

import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.log1p;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Target;
import org.em2c.core.toolkit.Weights;

/**
 * The mirror map F(μ) ∝ (π/μ)^ε μ, and the EM2C map λF(μ) + (1 − λ)G(μ) with G(μ) ∝ (π/μ)^ε μK, on a grid. The target
 * and the start are cut off at the ends of the grid and normalised there.
 */
public final class ExactMaps {
    /**
     * One density of a sequence.
     *
     * @param density μ_t at each node
     * @param divergence KL(π ‖ μ_t)
     * @param lambda the λ that led to it, NaN for the start
     */
    public record Iterate(double[] density, double divergence, double lambda) {}

    /** Chooses λ_t. */
    public interface Mixing {
        /** Takes log ∫(π/μ)^ε dμ, which is at most 0, and log ∫(π/μ)^ε dμK. */
        double lambda(double logMirror, double logExplored);

        /** Returns the same λ at every iteration. */
        static Mixing constant(double lambda) {
            return (logMirror, logExplored) -> lambda;
        }

        /**
         * Returns the rule in the proof of Proposition 1: the least λ that it shows to contract, or β where any does.
         */
        static Mixing proof(double beta) {
            return (logMirror, logExplored) ->
                    logExplored > 0 ? logExplored / (logExplored - Math.min(0, logMirror)) : beta;
        }
    }

    private final double[] nodes;
    private final double spacing;
    private final double[] logTarget;
    private final double[] logStart;

    /**
     * Takes a one-dimensional target and the start's log density, both finite on so many nodes from one end to the
     * other.
     */
    public ExactMaps(Target target, DoubleUnaryOperator start, double from, double to, int size) {
        if (target.dimension() != 1 || size < 2 || !(from < to)) {
            throw new IllegalArgumentException(
                    "the exact maps need a one-dimensional target and two or more rising nodes");
        }
        spacing = (to - from) / (size - 1);
        nodes = IntStream.range(0, size).mapToDouble(i -> from + i * spacing).toArray();
        logTarget = new double[size];
        target.logDensity(Points.wrap(1, nodes.clone()), logTarget);
        logStart = Arrays.stream(nodes).map(start).toArray();
        if (!DoubleStream.concat(Arrays.stream(logTarget), Arrays.stream(logStart))
                .allMatch(Double::isFinite)) {
            throw new IllegalArgumentException("the target and the start must have a finite log density at every node");
        }
        normalise(logTarget);
        normalise(logStart);
    }

    /** Returns the nodes. */
    public double[] nodes() {
        return nodes.clone();
    }

    /** Returns π at each node. */
    public double[] target() {
        return describe(logTarget, Double.NaN).density();
    }

    /** Returns μ₀ and so many iterates of the mirror map. */
    public List<Iterate> mirror(double epsilon, int iterations) {
        return iterate(epsilon, Mixing.constant(1), UnaryOperator.identity(), iterations);
    }

    /** Returns μ₀ and so many iterates of the EM2C map, whose K is some steps of random-walk Metropolis. */
    public List<Iterate> em2c(double epsilon, Mixing mixing, double stepSize, int steps, int iterations) {
        GridKernel kernel = new GridKernel(logTarget, stepSize / spacing);
        return iterate(epsilon, mixing, logMasses -> kernel.apply(logMasses, steps), iterations);
    }

    private List<Iterate> iterate(double epsilon, Mixing mixing, UnaryOperator<double[]> kernel, int iterations) {
        double[] current = logStart.clone();
        List<Iterate> iterates = new ArrayList<>(List.of(describe(current, Double.NaN)));
        for (int t = 0; t < iterations; t++) {
            double[] mirror = weigh(current, epsilon, current);
            double[] explored = weigh(kernel.apply(current), epsilon, current);
            double lambda = mixing.lambda(normalise(mirror), normalise(explored));
            Arrays.setAll(current, i -> logAddExp(log(lambda) + mirror[i], log1p(-lambda) + explored[i]));
            iterates.add(describe(current, lambda));
        }
        return iterates;
    }

    /** Returns a measure times (π/μ)^ε. */
    private double[] weigh(double[] logMasses, double epsilon, double[] logProposal) {
        return IntStream.range(0, nodes.length)
                .mapToDouble(i -> logMasses[i] + epsilon * (logTarget[i] - logProposal[i]))
                .toArray();
    }

    private Iterate describe(double[] logMasses, double lambda) {
        double divergence = 0;
        for (int i = 0; i < nodes.length; i++) divergence += exp(logTarget[i]) * (logTarget[i] - logMasses[i]);
        return new Iterate(
                Arrays.stream(logMasses).map(value -> exp(value) / spacing).toArray(), divergence, lambda);
    }

    /** Scales masses to sum to 1, and returns the log of what they summed to. */
    private static double normalise(double[] logMasses) {
        double logTotal = Weights.logSumExp(logMasses);
        Arrays.setAll(logMasses, i -> logMasses[i] - logTotal);
        return logTotal;
    }
}
