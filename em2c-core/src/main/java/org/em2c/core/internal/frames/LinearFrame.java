package org.em2c.core.internal.frames;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.core.internal.numerics.RowProducts;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;

/**
 * The coordinates y in which a point is x = mean + LQy. L is lower triangular, and Q is a product of Householder
 * reflections. A diagonal L with r reflections costs about 4r operations a coordinate.
 *
 * @param mean the origin
 * @param lower for each row of L, its last entries up to the diagonal
 * @param reflectors the unit normal of each reflection, from the left of the product
 */
public record LinearFrame(double[] mean, double[][] lower, double[][] reflectors) {
    /** Returns the frame in which the first columns of Q are some orthonormal vectors, up to their signs. */
    static LinearFrame of(double[] mean, double[][] lower, double[][] columns) {
        return new LinearFrame(mean, lower, reflectors(columns));
    }

    private static double[][] reflectors(double[][] columns) {
        double[][] reflectors = new double[columns.length][];
        for (int k = 0; k < columns.length; k++) {
            double[] normal = columns[k].clone();
            for (int earlier = 0; earlier < k; earlier++) reflect(normal, reflectors[earlier]);
            normal[k] += Math.copySign(1, normal[k]);
            reflectors[k] = VectorOps.scaled(normal, 0, 1 / Math.sqrt(VectorOps.dot(normal, normal)));
        }
        return reflectors;
    }

    /** Returns the frame in which a Gaussian is standard normal. */
    static LinearFrame of(Whitening gaussian) {
        return new LinearFrame(
                gaussian.mean(), RowProducts.lowerRows(gaussian.root().lower(), gaussian.dimension()), new double[0][]);
    }

    /** Returns the frame with some axes, up to their signs, unless they are dependent. */
    static Optional<LinearFrame> spanned(double[] mean, double[][] axes) {
        return Whitening.spanned(mean, axes).map(gaussian -> {
            double[][] lower = of(gaussian).lower;
            Points columns = new LinearFrame(new double[mean.length], lower, new double[0][]).toFrame(Points.of(axes));
            return of(mean, lower, RowProducts.transposed(Rows.of(columns), axes.length));
        });
    }

    /** Returns an orthonormal basis that begins with a unit vector, up to its sign. */
    static double[][] completed(double[] first) {
        double[] normal = reflectors(new double[][] {first})[0];
        double[][] basis = Curvature.identity(first.length);
        for (double[] vector : basis) reflect(vector, normal);
        return basis;
    }

    /** Returns whether the numbers, as read from a file, are those of an invertible map in so many dimensions. */
    public boolean isValid(int dimension) {
        return mean.length == dimension
                && lower.length == dimension
                && Arrays.stream(mean).allMatch(Double::isFinite)
                && IntStream.range(0, dimension)
                        .allMatch(j -> lower[j].length > 0
                                && lower[j].length <= j + 1
                                && lower[j][lower[j].length - 1] > 0
                                && Arrays.stream(lower[j]).allMatch(Double::isFinite))
                && Arrays.stream(reflectors)
                        .allMatch(normal ->
                                normal.length == dimension && Math.abs(VectorOps.dot(normal, normal) - 1) < 1e-9);
    }

    /** Returns the log determinant of the derivative of x by y. */
    double logVolume() {
        double total = 0;
        for (double[] row : lower) total += log(row[row.length - 1]);
        return total;
    }

    /** Returns the y of each x. */
    public Points toFrame(Points points) {
        return each(points, x -> {
            for (int j = 0; j < x.length; j++) {
                double[] row = lower[j];
                double rest = x[j] - mean[j];
                for (int a = 0, k = j + 1 - row.length; k < j; a++, k++) rest -= row[a] * x[k];
                x[j] = rest / row[row.length - 1];
            }
            for (double[] normal : reflectors) reflect(x, normal);
        });
    }

    /** Returns the x of each y. */
    public Points fromFrame(Points points) {
        return each(points, y -> {
            for (int k = reflectors.length - 1; k >= 0; k--) reflect(y, reflectors[k]);
            for (int j = y.length - 1; j >= 0; j--) {
                double[] row = lower[j];
                double total = 0;
                for (int a = 0, k = j + 1 - row.length; k <= j; a++, k++) total += row[a] * y[k];
                y[j] = mean[j] + total;
            }
        });
    }

    /** Turns derivatives by x into derivatives by y. */
    Points pullBack(Points gradients) {
        return each(gradients, gradient -> {
            for (int j = 0; j < gradient.length; j++) {
                double[] row = lower[j];
                for (int a = 0, k = j + 1 - row.length; k < j; a++, k++) gradient[k] += row[a] * gradient[j];
                gradient[j] *= row[row.length - 1];
            }
            for (double[] normal : reflectors) reflect(gradient, normal);
        });
    }

    private static void reflect(double[] vector, double[] normal) {
        VectorOps.add(vector, -2 * VectorOps.dot(vector, normal), normal);
    }

    private static Points each(Points points, Consumer<double[]> inPlace) {
        Points mapped = new Points(points.dimension(), points.size());
        double[] point = new double[points.dimension()];
        for (int i = 0; i < points.size(); i++) {
            points.readPoint(i, point);
            inPlace.accept(point);
            mapped.setPoint(i, point);
        }
        return mapped;
    }
}
