package org.em2c.core.internal.autoregressive;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.numerics.Mixture;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.internal.sparse.DependenceGraph;

/**
 * One component of a mixture that is being fitted, with the points that it is to explain.
 *
 * @param mass its share of the whole sample's weight
 * @param sample its points
 * @param component its fit to them
 */
record Cluster(double mass, WeightedSample sample, AutoregressiveGaussian component) {
    /**
     * The log likelihood for each point that a further component must gain. Less gives more components, and slower
     * runs.
     */
    private static final double LEAST_GAIN = 0.004;

    /** With a smaller effective size, only a plain Gaussian is fitted. */
    static final double LEAST_ESS_FOR_TERMS = 30;

    /**
     * The log likelihood that a new fit is charged for each extra term, and once for being new. It damps overfitting.
     */
    private static final double TERM_PENALTY = 2;

    /** The same for the previous fit, whose terms were not chosen on these points. */
    private static final double OLD_TERM_PENALTY = 0.5;

    /** A sparse fit is not shrunk towards the one before, and so needs this effective size. */
    private static final double LEAST_ESS_FOR_SPARSE = 8;

    /**
     * A lighter cluster is one of several pieces of a curve, each nearly straight, and is not worth the time to turn.
     */
    private static final double LEAST_MASS_TO_TURN = 0.6;

    /** Steps of EM that improve the best cut, before the two sides are fitted in full. */
    private static final int EM_STEPS = 4;

    /** Returns the effective size from which a cluster may split. */
    private static int leastToSplit(int dimension) {
        return 20 + 8 * dimension;
    }

    /** Returns the effective size that each side of a split needs. */
    private static int leastPerSide(int dimension) {
        return 5 + 3 * dimension;
    }

    /** Returns how many points are enough to choose a cut. More would only take time. */
    private static int pointsForCut(int dimension) {
        return 400 + 40 * dimension;
    }

    /** Fits a sample, starting from a component. That component is kept unless a new one is better beyond chance. */
    static Cluster fit(double mass, WeightedSample sample, AutoregressiveGaussian previous) {
        AutoregressiveGaussian best = previous;
        double highest = logLikelihood(previous, sample) - OLD_TERM_PENALTY * previous.extraTerms();
        for (Candidate candidate : candidates(sample, previous, mass >= LEAST_MASS_TO_TURN)) {
            double score = logLikelihood(candidate.component, sample)
                    - candidate.freedom
                    - TERM_PENALTY
                    - TERM_PENALTY * candidate.component.extraTerms();
            if (score > highest) {
                best = candidate.component;
                highest = score;
            }
        }
        return new Cluster(mass, sample, best);
    }

    /** A new fit, and how many numbers its linear part took from the sample. */
    private record Candidate(AutoregressiveGaussian component, double freedom) {}

    private static List<Candidate> candidates(WeightedSample sample, AutoregressiveGaussian previous, boolean mayTurn) {
        if (previous.isLarge()) {
            DependenceGraph graph = previous.graph();
            return sample.effective() < LEAST_ESS_FOR_SPARSE
                    ? List.of()
                    : List.of(new Candidate(SparseFit.of(graph, sample), 2.0 * previous.dimension() + graph.edges()));
        }
        ShrunkFit fitted = ShrunkFit.of(previous.whitening(), sample);
        double freedom = fitted.degreesOfFreedom();
        if (sample.effective() < LEAST_ESS_FOR_TERMS)
            return List.of(new Candidate(AutoregressiveGaussian.linear(fitted.whitening()), freedom));
        int[] order = PolynomialFit.order(fitted.whitening(), sample);
        List<Candidate> all =
                new ArrayList<>(List.of(new Candidate(PolynomialFit.fit(fitted.whitening(), order, sample), freedom)));
        if (previous.extraTerms() > 0 && previous.frame().rotation() == null && !Arrays.equals(order, previous.order()))
            all.add(new Candidate(PolynomialFit.fit(fitted.whitening(), previous.order(), sample), freedom));
        if (mayTurn)
            RotatedFit.of(fitted.whitening(), sample)
                    .ifPresent(rotated ->
                            all.add(new Candidate(rotated, freedom + RotatedFit.angles(sample.dimension()))));
        return all;
    }

