package org.em2c.core.toolkit;

import static org.em2c.core.internal.numerics.Elementary.pow;
import static org.em2c.core.internal.numerics.Elementary.square;
import static org.em2c.core.internal.numerics.Lanes.LANES;
import static org.em2c.core.toolkit.Covariances.covariance;
import static org.em2c.core.toolkit.Covariances.geometricMean;
import static org.em2c.core.toolkit.Covariances.product;
import static org.em2c.core.toolkit.Covariances.rootMeanSquare;
import static org.em2c.core.toolkit.Covariances.rows;
import static org.em2c.core.toolkit.Covariances.scaleRow;
import static org.em2c.core.toolkit.Covariances.trace;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Preconditioning;
import org.em2c.api.Quantity;
import org.em2c.core.internal.numerics.LinearAlgebra;
import org.em2c.core.internal.numerics.Matrix;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.VectorOps;
import org.jspecify.annotations.Nullable;

/**
 * Estimates a metric. With gradients it is the Σ that solves Σ Cov(∇log π) Σ = Cov(x), which is exact for a normal
 * target from any d + 1 points, however badly they have mixed (Seyboldt, Carlson and Carpenter, "Preconditioning
 * Hamiltonian Monte Carlo by minimizing Fisher Divergence"). Without them it is the covariance of the draws.
 */
final class PreconditionerFit {
    /** A low-rank metric keeps the directions whose variance is off by more than this factor. */
    private static final double CUTOFF = 2;

    /** Above this dimension an automatic metric without gradients is diagonal: a run has too few draws for more. */
    private static final int MOST_DENSE = 100;

    /** Above this dimension a low-rank metric is sought in the span of {@link #SPANNING_DRAWS}, to bound its cost. */
    private static final int MOST_FACTORED = 256;

    private static final int SPANNING_DRAWS = MOST_FACTORED / 2;

    /** Chains with fewer distinct states than this are centred together, and not each on its own mean. */
    private static final int FEWEST_FOR_OWN_MEAN = 8;

    /** So many draws show how far a target is from normal, and this share of asymmetry counts as very far. */
    private static final int COMPARED_DRAWS = 32;

    private static final double FAR_FROM_NORMAL = 0.1;

    private final int dimension;
    private final int size;

    /** The states that are not repeats after a rejection. */
    private final int distinct;

    private final double[] centre;
    private final double[] scales;

    /** Deviations from the mean, rescaled by {@link #scales}: a row for each coordinate. */
    private final Matrix draws;

    private final @Nullable Matrix gradients;

    private PreconditionerFit(Particles sample, int chains, Preconditioner previous) {
        dimension = sample.points().dimension();
        size = sample.size();
        centre = Moments.of(sample.points()).mean();
        distinct = chains == 1 ? size : distinct(sample.points(), chains);
        int groups = distinct / chains >= FEWEST_FOR_OWN_MEAN ? chains : 1;
        draws = deviations(sample.points(), groups);
        gradients = sample.knows(Quantity.GRADIENT) ? deviations(sample.gradient(), groups) : null;
        scales = new double[dimension];
        for (int j = 0; j < dimension; j++) {
            double spread = rootMeanSquare(draws, j);
            double byBoth = gradients == null ? Double.NaN : Math.sqrt(spread / rootMeanSquare(gradients, j));
            // A spread at the level of rounding is that of a coordinate that never moved.
            boolean moved = spread > Math.ulp(centre[j]) && isUsable(spread);
            scales[j] = !moved ? previous.scales()[j] : isUsable(byBoth) ? byBoth : spread;
            scaleRow(draws, j, moved ? 1 / scales[j] : 0);
            if (gradients != null) scaleRow(gradients, j, moved && isUsable(byBoth) ? scales[j] : 0);
        }
    }

