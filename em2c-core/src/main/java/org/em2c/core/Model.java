package org.em2c.core;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.em2c.api.Bounded;
import org.em2c.api.Constrained;
import org.em2c.api.DerivedQuantities;
import org.em2c.api.DifferentiablePointTarget;
import org.em2c.api.InvalidInputException;
import org.em2c.api.KnownPrior;
import org.em2c.api.Limits;
import org.em2c.api.PointTarget;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.core.internal.prior.StatedPrior;
import org.em2c.core.internal.space.Box;
import org.em2c.core.internal.space.Kinds;
import org.jspecify.annotations.Nullable;

/**
 * A target made from lambdas. It is immutable: each {@code with} method returns a new one. Names are looked up when it
 * is first used, so those methods may come in any order.
 */
public sealed class Model implements PointTarget, Bounded, Constrained, DerivedQuantities {
    private final Parts parts;
    private volatile @Nullable Proposal resolvedPrior;

    private record Derived(String name, ToDoubleFunction<double[]> function) {}

    /** What a model is made of. A {@code with} method changes a copy, before any model holds it. */
    private static final class Parts {
        final ToDoubleFunction<double[]> function;
        Box box;

        @Nullable
        UnaryOperator<double[]> gradient;

        @Nullable
        Function<Model, Proposal> prior;

        List<String> names = List.of();
        List<String> periodic = List.of();
        List<List<String>> ordered = List.of();
        List<List<String>> simplex = List.of();
        List<Derived> derived = List.of();

        Parts(ToDoubleFunction<double[]> function, Box box) {
            this.function = function;
            this.box = box;
        }

        Parts copy() {
            Parts copy = new Parts(function, box);
            copy.gradient = gradient;
            copy.prior = prior;
            copy.names = names;
            copy.periodic = periodic;
            copy.ordered = ordered;
            copy.simplex = simplex;
            copy.derived = derived;
            return copy;
        }

        Model model() {
            if (gradient == null) return prior == null ? new Model(this) : new WithPrior(this);
            return prior == null ? new Smooth(this) : new SmoothWithPrior(this);
        }
    }

    private Model(Parts parts) {
        this.parts = parts;
    }

    /**
     * Makes a target from its log density, which is called from several threads at once and may overwrite its argument.
     */
    public static Model of(int dimension, ToDoubleFunction<double[]> logDensity) {
        if (dimension < 1 || dimension > Limits.DIMENSION) {
            throw new InvalidInputException(
                    "dimension", "must be at least 1 and at most " + Limits.DIMENSION + ", not " + dimension);
        }
        return new Model(new Parts(requireNonNull(logDensity, "logDensity"), Box.open(dimension)));
    }

    /**
     * Makes a posterior from a normalised prior, which must keep to any bounds and constraints, and a log likelihood.
     */
    public static Model of(Proposal prior, ToDoubleFunction<double[]> logLikelihood) {
        Parts parts = of(prior.dimension(), logLikelihood).parts.copy();
        parts.prior = model -> prior;
        return parts.model();
    }

    /**
     * Returns this model with a prior for each coordinate, by statements such as {@code "mu ~ normal(0, 5)"}. <b>Its
     * function and its gradient are then those of the log likelihood alone.</b> A prior's support bounds its
     * coordinate, and one that other bounds cut off is normalised again.
     */
    public final Model withPrior(String... statements) {
        List<String> lines = List.of(statements);
        Parts next = parts.copy();
        next.prior = model -> StatedPrior.of(lines, model.names(), model.parts.box, Kinds.of(model));
        return next.model();
    }

    /**
     * Returns this model with the gradient of its function, which is called as that is. Where the density is zero, any
     * vector of the right length will do.
     */
    public final Model withGradient(UnaryOperator<double[]> gradient) {
        Parts next = parts.copy();
        next.gradient = requireNonNull(gradient, "gradient");
        return next.model();
    }

    /** Returns this model with one name for each coordinate. */
    public final Model withNames(String... values) {
        Parts next = parts.copy();
        next.names = List.of(values);
        return next.model();
    }

    /**
     * Returns this model with bounds on one coordinate, counted from 0. An infinite bound is none; equal ones fix it.
     */
    public final Model withBounds(int coordinate, double lower, double upper) {
        if (coordinate < 0 || coordinate >= dimension())
            throw new InvalidInputException(
                    "there is no coordinate " + coordinate + ": they run from 0 to " + (dimension() - 1));
        double[] lowers = parts.box.lower().clone();
        double[] uppers = parts.box.upper().clone();
        lowers[coordinate] = lower;
        uppers[coordinate] = upper;
        Parts next = parts.copy();
        next.box = new Box(lowers, uppers);
        return next.model();
    }

