package org.em2c.bench.internal.targets.coupled;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.em2c.api.ExactDraws;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownModes;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Start;
import org.em2c.bench.internal.targets.Analytic;
import org.em2c.core.Stages;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/**
 * An equal mixture of copies of one distribution, at centres that a seed scatters over a cube. A point belongs to each
 * mode in proportion to that component's density, so the modes' masses hold even where components overlap.
 */
abstract class ScatteredMixture implements Analytic, ExactDraws, KnownLogZ, KnownModes {
    static final int MOST_COMPONENTS = 1000;
    static final int MOST_COORDINATES = 10_000;

    /** A component with less than this share of the density adds nothing to a gradient in double precision. */
    private static final double NEGLIGIBLE_SHARE = 1e-20;

    private final double[][] centres;
    private final double spread;

    ScatteredMixture(int dimension, int components, double spread, long seed) {
        this.spread = spread;
        RandomStream random = Stages.of(seed).stage("centres", 0).random(0);
        centres = new double[components][dimension];
        for (double[] centre : centres) Arrays.setAll(centre, j -> spread * (2 * random.uniform() - 1));
    }

    /** Returns the normalised log density of a component at an offset from its centre. */
    abstract double componentLogDensity(double[] offset);

    /** Returns its derivative in one coordinate of the offset. */
    abstract double componentSlope(double offset);

    /** Returns one coordinate of a draw's offset. */
    abstract double drawOffset(RandomStream random);

    @Override
    public int dimension() {
        return centres[0].length;
    }

    @Override
    public Start start() {
        return Start.normal(0, spread);
    }

    @Override
    public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
        double[] x = new double[dimension()];
        double[] scratch = new double[x.length];
        double[] shares = new double[centres.length];
        for (int i = 0; i < points.size(); i++) {
            points.readPoint(i, x);
            logDensity[i] = share(x, shares, scratch);
            if (gradient == null) continue;
            Arrays.fill(scratch, 0);
            for (int k = 0; k < centres.length; k++) {
                if (shares[k] > NEGLIGIBLE_SHARE) addSlopes(shares[k], x, centres[k], scratch);
            }
            gradient.setPoint(i, scratch);
        }
    }

    @Override
    public void draw(RandomStream random, Points into) {
        for (int i = 0; i < into.size(); i++) {
            double[] centre = centres[random.index(centres.length)];
            for (int j = 0; j < centre.length; j++) into.set(i, j, centre[j] + drawOffset(random));
        }
    }

    @Override
    public double logZ() {
        return 0;
    }

    @Override
    public double[] modeMasses() {
        return DoubleStream.generate(() -> 1.0 / centres.length)
                .limit(centres.length)
                .toArray();
    }

    @Override
    public double[] modeShares(Points points) {
        double[] totals = new double[centres.length];
        double[] shares = new double[centres.length];
        double[] scratch = new double[dimension()];
        for (int i = 0; i < points.size(); i++) {
            share(points.point(i), shares, scratch);
            for (int k = 0; k < totals.length; k++) totals[k] += shares[k] / points.size();
        }
        return totals;
    }

    /** Writes each component's share of the density at a point, and returns the log density. */
    private double share(double[] x, double[] shares, double[] offset) {
        for (int k = 0; k < centres.length; k++) {
            subtract(x, centres[k], offset);
            shares[k] = componentLogDensity(offset);
        }
        double peak = Weights.max(shares);
        if (peak == Double.NEGATIVE_INFINITY) {
            Arrays.fill(shares, 0);
            return peak;
        }
        for (int k = 0; k < shares.length; k++) shares[k] -= peak;
        LANES.exp(shares, 0, shares.length);
        double total = Weights.sum(shares);
        for (int k = 0; k < shares.length; k++) shares[k] /= total;
        return peak + log(total / centres.length);
    }

    private void addSlopes(double share, double[] x, double[] centre, double[] into) {
        for (int j = 0; j < into.length; j++) into[j] += share * componentSlope(x[j] - centre[j]);
    }

    private static void subtract(double[] x, double[] centre, double[] into) {
        for (int j = 0; j < into.length; j++) into[j] = x[j] - centre[j];
    }
}
