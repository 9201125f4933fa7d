package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.internal.sparse.DependenceGraph;
import org.em2c.core.internal.sparse.Elimination;

/** Fits a component in which each coordinate depends only on its parents in a graph, by the positions of a sample. */
final class SparseFit {
    /** A parent governs a coordinate's scale if one sd of it changes the log scale by this much. */
    private static final double GOVERNING = 0.15;

    private SparseFit() {}

    static AutoregressiveGaussian of(DependenceGraph graph, WeightedSample sample) {
        AutoregressiveGaussian plain = linear(graph, sample);
        if (sample.effective() < Cluster.LEAST_ESS_FOR_TERMS) return plain;
        int governor = governor(plain, graph.roots(), sample);
        if (governor > 0) plain = linear(graph.withFirst(governor), sample);
        List<ConditionalGaussian> laws = new ArrayList<>();
        for (ConditionalGaussian law : PolynomialFit.fit(plain, sample).conditionals()) {
            // A polynomial fits the bulk of an effect as well as a pull does, and then misses the neck of its funnel.
            laws.add(
                    !isEffect(law)
                            ? law
                            : plain.conditionals()
                                    .get(laws.size())
                                    .withRange(law.low(), law.high())
                                    .withScale(
                                            law.logScale().stream()
                                                    .filter(term -> term.factors().length < 2)
                                                    .toList(),
                                            0));
        }
        return new AutoregressiveGaussian(plain.frame(), laws);
    }

    /**
     * Returns the Gaussian with a mean and a precision. Each coordinate is standardised by its sd given its parents.
     */
    static AutoregressiveGaussian of(double[] mean, double[] scales, Elimination precision) {
        DependenceGraph graph = precision.graph();
        double[] sd = new double[mean.length];
        List<ConditionalGaussian> laws = new ArrayList<>();
        for (int p = 0; p < sd.length; p++) {
            sd[graph.order()[p]] =
                    scales[graph.order()[p]] / Math.sqrt(precision.precisions()[p]);
            double[] slopes = precision.slopes()[p].clone();
            for (int a = 0; a < slopes.length; a++)
                slopes[a] *= Math.sqrt(precision.precisions()[p] / precision.precisions()[graph.parents()[p][a]]);
            laws.add(ConditionalGaussian.linear(graph.order()[p], graph.parents()[p], slopes, 0));
        }
        return new AutoregressiveGaussian(Standardisation.diagonal(mean, sd), laws);
    }

    /**
     * Returns whether a law is like that of an effect in a hierarchical model: sparse, with a scale that a parent
     * governs.
     */
    static boolean isEffect(ConditionalGaussian law) {
        return law.parents() != null
                && law.logScale().stream()
                        .anyMatch(term -> term.factors().length == 1 && Math.abs(term.coefficient()) > GOVERNING);
    }

    private static AutoregressiveGaussian linear(DependenceGraph graph, WeightedSample sample) {
        Moments moments = Moments.of(Rows.points(sample.x()), sample.weights());
        Standardisation frame = Standardisation.diagonal(moments.mean(), Whitening.usableSd(moments));
        double[][] u = frame.toStandard(sample.x());
        List<ConditionalGaussian> laws = new ArrayList<>();
        for (int p = 0; p < u.length; p++) {
            int[] parents = graph.parents()[p];
            List<double[]> features = new ArrayList<>(List.of(VectorOps.filled(sample.size(), 1)));
            for (int q : parents) features.add(u[graph.order()[q]]);
            double[] residuals = u[graph.order()[p]].clone();
            double[] slopes = Arrays.copyOfRange(
                    StepwiseRegression.fit(features, residuals, sample.weights(), sample), 1, features.size());
            for (int a = 0; a < slopes.length; a++) VectorOps.add(residuals, -slopes[a], features.get(a + 1));
            double variance = Math.max(ShrunkFit.LEAST_VARIANCE, sample.mean(VectorOps.product(residuals, residuals)));
            laws.add(ConditionalGaussian.linear(graph.order()[p], parents, slopes, log(variance) / 2));
        }
        return new AutoregressiveGaussian(frame, laws);
    }

    /**
     * Returns which of the first few places tells most about the spread of the others. The first has the widest tail.
     */
    private static int governor(AutoregressiveGaussian plain, int roots, WeightedSample sample) {
        double[][] u = plain.standardise(sample.x()),
                z = plain.toLatent(sample.x()).rows();
        double[] influence = new double[roots];
        for (int p = roots; p < z.length; p++) {
            double[] sizes = VectorOps.product(PolynomialFit.rootSizes(z[p]), sample.weights());
            for (int q = 0; q < roots; q++) influence[q] += square(VectorOps.dot(sizes, u[q]));
        }
        return VectorOps.argMax(influence);
    }
}