    /** Returns the two clusters into which this one falls, or nothing if it is better left whole. */
    List<Cluster> split(RandomStream random) {
        int d = sample.dimension();
        if (component.isLarge() || sample.effective() < leastToSplit(d)) return List.of();
        WeightedSample few = sample.thinned(pointsForCut(d), random);
        TwoGaussians best = null;
        for (double[] cut : cuts(few, random)) {
            double[] shares = new double[cut.length];
            Arrays.setAll(shares, i -> cut[i] > 0 ? 1 : 0);
            TwoGaussians pair = TwoGaussians.fit(few, shares, component.whitening(), component.whitening())
                    .improved(few);
            if (best == null || pair.logLikelihood > best.logLikelihood) best = pair;
        }
        for (int step = 0; step < EM_STEPS; step++) best = requireNonNull(best).improved(few);
        double[] shares = requireNonNull(best).on(sample).shares;
        int[] sides = new int[shares.length];
        Arrays.setAll(sides, i -> random.uniform() < shares[i] ? 0 : 1);
        int[][] members = Rows.byLabel(sides, 2);
        List<Cluster> parts = new ArrayList<>();
        for (int side = 0; side < 2; side++) {
            if (members[side].length == 0) return List.of();
            WeightedSample own = sample.select(members[side]);
            if (own.effective() < leastPerSide(d)) return List.of();
            parts.add(fit(mass * sample.mass(members[side]), own, side == 0 ? best.first : best.second));
        }
        return advantageOver(parts.get(0), parts.get(1), 1) < 0 ? parts : List.of();
    }

    /**
     * Returns by how much this one component explains its sample better than two others do, after a penalty on each
     * side for its size.
     *
     * @param strictness the share of the penalty that applies
     */
    double advantageOver(Cluster a, Cluster b, double strictness) {
        int d = sample.dimension();
        double two = sample.mean(
                AutoregressiveMixture.of(new double[] {a.mass, b.mass}, List.of(a.component, b.component), 0)
                        .logDensity(sample.x()));
        double penalty = penalty(d)
                + TERM_PENALTY * (a.component.extraTerms() + b.component.extraTerms() - component.extraTerms())
                + LEAST_GAIN * sample.effective();
        return logLikelihood(component, sample) - sample.effective() * two + strictness * penalty;
    }

    /**
     * Returns the log likelihood that a further plain component must gain: a little more than Akaike's one for each
     * parameter.
     */
    static double penalty(int dimension) {
        return 4 + dimension * (dimension + 7) / 2.0;
    }

    private static double logLikelihood(AutoregressiveGaussian component, WeightedSample sample) {
        return sample.effective() * sample.mean(component.logDensity(sample.x()));
    }

    /** Returns ways to cut a sample in two, by sign: across its least normal coordinate, at random, and by radius. */
    private List<double[]> cuts(WeightedSample few, RandomStream random) {
        double[][] z = component.whitening().whiten(few.x());
        double[][] u = component.standardise(few.x());
        double[] nonNormality = new double[u.length];
        Arrays.setAll(nonNormality, j -> {
            double[] squares = VectorOps.product(u[j], u[j]);
            double skew = few.mean(VectorOps.product(squares, u[j]));
            return Math.abs(few.mean(VectorOps.product(squares, squares)) - skew * skew - 3) + skew * skew;
        });
        double[] along = new double[few.size()];
        int direction = random.index(few.size());
        for (double[] row : u) VectorOps.add(along, row[direction], row);
        double[] radii = Rows.squaredNorms(z);
        return List.of(u[VectorOps.argMax(nonNormality)], along, VectorOps.scaled(radii, few.mean(radii), 1));
    }

    /** Two plain Gaussians under EM, with the first one's share of each point. */
    private record TwoGaussians(
            double weight,
            AutoregressiveGaussian first,
            AutoregressiveGaussian second,
            double[] shares,
            double logLikelihood) {
        static TwoGaussians fit(WeightedSample sample, double[] shares, Whitening first, Whitening second) {
            return new TwoGaussians(
                            clamp(sample.mean(shares), 1e-6, 1 - 1e-6),
                            AutoregressiveGaussian.linear(
                                    ShrunkFit.of(first, sample.times(shares)).whitening()),
                            AutoregressiveGaussian.linear(
                                    ShrunkFit.of(second, sample.times(VectorOps.scaled(shares, 1, -1)))
                                            .whitening()),
                            shares,
                            0)
                    .on(sample);
        }

        TwoGaussians improved(WeightedSample sample) {
            return fit(sample, shares, first.whitening(), second.whitening());
        }

        TwoGaussians on(WeightedSample sample) {
            int size = sample.size();
            double[][] both = {
                VectorOps.scaled(first.logDensity(sample.x()), -log(weight), 1),
                VectorOps.scaled(second.logDensity(sample.x()), -log(1 - weight), 1)
            };
            Mixture.Terms terms = new Mixture.Terms(both, new double[size], new double[size], new double[size]);
            terms.exponentiate(2, size);
            terms.normalise(2, size);
            double[] values = new double[size];
            for (int i = 0; i < size; i++) values[i] = terms.peak()[i] + log(terms.total()[i]);
            return new TwoGaussians(weight, first, second, both[0], sample.mean(values));
        }
    }
}
