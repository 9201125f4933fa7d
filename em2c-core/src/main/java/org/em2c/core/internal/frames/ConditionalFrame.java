package org.em2c.core.internal.frames;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.numerics.LinearAlgebra;
import org.em2c.core.internal.numerics.RowProducts;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;

/**
 * Searches for a frame in which the target is normal given the first coordinate, as the effects of a hierarchy are
 * given their scale. The log density is then quadratic along every direction that keeps that coordinate. Each plane
 * holds one such direction, and along it the gradient bends only in the first coordinate, which gives that away.
 */
public final class ConditionalFrame {
    /** A plane may hold three directions with no third difference, so several planes are tried. */
    private static final int PLANES = 4;

    /** The most steps of the search for a direction in a plane. */
    private static final int STEPS = 16;

    /** The spacing of third differences in that search, and of the first differences that stand for a gradient. */
    private static final double SPACING = 0.1, GRADIENT_SPACING = 1e-5;

    /** A coordinate stands once the density is quadratic on so many segments that keep it. */
    private static final int SEGMENTS = 8;

    /** A density is quadratic if its third difference is below this share of its second. */
    private static final double QUADRATIC = 1e-4;

    /** A direction is taken for an axis of the target if all its other entries are below this share of the largest. */
    private static final double ALIGNED = 1e-3;

    private final BudgetedDensity density;
    private final Points draws;
    private final RandomStream random;

    /** The target given the first coordinate: its mean, and its precision in a basis of the other directions. */
    private record Slice(double[] mean, double[][] precision, double[][] inverseRoot) {}

    private ConditionalFrame(BudgetedDensity density, Points draws, RandomStream random) {
        this.density = density;
        this.draws = draws;
        this.random = random;
    }

    /**
     * Returns the frame, or nothing if there is none or the target's own coordinates are one.
     *
     * @param shape a Gaussian of about the target's shape
     * @param draws draws near the target
     */
    public static Optional<LinearFrame> find(
            Density target, Whitening shape, Points draws, long evaluations, RandomStream random) {
        LinearFrame plain = LinearFrame.of(shape);
        BudgetedDensity density = new BudgetedDensity(new FramedDensity(target, plain), evaluations);
        ConditionalFrame search = new ConditionalFrame(density, plain.toFrame(draws), random);
        int d = shape.dimension();
        long cost = 4L * (STEPS + SEGMENTS + 1) + 10L * d + 2 * Curvature.cost(target.traits());
        for (int plane = 0; plane < PLANES && density.left() >= cost; plane++) {
            double[] normal = search.candidate().filter(search::holds).orElse(null);
            if (normal == null) continue;
            return isAxis(shape, normal) ? Optional.empty() : search.frame(normal, shape);
        }
        return Optional.empty();
    }

    private static boolean isAxis(Whitening shape, double[] normal) {
        int d = normal.length;
        double[] slopes = RowProducts.dots(
                new double[][] {normal},
                RowProducts.transposed(RowProducts.lowerRows(shape.root().inverse(), d), d))[0];
        double[] sizes = IntStream.range(0, d)
                .mapToDouble(j -> Math.abs(slopes[j]) * shape.sd(j))
                .sorted()
                .toArray();
        return sizes[d - 2] < ALIGNED * sizes[d - 1];
    }

    /**
     * Finds a root of the third difference in a random plane by the Illinois method, and returns the unit bend there.
     */
    private Optional<double[]> candidate() {
        double[] point = pick(),
                first = VectorOps.along(pick(), -1, pick()),
                second = VectorOps.along(pick(), -1, pick());
        // From t = −1 to 1 the direction makes half a turn, which changes the sign of the third difference.
        DoubleFunction<double[]> direction = t -> VectorOps.along(VectorOps.scaled(first, 0, t), 1 - t * t, second);
        double[] initial = differences(point, VectorOps.scaled(first, 0, SPACING));
        if (isQuadratic(initial)) return Optional.empty();
        double old = -1, latest = 1, atOld = -initial[1], atLatest = initial[1];
        for (int step = 0; step < STEPS && Math.abs(atLatest) > 1e-9 * Math.abs(initial[1]); step++) {
            double next = latest - atLatest * (latest - old) / (atLatest - atOld);
            if (!Double.isFinite(next)) return Optional.empty();
            double value = differences(point, VectorOps.scaled(direction.apply(next), 0, SPACING))[1];
            boolean crossed = value * atLatest < 0;
            old = crossed ? latest : old;
            atOld = crossed ? atLatest : atOld / 2;
            latest = next;
            atLatest = value;
        }
        double[] root = direction.apply(latest);
        double[] bend = VectorOps.along(
                VectorOps.along(
                        gradient(VectorOps.along(point, 1, root)), 1, gradient(VectorOps.along(point, -1, root))),
                -2,
                gradient(point));
        double length = Math.sqrt(VectorOps.dot(bend, bend));
        return length > 0 && Double.isFinite(length)
                ? Optional.of(VectorOps.scaled(bend, 0, 1 / length))
                : Optional.empty();
    }