    /** Returns this model with further coordinates whose two bounds are one point. */
    public final Model withPeriodic(String... names) {
        Parts next = parts.copy();
        next.periodic = Stream.concat(parts.periodic.stream(), Stream.of(names)).toList();
        return next.model();
    }

    /** Returns this model with a further group of coordinates that increase in the order given. */
    public final Model withOrdered(String... names) {
        Parts next = parts.copy();
        next.ordered = plus(parts.ordered, List.of(names));
        return next.model();
    }

    /**
     * Returns this model with a further group of positive coordinates that sum to 1. The function is given all of them,
     * and the density is with respect to all but the last.
     */
    public final Model withSimplex(String... names) {
        Parts next = parts.copy();
        next.simplex = plus(parts.simplex, List.of(names));
        return next.model();
    }

    /** Returns this model with a further function of a point, which a result gives beside the draws. */
    public final Model withDerived(String name, ToDoubleFunction<double[]> function) {
        Parts next = parts.copy();
        next.derived =
                plus(parts.derived, new Derived(requireNonNull(name, "name"), requireNonNull(function, "function")));
        return next.model();
    }

    private static <T> List<T> plus(List<T> list, T last) {
        return Stream.concat(list.stream(), Stream.of(last)).toList();
    }

    @Override
    public final int dimension() {
        return parts.box.dimension();
    }

    @Override
    public final double logDensity(double[] point) {
        if (parts.prior == null) return parts.function.applyAsDouble(point);
        double logPrior = Proposals.logDensity(resolvePrior(), point);
        return logPrior == Double.NEGATIVE_INFINITY ? logPrior : logPrior + parts.function.applyAsDouble(point);
    }

    @Override
    public final double[] lower() {
        return bounds().lower().clone();
    }

    @Override
    public final double[] upper() {
        return bounds().upper().clone();
    }

    @Override
    public final List<String> names() {
        return parts.names.isEmpty() ? PointTarget.super.names() : parts.names;
    }

    @Override
    public final List<String> periodic() {
        return parts.periodic;
    }

    @Override
    public final List<List<String>> ordered() {
        return parts.ordered;
    }

    @Override
    public final List<List<String>> simplex() {
        return parts.simplex;
    }

    @Override
    public final List<String> derivedNames() {
        return parts.derived.stream().map(Derived::name).toList();
    }

    @Override
    public final void derive(Points points, Points into) {
        for (int k = 0; k < parts.derived.size(); k++) {
            for (int i = 0; i < points.size(); i++)
                into.set(i, k, parts.derived.get(k).function.applyAsDouble(points.point(i)));
        }
    }

    /** Returns the given bounds, narrowed to a stated prior's support. */
    private Box bounds() {
        if (parts.prior == null || !(resolvePrior() instanceof StatedPrior stated)) return parts.box;
        double[] lower = new double[dimension()];
        double[] upper = new double[dimension()];
        Arrays.setAll(lower, j -> Math.max(parts.box.lower()[j], stated.box().lower()[j]));
        Arrays.setAll(upper, j -> Math.min(parts.box.upper()[j], stated.box().upper()[j]));
        return new Box(lower, upper);
    }

    final Proposal resolvePrior() {
        Proposal prior = resolvedPrior;
        if (prior == null) {
            prior = requireNonNull(parts.prior).apply(this);
            resolvedPrior = prior;
        }
        return prior;
    }

    final double[] slopes(double[] point) {
        UnaryOperator<double[]> gradient = requireNonNull(parts.gradient);
        if (parts.prior == null) return gradient.apply(point);
        Points ofPrior = new Points(dimension(), 1);
        resolvePrior().gradient(Points.of(point), ofPrior);
        double[] sum = gradient.apply(point).clone();
        for (int j = 0; j < Math.min(sum.length, dimension()); j++) sum[j] += ofPrior.get(0, j);
        return sum;
    }

    private static final class WithPrior extends Model implements KnownPrior {
        WithPrior(Parts parts) {
            super(parts);
        }

        @Override
        public Proposal prior() {
            return resolvePrior();
        }
    }

    private static sealed class Smooth extends Model implements DifferentiablePointTarget {
        Smooth(Parts parts) {
            super(parts);
        }

        @Override
        public final double[] gradient(double[] point) {
            return slopes(point);
        }
    }

    private static final class SmoothWithPrior extends Smooth implements KnownPrior {
        SmoothWithPrior(Parts parts) {
            super(parts);
        }

        @Override
        public Proposal prior() {
            return resolvePrior();
        }
    }
}
