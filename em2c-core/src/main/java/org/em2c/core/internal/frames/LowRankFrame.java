package org.em2c.core.internal.frames;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.Arrays;
import java.util.Optional;
import org.em2c.api.Density;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.numerics.LinearAlgebra;
import org.em2c.core.internal.numerics.RowProducts;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.sparse.SparseHessian;

/**
 * A frame for a target in many dimensions whose Hessian at a mode is a diagonal matrix plus one of low rank, as where
 * few data inform many parameters, or few factors move them. The first coordinates of the frame span the part of low
 * rank.
 *
 * <p>Subspace iteration on products with the Hessian finds that part, and takes turns with setting the diagonal to what
 * it leaves, as in principal factor analysis.
 *
 * @param frame the frame, with one reflection for each unit of rank
 * @param precisions the precision of each of its coordinates at the mode
 * @param divergence about how far the Laplace approximation with these precisions is from the one with the whole
 *     Hessian
 */
public record LowRankFrame(LinearFrame frame, double[] precisions, double divergence) {
    /** The vectors that are iterated, which is the highest rank that can be found. */
    private static final int VECTORS = 48;

    /** The random vectors that measure what is left over. */
    private static final int PROBES = 8;

    /** The most rounds, and the change of a log scale below which a round is the last. */
    private static final int ROUNDS = 16;

    private static final double LEAST_CHANGE = 1e-4;

    /** A direction whose precision is within this of 1 adds less than 0.003 to the divergence, and is left out. */
    private static final double LEAST_DEPARTURE = 0.1;

    /** One round changes a coordinate's precision by at most this factor, which keeps it positive. */
    private static final double LARGEST_FACTOR = 30;

    /** Returns the most evaluations that {@link #at} takes. */
    public static long cost(Traits target) {
        return SparseHessian.cost(target) + 2L * (ROUNDS * VECTORS + PROBES);
    }

    /**
     * Returns the frame at a mode of a target that has a gradient, unless the Hessian there is not definite.
     *
     * @param scales the rough width of the target in each coordinate
     */
    public static Optional<LowRankFrame> at(Density target, double[] mode, double[] scales, Stage stage) {
        int d = mode.length;
        double[] diagonal = VectorOps.quotient(
                SparseHessian.at(target, mode, scales, stage).diagonal(), VectorOps.product(scales, scales));
        if (!Arrays.stream(diagonal).allMatch(entry -> entry > 0)) return Optional.empty();
        double[] sd = Arrays.stream(diagonal).map(entry -> 1 / Math.sqrt(entry)).toArray();
        double[][] vectors = Rows.normals(VECTORS, d, stage.random(0));
        for (int round = 1; ; round++) {
            BudgetedDensity density = scaled(target, mode, sd);
            double[][] basis = orthonormal(vectors), images = Curvature.times(density, new double[d], basis);
            if (!Curvature.isFinite(images)) return Optional.empty();
            LinearAlgebra.Eigen ritz = LinearAlgebra.symmetricEigen(
                    Curvature.flat(Curvature.symmetric(RowProducts.dots(basis, images))), VECTORS);
            basis = RowProducts.times(ritz.vectors(), basis);
            vectors = RowProducts.times(ritz.vectors(), images);
            double[] rest = VectorOps.product(diagonal, VectorOps.product(sd, sd));
            // The mean precision of the directions outside the part of low rank.
            double bulk = (VectorOps.sum(rest) - VectorOps.sum(ritz.values())) / (d - VECTORS);
            for (int k = 0; k < VECTORS; k++) {
                VectorOps.add(rest, bulk - ritz.values()[k], VectorOps.product(basis[k], basis[k]));
                VectorOps.add(vectors[k], -bulk, basis[k]);
            }
            double[] changes = VectorOps.logarithms(VectorOps.clamped(rest, 1 / LARGEST_FACTOR, LARGEST_FACTOR));
            if (round == ROUNDS || (round > 2 && Arrays.stream(changes).allMatch(c -> Math.abs(c) < LEAST_CHANGE)))
                return finished(target, mode, sd, basis, ritz.values(), stage.random(1));
            // A direction of the part of low rank is a gradient, and so scales as the coordinates do.
            double[] factors = VectorOps.exponentials(changes, -0.5);
            sd = VectorOps.product(sd, factors);
            for (int k = 0; k < VECTORS; k++) vectors[k] = VectorOps.product(vectors[k], factors);
        }
    }

    private static Optional<LowRankFrame> finished(
            Density target, double[] mode, double[] sd, double[][] basis, double[] values, RandomStream random) {
        if (!(values[values.length - 1] > 0)) return Optional.empty();
        int[] kept = Arrays.stream(VectorOps.descendingOrder(
                        Arrays.stream(values).map(value -> Math.abs(log(value))).toArray()))
                .filter(k -> Math.abs(values[k] - 1) > LEAST_DEPARTURE)
                .toArray();
        LinearFrame frame = LinearFrame.of(
                mode, rows(sd), Arrays.stream(kept).mapToObj(k -> basis[k]).toArray(double[][]::new));
        int d = mode.length;
        double[] precisions = VectorOps.concat(VectorOps.select(values, kept), VectorOps.filled(d - kept.length, 1));
        double[][] probes = orthonormal(Rows.normals(PROBES, d, random));
        double[] widths =
                Arrays.stream(precisions).map(value -> 1 / Math.sqrt(value)).toArray();
        double[][] images =
                Curvature.times(scaled(new FramedDensity(target, frame), new double[d], widths), new double[d], probes);
        Arrays.setAll(images, k -> VectorOps.along(images[k], -1, probes[k]));
        // The divergence is about a quarter of the squared Frobenius norm of the difference from the identity.
        return Optional.of(
                new LowRankFrame(frame, precisions, VectorOps.sum(Rows.squaredNorms(images)) * d / PROBES / 4));
    }

    private static BudgetedDensity scaled(Density target, double[] centre, double[] sd) {
        return new BudgetedDensity(
                new FramedDensity(target, new LinearFrame(centre, rows(sd), new double[0][])), Long.MAX_VALUE);
    }

    private static double[][] rows(double[] diagonal) {
        return Arrays.stream(diagonal).mapToObj(entry -> new double[] {entry}).toArray(double[][]::new);
    }

    /** Gram and Schmidt's method, twice over, since the vectors may be nearly dependent. */
    private static double[][] orthonormal(double[][] vectors) {
        double[][] basis = new double[vectors.length][];
        for (int k = 0; k < basis.length; k++) {
            double[] vector = vectors[k].clone();
            for (int pass = 0; pass < 2; pass++) {
                for (int earlier = 0; earlier < k; earlier++)
                    VectorOps.add(vector, -VectorOps.dot(vector, basis[earlier]), basis[earlier]);
            }
            basis[k] = VectorOps.scaled(vector, 0, 1 / Math.sqrt(VectorOps.dot(vector, vector)));
        }
        return basis;
    }
}
