package org.em2c.bench.internal.targets;

import static org.em2c.core.internal.numerics.Elementary.square;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;
import java.util.List;
import org.em2c.api.DerivedQuantities;
import org.em2c.api.Differentiable;
import org.em2c.api.ExactDraws;
import org.em2c.api.HeldOutData;
import org.em2c.api.InvalidInputException;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownModes;
import org.em2c.api.KnownPrior;
import org.em2c.api.Numbers;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Target;
import org.em2c.core.Stages;
import org.em2c.core.internal.numerics.Matrix;
import org.em2c.core.internal.space.Box;
import org.em2c.core.internal.space.Kinds;

/**
 * A uniformly random orthogonal matrix R, made from a seed. The rotated target has at x the density that its base has
 * at Rx, so it keeps its log Z while every coordinate comes to depend on every other.
 */
public final class Rotation {
    /** Making R takes d³ operations, and each evaluation d². */
    public static final int MOST_COORDINATES = 2000;

    private static final List<Class<?>> KEPT = List.of(
            Differentiable.class,
            ExactDraws.class,
            KnownLogZ.class,
            KnownModes.class,
            KnownPrior.class,
            HeldOutData.class,
            DerivedQuantities.class);

    private final Matrix matrix;

    private Rotation(int dimension, long seed) {
        if (dimension > MOST_COORDINATES) {
            throw new InvalidInputException(
                    "works for at most " + MOST_COORDINATES + " coordinates, and the target has " + dimension);
        }
        RandomStream random = Stages.of(seed).stage("rotation", 0).random(0);
        double[][] rows = new double[dimension][dimension];
        for (double[] row : rows) random.normals(row);
        GramSchmidt.orthonormalise(rows);
        matrix = Matrix.of(Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray(), 0, dimension, dimension);
    }

    /**
     * Returns a target rotated about the origin, with every ability of its base but independent blocks. Closing it
     * closes the base.
     *
     * @throws InvalidInputException if the target has bounds or other constraints, or too many coordinates
     */
    public static Target of(Target base, long seed) {
        if (!Box.of(base).isOpen() || !Kinds.of(base).equals(Kinds.NONE))
            throw new InvalidInputException(
                    "needs a target without bounds, and without ordered or simplex coordinates");
        return Abilities.only(
                new RotatedTarget(base, new Rotation(base.dimension(), seed)),
                KEPT.stream().filter(ability -> ability.isInstance(base)).toList());
    }

    /** Returns points of a base, such as a reference sample, in the coordinates of its rotation with this seed. */
    public static Points turn(Points points, long seed) {
        return new Rotation(points.dimension(), seed).fromBase(points);
    }

    /** Returns Rx for each point. */
    Points toBase(Points points) {
        Points product = new Points(points.dimension(), points.size());
        multiply(matrix, points, product);
        return product;
    }

    /** Returns Rᵀy for each point or gradient. */
    Points fromBase(Points points) {
        Points product = new Points(points.dimension(), points.size());
        fromBase(points, product);
        return product;
    }

    /** Writes Rᵀy for each point or gradient. */
    void fromBase(Points points, Points into) {
        multiply(matrix.transposed(), points, into);
    }

    /** Returns the sds that independent coordinates of the base have once they are rotated. */
    double[] marginalSds(Numbers sd) {
        int dimension = matrix.rows();
        double[] variances = new double[dimension];
        for (int i = 0; i < dimension; i++) {
            for (int j = 0; j < dimension; j++) variances[j] += square(matrix.values()[i * dimension + j] * sd.at(i));
        }
        return Arrays.stream(variances).map(Math::sqrt).toArray();
    }

    private static void multiply(Matrix left, Points points, Points into) {
        if (points.size() == 0) return;
        LANES.multiply(
                left,
                Matrix.of(points.values(), 0, points.dimension(), points.size()),
                Matrix.of(into.values(), 0, points.dimension(), points.size()));
    }
}
