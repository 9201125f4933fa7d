package org.em2c.core;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.em2c.api.Bounded;
import org.em2c.api.DifferentiablePointTarget;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Limits;
import org.em2c.api.PointTarget;
import org.em2c.core.internal.space.Box;

/** A target made from lambdas. It is immutable: each {@code with} method returns a new one. */
public sealed class Model implements PointTarget, Bounded {
    private final ToDoubleFunction<double[]> logDensity;
    private final Box box;
    private final List<String> names;

    private Model(ToDoubleFunction<double[]> logDensity, Box box, List<String> names) {
        this.logDensity = logDensity;
        this.box = box;
        this.names = names;
    }

    /**
     * Makes a target from its log density, which is called from several threads at once and may overwrite its argument.
     */
    public static Model of(int dimension, ToDoubleFunction<double[]> logDensity) {
        if (dimension < 1 || dimension > Limits.DIMENSION) {
            throw new InvalidInputException(
                    "dimension", "must be at least 1 and at most " + Limits.DIMENSION + ", not " + dimension);
        }
        return new Model(requireNonNull(logDensity, "logDensity"), Box.open(dimension), List.of());
    }

    /**
     * Returns this model with the gradient of its log density, which is called as the density is. Where the density is
     * zero, any vector of the right length will do.
     */
    public final Model withGradient(UnaryOperator<double[]> gradient) {
        return new Smooth(logDensity, box, names, requireNonNull(gradient, "gradient"));
    }

    /** Returns this model with one name for each coordinate. */
    public final Model withNames(String... values) {
        return copy(logDensity, box, List.of(values));
    }

    /** Returns this model with bounds on one coordinate, counted from 0. An infinite bound is none. */
    public final Model withBounds(int coordinate, double lower, double upper) {
        if (coordinate < 0 || coordinate >= dimension())
            throw new InvalidInputException(
                    "there is no coordinate " + coordinate + ": they run from 0 to " + (dimension() - 1));
        double[] lowers = lower();
        double[] uppers = upper();
        lowers[coordinate] = lower;
        uppers[coordinate] = upper;
        return copy(logDensity, new Box(lowers, uppers), names);
    }

    Model copy(ToDoubleFunction<double[]> density, Box bounds, List<String> labels) {
        return new Model(density, bounds, labels);
    }

    @Override
    public final int dimension() {
        return box.dimension();
    }

    @Override
    public final double logDensity(double[] point) {
        return logDensity.applyAsDouble(point);
    }

    @Override
    public final double[] lower() {
        return box.lower().clone();
    }

    @Override
    public final double[] upper() {
        return box.upper().clone();
    }

    @Override
    public final List<String> names() {
        return names.isEmpty() ? PointTarget.super.names() : names;
    }

    private static final class Smooth extends Model implements DifferentiablePointTarget {
        private final UnaryOperator<double[]> gradient;

        Smooth(ToDoubleFunction<double[]> logDensity, Box box, List<String> names, UnaryOperator<double[]> gradient) {
            super(logDensity, box, names);
            this.gradient = gradient;
        }

        @Override
        Model copy(ToDoubleFunction<double[]> density, Box bounds, List<String> labels) {
            return new Smooth(density, bounds, labels, gradient);
        }

        @Override
        public double[] gradient(double[] point) {
            return gradient.apply(point);
        }
    }
}