    private boolean holds(double[] normal) {
        for (int segment = 0; segment < SEGMENTS; segment++) {
            double[] step = VectorOps.along(pick(), -1, pick());
            if (!isQuadratic(differences(pick(), VectorOps.along(step, -VectorOps.dot(step, normal), normal))))
                return false;
        }
        return true;
    }

    /** The first axis joins the means of two slices, and the others make the precisions of both diagonal. */
    private Optional<LinearFrame> frame(double[] normal, Whitening shape) {
        int d = normal.length;
        double[][] others = Arrays.copyOfRange(LinearFrame.completed(normal), 1, d);
        int[] order = VectorOps.descendingOrder(RowProducts.times(new double[][] {normal}, Rows.of(draws))[0]);
        Slice high = slice(draws.point(order[order.length / 4]), others).orElse(null),
                low = slice(draws.point(order[order.length * 3 / 4]), others).orElse(null);
        if (high == null || low == null) return Optional.empty();
        double[][] relative = RowProducts.dots(RowProducts.times(low.inverseRoot, high.precision), low.inverseRoot);
        double[][] turn = LinearAlgebra.symmetricEigen(Curvature.flat(Curvature.symmetric(relative)), d - 1)
                .vectors();
        double[][] axes = new double[d][];
        axes[0] = VectorOps.along(high.mean, -1, low.mean);
        System.arraycopy(RowProducts.times(RowProducts.times(turn, low.inverseRoot), others), 0, axes, 1, d - 1);
        return LinearFrame.spanned(
                LinearFrame.of(shape).fromFrame(Points.of(low.mean)).point(0), RowProducts.times(axes, shape.axes()));
    }

    private Optional<Slice> slice(double[] point, double[][] others) {
        return Curvature.at(density, point).flatMap(curvature -> {
            double[][] precision = RowProducts.dots(RowProducts.times(others, curvature), others);
            return LinearAlgebra.cholesky(Curvature.flat(precision), others.length)
                    .map(root -> {
                        double[][] inverse = RowProducts.lowerRows(root.inverse(), others.length),
                                axes = RowProducts.times(inverse, others);
                        double[] step =
                                RowProducts.times(RowProducts.dots(new double[][] {gradient(point)}, axes), axes)[0];
                        Arrays.setAll(inverse, j -> Arrays.copyOf(inverse[j], others.length));
                        return new Slice(VectorOps.along(point, 1, step), precision, inverse);
                    });
        });
    }

    /** Returns the second and the third difference of the log density around a point. */
    private double[] differences(double[] point, double[] step) {
        double[] f = density.logDensities(DoubleStream.of(-1.5, -0.5, 0.5, 1.5)
                .mapToObj(t -> VectorOps.along(point, t, step))
                .toArray(double[][]::new));
        return new double[] {(f[0] - f[1]) + (f[3] - f[2]), (f[3] - f[0]) - 3 * (f[2] - f[1])};
    }

    private static boolean isQuadratic(double[] differences) {
        return Double.isFinite(differences[0]) && Math.abs(differences[1]) <= QUADRATIC * Math.abs(differences[0]);
    }

    private double[] gradient(double[] point) {
        if (density.hasGradient()) return density.gradient(point);
        return Arrays.stream(Curvature.identity(point.length))
                .map(axis -> density.logDensities(
                        VectorOps.along(point, GRADIENT_SPACING, axis),
                        VectorOps.along(point, -GRADIENT_SPACING, axis)))
                .mapToDouble(ends -> (ends[0] - ends[1]) / (2 * GRADIENT_SPACING))
                .toArray();
    }

    private double[] pick() {
        return draws.point(random.index(draws.size()));
    }
}