    static Preconditioner of(Preconditioning kind, Particles sample, int chains, Preconditioner previous) {
        PreconditionerFit fit = new PreconditionerFit(sample, chains, previous);
        if (!Arrays.stream(fit.centre).allMatch(Double::isFinite) || !(trace(fit.draws) > 0)) return previous;
        Preconditioning chosen = kind != Preconditioning.AUTO
                ? kind
                : fit.gradients != null
                        ? Preconditioning.LOW_RANK
                        : fit.dimension <= MOST_DENSE ? Preconditioning.DENSE : Preconditioning.DIAGONAL;
        if (chosen == Preconditioning.UNIT) return Preconditioner.unit(fit.dimension);
        if (chosen == Preconditioning.DIAGONAL || fit.dimension == 1)
            return Preconditioner.diagonal(fit.centre, fit.scales);
        return fit.withDirections(chosen == Preconditioning.DENSE, previous);
    }

    private Preconditioner withDirections(boolean dense, Preconditioner previous) {
        Matrix basis = dense || dimension <= MOST_FACTORED ? null : span();
        Matrix x = basis == null ? draws : product(basis, draws);
        double[] covariance = covariance(x);
        double lowest = 1 / CUTOFF;
        double highest = CUTOFF;
        if (gradients != null && trace(gradients) > 0) {
            double[] ofGradients = covariance(basis == null ? gradients : product(basis, gradients));
            // With few draws for the dimension, and a target that is not normal, both are mostly noise.
            double[] shape = shape(previous, basis, 2);
            double[] inverseShape = shape(previous, basis, -2);
            double level = Math.min(PortableMath.dot(covariance, inverseShape), PortableMath.dot(ofGradients, shape))
                    / x.rows();
            double weight = level * Math.min(1, square((double) dimension / distinct)) * nonlinearity(gradients);
            VectorOps.add(covariance, weight, shape);
            VectorOps.add(ofGradients, weight, inverseShape);
            covariance = geometricMean(covariance, ofGradients, x.rows());
        } else if (dense) {
            shrink(covariance, previous);
        } else {
            // The eigenvalues of noise alone lie between these, by Marchenko and Pastur's law.
            double noise = Math.sqrt((double) dimension / distinct);
            lowest = noise < 0.5 ? lowest * square(1 - noise) : 0;
            highest *= square(1 + noise);
        }
        LinearAlgebra.Eigen eigen = LinearAlgebra.symmetricEigen(covariance, x.rows());
        double below = lowest;
        double above = highest;
        double[] variances = eigen.values();
        int[] kept = IntStream.range(0, x.rows())
                .filter(k -> isUsable(variances[k]) && (dense || variances[k] < below || variances[k] > above))
                .toArray();
        if (kept.length == 0) return Preconditioner.diagonal(centre, scales);
        Matrix directions = rows(eigen, kept);
        return new Preconditioner(
                centre,
                scales,
                (basis == null ? directions : product(directions, basis)).values(),
                Arrays.stream(kept).mapToDouble(k -> Math.sqrt(variances[k])).toArray());
    }

    /** Returns from 0 to 1 how far the products x_i · ∇log π(x_j) are from symmetric, as they are for a normal. */
    private double nonlinearity(Matrix slopes) {
        int count = Math.min(size, COMPARED_DRAWS);
        int[] chosen = IntStream.range(0, count)
                .map(i -> (int) ((long) i * size / count))
                .toArray();
        double[] x = Points.wrap(dimension, draws.values()).select(chosen).values();
        double[] g = Points.wrap(dimension, slopes.values()).select(chosen).values();
        double[] products = product(Matrix.of(x, 0, dimension, count).transposed(), Matrix.of(g, 0, dimension, count))
                .values();
        double odd = 0;
        double even = 0;
        for (int i = 0; i < count; i++) {
            for (int j = 0; j < i; j++) {
                odd += square(products[i * count + j] - products[j * count + i]);
                even += square(products[i * count + j] + products[j * count + i]);
            }
        }
        return odd < FAR_FROM_NORMAL * even ? odd / even / FAR_FROM_NORMAL : 1;
    }

