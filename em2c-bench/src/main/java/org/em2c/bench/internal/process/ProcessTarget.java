package org.em2c.bench.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.List;
import org.em2c.api.Bounded;
import org.em2c.api.Constrained;
import org.em2c.api.DerivedQuantities;
import org.em2c.api.Differentiable;
import org.em2c.api.KnownPrior;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.core.internal.prior.StatedPrior;
import org.em2c.core.internal.space.Box;
import org.em2c.core.internal.space.Kinds;
import org.jspecify.annotations.Nullable;

/** A target whose evaluations go to a pool of processes. Where it has a prior, they give the likelihood alone. */
sealed class ProcessTarget implements Bounded, Constrained, DerivedQuantities {
    private final ProcessSource source;
    private final Pool pool;
    private final DerivedMemory memory;
    final @Nullable StatedPrior stated;

    private ProcessTarget(ProcessSource source, Pool pool, @Nullable StatedPrior stated) {
        this.source = source;
        this.pool = pool;
        this.stated = stated;
        memory = new DerivedMemory(derivedNames().size());
    }

    /** Returns the target with the abilities that its settings give it. */
    static ProcessTarget of(ProcessSource source, Pool pool) {
        ProcessTarget plain = new ProcessTarget(source, pool, null);
        List<String> statements = source.prior();
        if (statements == null) return source.gradient() ? new Smooth(source, pool, null) : plain;
        StatedPrior prior = StatedPrior.of(statements, plain.names(), Box.of(plain), Kinds.of(plain));
        return source.gradient() ? new SmoothWithPrior(source, pool, prior) : new WithPrior(source, pool, prior);
    }

    @Override
    public final int dimension() {
        return source.dimension();
    }

    @Override
    public final List<String> names() {
        return requireNonNullElse(source.names(), Bounded.super.names());
    }

    @Override
    public final double[] lower() {
        return stated == null
                ? bounds(source.lower(), Double.NEGATIVE_INFINITY)
                : stated.box().lower().clone();
    }

    @Override
    public final double[] upper() {
        return stated == null
                ? bounds(source.upper(), Double.POSITIVE_INFINITY)
                : stated.box().upper().clone();
    }

    @Override
    public final List<String> periodic() {
        return requireNonNullElse(source.periodic(), List.of());
    }

    @Override
    public final List<List<String>> ordered() {
        return requireNonNullElse(source.ordered(), List.of());
    }

    @Override
    public final List<List<String>> simplex() {
        return requireNonNullElse(source.simplex(), List.of());
    }

    @Override
    public final List<String> derivedNames() {
        return requireNonNullElse(source.derived(), List.of());
    }

    @Override
    public final void logDensity(Points points, double[] into) {
        evaluate(points, into, null);
    }

    @Override
    public final void derive(Points points, Points into) {
        int[] unknown = memory.recall(points, into);
        Points derived = new Points(into.dimension(), unknown.length);
        pool.evaluate(new Request(points.select(unknown), new double[unknown.length], null, derived));
        for (int n = 0; n < unknown.length; n++) into.setPoint(unknown[n], derived.point(n));
    }

    @Override
    public final void close() {
        pool.close();
    }

    final void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
        Points derived =
                derivedNames().isEmpty() ? null : new Points(derivedNames().size(), points.size());
        pool.evaluate(new Request(points, logDensity, gradient, derived));
        if (derived != null) memory.remember(points, derived);
        if (stated == null) return;
        double[] logPrior = new double[points.size()];
        stated.logDensity(points, logPrior);
        for (int i = 0; i < logPrior.length; i++) logDensity[i] += logPrior[i];
        if (gradient == null) return;
        Points slopes = new Points(points.dimension(), points.size());
        stated.gradient(points, slopes);
        for (int at = 0; at < slopes.values().length; at++) gradient.values()[at] += slopes.values()[at];
    }

    private double[] bounds(@Nullable List<@Nullable Double> given, double none) {
        double[] bounds = new double[dimension()];
        for (int j = 0; j < bounds.length; j++) {
            Double bound = given == null ? null : given.get(j);
            bounds[j] = bound == null ? none : bound;
        }
        return bounds;
    }

    private static final class WithPrior extends ProcessTarget implements KnownPrior {
        WithPrior(ProcessSource source, Pool pool, StatedPrior prior) {
            super(source, pool, prior);
        }

        @Override
        public Proposal prior() {
            return requireNonNull(stated);
        }
    }

    /** One whose program also answers gradient requests. */
    private static sealed class Smooth extends ProcessTarget implements Differentiable {
        Smooth(ProcessSource source, Pool pool, @Nullable StatedPrior prior) {
            super(source, pool, prior);
        }

        @Override
        public final void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
            evaluate(points, logDensity, gradient);
        }
    }

    private static final class SmoothWithPrior extends Smooth implements KnownPrior {
        SmoothWithPrior(ProcessSource source, Pool pool, StatedPrior prior) {
            super(source, pool, prior);
        }

        @Override
        public Proposal prior() {
            return requireNonNull(stated);
        }
    }
}
