package org.em2c.bench.internal.targets.coupled;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;
import static org.em2c.core.internal.numerics.Elementary.sigmoid;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.em2c.api.Bounded;
import org.em2c.api.ExactDraws;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownModes;
import org.em2c.api.KnownPrior;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.TargetProvider;
import org.em2c.bench.internal.targets.Analytic;
import org.jspecify.annotations.Nullable;

/**
 * The density 0.9 N(0.03, 0.01² I) + 0.1 N(0, 0.1² I) in [−1, 1]ᵈ. The spike holds most of the mass in a tiny share of
 * the slab's volume. Taken as a posterior, its prior is uniform. The bounds cut off less than 1e-20 of the mass.
 */
public record SpikeInSlab(
        @Setting(help = "Number of coordinates.", byDefault = "10", min = 1, max = 1000)
        int dimension) implements Analytic, Bounded, KnownPrior, ExactDraws, KnownLogZ, KnownModes {
    private static final double SPIKE_MASS = 0.9;
    private static final double SPIKE_CENTRE = 0.03;
    private static final double SPIKE_SD = 0.01;
    private static final double SLAB_SD = 0.1;

    @Override
    public double[] lower() {
        return DoubleStream.generate(() -> -1).limit(dimension).toArray();
    }

    @Override
    public double[] upper() {
        return DoubleStream.generate(() -> 1).limit(dimension).toArray();
    }

    @Override
    public Proposal prior() {
        return new Uniform(dimension);
    }

    @Override
    public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
        double[] spike = logTerms(points, SPIKE_MASS, SPIKE_CENTRE, SPIKE_SD);
        double[] slab = logTerms(points, 1 - SPIKE_MASS, 0, SLAB_SD);
        for (int i = 0; i < points.size(); i++) {
            logDensity[i] = logAddExp(spike[i], slab[i]);
            if (gradient == null) continue;
            double spikePull = sigmoid(spike[i] - slab[i]) / square(SPIKE_SD);
            double slabPull = sigmoid(slab[i] - spike[i]) / square(SLAB_SD);
            for (int j = 0; j < dimension; j++) {
                double x = points.get(i, j);
                gradient.set(i, j, spikePull * (SPIKE_CENTRE - x) - slabPull * x);
            }
        }
    }

    @Override
    public void draw(RandomStream random, Points into) {
        for (int i = 0; i < into.size(); i++) {
            boolean inSpike = random.uniform() < SPIKE_MASS;
            for (int j = 0; j < dimension; j++)
                into.set(i, j, inSpike ? SPIKE_CENTRE + SPIKE_SD * random.normal() : SLAB_SD * random.normal());
        }
    }

    @Override
    public double logZ() {
        return 0;
    }

    @Override
    public double[] modeMasses() {
        return new double[] {SPIKE_MASS, 1 - SPIKE_MASS};
    }

    /** A point belongs to the spike and to the slab in proportion to their densities. */
    @Override
    public double[] modeShares(Points points) {
        double[] spike = logTerms(points, SPIKE_MASS, SPIKE_CENTRE, SPIKE_SD);
        double[] slab = logTerms(points, 1 - SPIKE_MASS, 0, SLAB_SD);
        double total = 0;
        for (int i = 0; i < points.size(); i++) total += sigmoid(spike[i] - slab[i]);
        return new double[] {total / points.size(), 1 - total / points.size()};
    }

    private double[] logTerms(Points points, double mass, double centre, double sd) {
        double[] logs = new double[points.size()];
        Arrays.fill(logs, log(mass) - dimension * (log(sd) + LOG_2PI / 2));
        double halfPrecision = 0.5 / square(sd);
        for (int j = 0; j < dimension; j++) {
            for (int i = 0; i < logs.length; i++) logs[i] -= halfPrecision * square(points.get(i, j) - centre);
        }
        return logs;
    }

    private record Uniform(int dimension) implements Proposal {
        @Override
        public void draw(RandomStream random, Points into) {
            Arrays.setAll(into.values(), k -> 2 * random.uniform() - 1);
        }

        @Override
        public void logDensity(Points points, double[] into) {
            Arrays.fill(into, 0, points.size(), -dimension * log(2));
            for (int j = 0; j < dimension; j++) {
                for (int i = 0; i < points.size(); i++) {
                    if (Math.abs(points.get(i, j)) > 1) into[i] = Double.NEGATIVE_INFINITY;
                }
            }
        }

        @Override
        public void gradient(Points points, Points into) {
            Arrays.fill(into.values(), 0);
        }
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("spike-in-slab", "A narrow spike with 90% of the mass, inside a broad mode.", SpikeInSlab.class);
        }
    }
}