    /** Returns a power of a metric's stretches as a matrix, within a basis if there is one. */
    private double[] shape(Preconditioner metric, @Nullable Matrix basis, int exponent) {
        int order = basis == null ? dimension : basis.rows();
        int rank = metric.stretches().length;
        double[] shape = new double[order * order];
        if (rank > 0) {
            double[] directions = basis == null ? metric.directions() : new double[rank * order];
            if (basis != null)
                Arrays.setAll(
                        directions,
                        at -> LANES.dot(
                                metric.directions(),
                                at / order * dimension,
                                basis.values(),
                                at % order * dimension,
                                dimension));
            Matrix scaled = Matrix.of(directions.clone(), 0, rank, order);
            for (int k = 0; k < rank; k++) scaleRow(scaled, k, pow(metric.stretches()[k], exponent) - 1);
            shape = product(Matrix.of(directions, 0, rank, order).transposed(), scaled)
                    .values();
        }
        for (int j = 0; j < order; j++) shape[j * order + j]++;
        return shape;
    }

    /**
     * Mixes in the shape of the previous metric, with the weight of 2d draws. Shrinking towards the diagonal would wipe
     * out the strong correlations that matter most.
     */
    private void shrink(double[] covariance, Preconditioner previous) {
        Points axes = new Points(dimension, dimension);
        for (int j = 0; j < dimension; j++) axes.set(j, j, 1);
        Preconditioner shape = new Preconditioner(
                new double[dimension], previous.scales(), previous.directions(), previous.stretches());
        Matrix root = Matrix.of(shape.colour(axes).values(), 0, dimension, dimension);
        Points deviations = Points.wrap(dimension, draws.values().clone());
        for (int j = 0; j < dimension; j++) {
            scaleRow(root, j, 1 / scales[j]);
            scaleRow(Matrix.of(deviations.values(), 0, dimension, size), j, scales[j]);
        }
        double level = square(Moments.of(shape.whiten(deviations)).scale());
        double weight = 2.0 * dimension / (2.0 * dimension + distinct);
        double[] before = covariance(root);
        for (int at = 0; at < covariance.length; at++)
            covariance[at] = (1 - weight) * covariance[at] + weight * level * dimension * before[at];
    }

    /** Returns orthonormal rows that span evenly spaced draws and their gradients, by Gram–Schmidt done twice. */
    private Matrix span() {
        double[] basis = new double[MOST_FACTORED * dimension];
        int rank = 0;
        int count = Math.min(size, SPANNING_DRAWS);
        for (Matrix source : gradients == null ? List.of(draws) : List.of(draws, gradients)) {
            for (int i = 0; i < count; i++) {
                double[] vector = Points.wrap(dimension, source.values()).point((int) ((long) i * size / count));
                double before = PortableMath.dot(vector, vector);
                for (int k = 0; k < 2 * rank; k++) {
                    int from = k % rank * dimension;
                    double along = LANES.dot(basis, from, vector, 0, dimension);
                    for (int j = 0; j < dimension; j++) vector[j] -= along * basis[from + j];
                }
                double after = PortableMath.dot(vector, vector);
                if (!(after > 1e-16 * before)) continue;
                for (int j = 0; j < dimension; j++) basis[rank * dimension + j] = vector[j] / Math.sqrt(after);
                rank++;
            }
        }
        return Matrix.of(basis, 0, Math.max(1, rank), dimension);
    }

    private static int distinct(Points states, int chains) {
        return (int) IntStream.range(0, states.size())
                .filter(i -> i < chains
                        || IntStream.range(0, states.dimension())
                                .anyMatch(j -> states.get(i, j) != states.get(i - chains, j)))
                .count();
    }

    private static Matrix deviations(Points points, int groups) {
        Matrix deviations = Matrix.of(points.values().clone(), 0, points.dimension(), points.size());
        double[] values = deviations.values();
        for (int row = 0; row < values.length; row += points.size()) {
            for (int group = 0; group < groups; group++) {
                // Differences from the first state, so that a far origin costs no digits.
                double first = values[row + group];
                double sum = 0;
                int count = 0;
                for (int i = group; i < points.size(); i += groups, count++) sum += values[row + i] - first;
                for (int i = group; i < points.size(); i += groups)
                    values[row + i] = (values[row + i] - first) - sum / count;
            }
        }
        return deviations;
    }

    private static boolean isUsable(double scale) {
        return scale > 1e-150 && scale < 1e150;
    }
}
