package org.em2c.bench.internal.process;

import java.util.List;
import org.em2c.api.Bounded;
import org.em2c.api.Differentiable;
import org.em2c.api.Points;
import org.jspecify.annotations.Nullable;

/** A target whose evaluations go to a pool of processes. */
sealed class ProcessTarget implements Bounded {
    private final ProcessSource source;
    final Pool pool;

    ProcessTarget(ProcessSource source, Pool pool) {
        this.source = source;
        this.pool = pool;
    }

    @Override
    public int dimension() {
        return source.dimension();
    }

    @Override
    public List<String> names() {
        List<String> names = source.names();
        return names == null ? Bounded.super.names() : names;
    }

    @Override
    public double[] lower() {
        return bounds(source.lower(), Double.NEGATIVE_INFINITY);
    }

    @Override
    public double[] upper() {
        return bounds(source.upper(), Double.POSITIVE_INFINITY);
    }

    @Override
    public void logDensity(Points points, double[] into) {
        pool.evaluate(new Request(points, into, null));
    }

    @Override
    public void close() {
        pool.close();
    }

    private double[] bounds(@Nullable List<@Nullable Double> given, double none) {
        double[] bounds = new double[dimension()];
        for (int j = 0; j < bounds.length; j++) {
            Double bound = given == null ? null : given.get(j);
            bounds[j] = bound == null ? none : bound;
        }
        return bounds;
    }

    /** One whose program also answers gradient requests. */
    static final class Smooth extends ProcessTarget implements Differentiable {
        Smooth(ProcessSource source, Pool pool) {
            super(source, pool);
        }

        @Override
        public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
            pool.evaluate(new Request(points, logDensity, gradient));
        }
    }
}
