package org.em2c.core.internal.frames;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Traits;
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.numerics.LinearAlgebra;
import org.em2c.core.internal.numerics.RowProducts;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;

/**
 * Searches for a frame in which the target is a product over groups of coordinates. In such a frame the Hessian is
 * block diagonal at every point. So the Hessian at a mode is made the identity, and the blocks are those that its
 * departures from the identity elsewhere have in common.
 */
public final class SeparatingFrame {
    /** The search takes a time that grows with the fourth power of the dimension. */
    private static final int MOST_COORDINATES = 64;

    /** Most targets are shown to be no product by so many Hessians. */
    private static final int FEWEST_HESSIANS = 5;

    /** The blocks stand once so many segments in a row have not changed them, */
    private static final int STEADY = 2;

    /** and so many more have found no curvature along the directions where none has been seen. */
    private static final int STEADY_UNSEEN = 12;

    /** A smaller departure of the curvature from the identity counts as none. */
    private static final double LEAST_DEPARTURE = 1e-2;

    /** A segment is halved at most so often, and only while that raises the mean departure by this factor. */
    private static final int HALVINGS = 14;

    private static final double SHARPENING = 1.2;

    private final BudgetedDensity density;
    private final Points draws;
    private final Points start;
    private final RandomStream random;
    private final List<double[][]> departures = new ArrayList<>();

    /** A frame, and the groups of its coordinates that seem independent. */
    public record Found(LinearFrame frame, List<int[]> groups) {}

    private SeparatingFrame(BudgetedDensity density, Points draws, Points start, RandomStream random) {
        this.density = density;
        this.draws = draws;
        this.start = start;
        this.random = random;
    }

    /** Returns whether a search can be made on a target for so many evaluations. */
    public static boolean isPossible(Traits target, long evaluations) {
        return target.dimension() > 2
                && target.dimension() <= MOST_COORDINATES
                && evaluations >= FEWEST_HESSIANS * probeCost(target);
    }

    /**
     * Returns whether groups are small enough to be worth learning anew: none has over two thirds of the coordinates.
     */
    public static boolean separates(List<int[]> groups, int dimension) {
        return groups.stream().allMatch(group -> 3 * group.length <= 2 * dimension);
    }

    /**
     * Returns the frame, or nothing if the target is normal or no product, or if the evaluations ran out.
     *
     * @param mode a mode with its Laplace approximation
     * @param draws draws near the target
     * @param start draws of the start
     */
    public static Optional<Found> find(
            Density target, Whitening mode, Points draws, Points start, long evaluations, RandomStream random) {
        return whitened(target, mode)
                .flatMap(plain -> new SeparatingFrame(
                                new BudgetedDensity(
                                        new FramedDensity(target, plain),
                                        evaluations - Curvature.cost(target.traits())),
                                plain.toFrame(draws),
                                plain.toFrame(start),
                                random)
                        .search(probeCost(target.traits()))
                        .map(found ->
                                new Found(LinearFrame.of(plain.mean(), plain.lower(), found.basis()), found.blocks())));
    }

    private static long probeCost(Traits target) {
        return Curvature.cost(target) + 3 + 2 * HALVINGS;
    }

    /** Returns the frame in which the curvature at a mode is the identity. A Laplace approximation is too rough. */
    private static Optional<LinearFrame> whitened(Density target, Whitening mode) {
        int d = mode.dimension();
        BudgetedDensity density =
                new BudgetedDensity(new FramedDensity(target, LinearFrame.of(mode)), Curvature.cost(target.traits()));
        return Curvature.at(density, new double[d])
                .flatMap(curvature -> LinearAlgebra.cholesky(Curvature.flat(curvature), d))
                .flatMap(root -> Whitening.spanned(
                        mode.mean(), RowProducts.times(RowProducts.lowerRows(root.inverse(), d), mode.axes())))
                .map(LinearFrame::of);
    }

    private Optional<CommonBlocks> search(long probeCost) {
        int d = draws.dimension();
        CommonBlocks found = CommonBlocks.of(departures, d, random);
        for (int steady = 0, probe = 0; steady < STEADY + (found.unseen().length > 0 ? STEADY_UNSEEN : 0); probe++) {
            if (density.left() < probeCost) return Optional.empty();
            double[] from = pick(draws), direction = VectorOps.along(pick(probe % 2 == 0 ? start : draws), -1, from);
            // The unseen directions come first while there are any, since any curvature along them is news.
            if (steady < STEADY_UNSEEN && found.unseen().length > 0) direction = projected(direction, found.unseen());
            steady++;
            double[][] departure =
                    sharpest(from, direction).flatMap(this::departure).orElse(null);
            if (departure == null) continue;
            departures.add(departure);
            CommonBlocks next = CommonBlocks.of(departures, d, random);
            if (!separates(next.blocks(), d)) return Optional.empty();
            if (next.blocks().size() != found.blocks().size() || next.unseen().length != found.unseen().length)
                steady = 0;
            found = next;
        }
        return departures.isEmpty() ? Optional.empty() : Optional.of(found);
    }

    private double[] pick(Points points) {
        return points.point(random.index(points.size()));
    }

    private static double[] projected(double[] vector, double[][] basis) {
        return RowProducts.times(RowProducts.dots(new double[][] {vector}, basis), basis)[0];
    }

    /**
     * Returns the point of a segment where the curvature along it departs most from 1, if it does anywhere. Between the
     * modes of a mixture that place is narrow.
     */
    private Optional<double[]> sharpest(double[] from, double[] direction) {
        DoubleUnaryOperator excess = t -> {
            double[] point = VectorOps.along(from, t, direction);
            return density.logDensity(point) + VectorOps.dot(point, point) / 2;
        };
        double middle = 0.5, half = 0.5, squaredLength = VectorOps.dot(direction, direction), departure = 0;
        double[] values = {excess.applyAsDouble(0), excess.applyAsDouble(0.5), excess.applyAsDouble(1)};
        for (int halving = 0; halving < HALVINGS; halving++) {
            half /= 2;
            double[] five = {
                values[0],
                excess.applyAsDouble(middle - half),
                values[1],
                excess.applyAsDouble(middle + half),
                values[2]
            };
            double[] bends = new double[3];
            Arrays.setAll(bends, k -> Math.abs(five[k] - 2 * five[k + 1] + five[k + 2]));
            if (!Double.isFinite(VectorOps.sum(bends))) return Optional.empty();
            int most = VectorOps.argMax(bends);
            middle += (most - 1) * half;
            values = Arrays.copyOfRange(five, most, most + 3);
            double before = departure;
            departure = bends[most] / (half * half * squaredLength);
            if (!(departure > LEAST_DEPARTURE)) return Optional.empty();
            if (departure < SHARPENING * before) return Optional.of(VectorOps.along(from, middle, direction));
        }
        // That is a kink, across which differences give no Hessian.
        return Optional.of(from);
    }

    /** Returns the curvature at a point less the identity, scaled to norm 1. */
    private Optional<double[][]> departure(double[] point) {
        return Curvature.at(density, point).flatMap(matrix -> {
            for (int j = 0; j < matrix.length; j++) matrix[j][j] -= 1;
            double norm = Math.sqrt(VectorOps.sum(Rows.squaredNorms(matrix)));
            Arrays.setAll(matrix, j -> VectorOps.scaled(matrix[j], 0, 1 / norm));
            return norm > LEAST_DEPARTURE ? Optional.of(matrix) : Optional.empty();
        });
    }
}
