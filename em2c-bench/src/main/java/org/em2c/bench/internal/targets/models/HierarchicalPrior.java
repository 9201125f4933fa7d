package org.em2c.bench.internal.targets.models;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.sigmoid;
import static org.em2c.core.internal.numerics.Elementary.softplus;
import static org.em2c.core.internal.numerics.Elementary.square;

import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.jspecify.annotations.Nullable;

/**
 * The prior of a centred hierarchical normal model, on (θ₁, …, μ, log τ) and log σ if σ is unknown. Each θ is N(μ, τ²),
 * μ is N(mean, sd²), and τ and σ are half-Cauchy with one scale.
 */
record HierarchicalPrior(int groups, boolean hasSigma, double mean, double sd, double scale) implements Proposal {
    @Override
    public int dimension() {
        return groups + (hasSigma ? 3 : 2);
    }

    /** Returns the log density of log τ, or of log σ. */
    double logDensityOfLogScale(double logScale) {
        double relative = logScale - log(scale);
        return log(2 / Math.PI) + relative - softplus(2 * relative);
    }

    @Override
    public void draw(RandomStream random, Points into) {
        for (int i = 0; i < into.size(); i++) {
            double mu = mean + sd * random.normal();
            into.set(i, groups, mu);
            for (int j = groups + 1; j < dimension(); j++)
                into.set(i, j, log(scale * StrictMath.tan(Math.PI / 2 * random.uniform())));
            double tau = exp(into.get(i, groups + 1));
            for (int j = 0; j < groups; j++) into.set(i, j, mu + tau * random.normal());
        }
    }

    @Override
    public void logDensity(Points points, double[] into) {
        evaluate(points, into, null);
    }

    @Override
    public void gradient(Points points, Points into) {
        evaluate(points, new double[points.size()], into);
    }

    /** Writes the log density, and its gradient unless that is null. */
    void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
        double constant = -log(sd) - (groups + 1) * LOG_2PI / 2;
        for (int i = 0; i < points.size(); i++) {
            double mu = points.get(i, groups);
            double logTau = points.get(i, groups + 1);
            double precision = Math.min(exp(-2 * logTau), Double.MAX_VALUE);
            double sum = 0;
            double squares = 0;
            for (int j = 0; j < groups; j++) {
                double gap = points.get(i, j) - mu;
                sum += gap;
                squares += gap * gap;
                if (gradient != null) gradient.set(i, j, -precision * gap);
            }
            logDensity[i] = constant - (square((mu - mean) / sd) + precision * squares) / 2 - groups * logTau;
            for (int j = groups + 1; j < dimension(); j++) logDensity[i] += logDensityOfLogScale(points.get(i, j));
            if (gradient == null) continue;
            gradient.set(i, groups, precision * sum + (mean - mu) / (sd * sd));
            gradient.set(i, groups + 1, precision * squares - groups + slopeOfLogScale(logTau));
            if (hasSigma) gradient.set(i, groups + 2, slopeOfLogScale(points.get(i, groups + 2)));
        }
    }

    private double slopeOfLogScale(double logScale) {
        return 1 - 2 * sigmoid(2 * (logScale - log(scale)));
    }
}
