package org.em2c.core.internal.numerics;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.List;
import org.em2c.api.RandomStream;

/** A mixture of Gaussians, evaluated on rows of coordinates. */
public final class Mixture {
    private final double[] weights;
    private final double[] logWeights;
    private final double[] cumulative;
    private final List<Gaussian> components;

    /** Takes over components of one dimension, and weights that need not sum to 1. */
    public Mixture(double[] weights, List<Gaussian> components) {
        this.weights = weights;
        this.components = components;
        cumulative = new double[weights.length];
        logWeights = new double[weights.length];
        double total = VectorOps.sum(weights);
        for (int k = 0; k < weights.length; k++) {
            logWeights[k] = log(weights[k] / total);
            cumulative[k] = (k == 0 ? 0 : cumulative[k - 1]) + weights[k] / total;
        }
    }

    /** Returns the weights as they were given, which must not be changed. */
    public double[] weights() {
        return weights;
    }

    public List<Gaussian> components() {
        return components;
    }

    public int dimension() {
        return components.get(0).mean().length;
    }

    /**
     * Evaluates {@code count} points. The density of point i is then {@code exp(peak[i]) * total[i]}, and
     * {@code terms[k][i] / total[i]} is the share of it that is due to component k.
     */
    public void evaluate(double[][] x, int count, Terms into) {
        for (int k = 0; k < weights.length; k++)
            components.get(k).logDensity(x, count, logWeights[k], into.terms[k], into.scratch);
        into.exponentiate(weights.length, count);
    }

    /** Overwrites a vector with a draw. */
    public void draw(RandomStream random, double[] into) {
        int k = 0;
        if (cumulative.length > 1) {
            double u = random.uniform();
            for (int below = 0; below < cumulative.length - 1; below++) k += cumulative[below] < u ? 1 : 0;
        }
        random.normals(into);
        components.get(k).transform(into);
    }

    /** Room for the evaluation of a mixture, to be used again and again by one thread. */
    public record Terms(double[][] terms, double[] peak, double[] total, double[] scratch) {
        public Terms(int components, int points) {
            this(new double[components][points], new double[points], new double[points], new double[points]);
        }

        /** Turns rows of log terms into terms relative to the largest, and sums them. */
        public void exponentiate(int components, int count) {
            LANES.exponentiate(terms, components, count, peak, total);
        }

        /** Turns the terms into shares that sum to 1 for each point. */
        public void normalise(int components, int count) {
            for (int i = 0; i < count; i++) scratch[i] = 1 / total[i];
            for (int k = 0; k < components; k++) multiply(terms[k], scratch, count);
        }

        /**
         * Returns the sum of the log densities. Totals lie between 1 and the number of components, so 32 share a log.
         */
        public double logLikelihood(int count) {
            double sum = 0;
            for (int from = 0; from < count; from += 32) {
                double product = 1;
                for (int i = from; i < Math.min(count, from + 32); i++) {
                    product *= total[i];
                    sum += peak[i];
                }
                sum += log(product);
            }
            return sum;
        }

        static void multiply(double[] into, double[] factors, int count) {
            for (int i = 0; i < count; i++) into[i] *= factors[i];
        }
    }
}
