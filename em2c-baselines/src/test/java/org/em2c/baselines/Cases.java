package org.em2c.baselines;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.Arrays;
import java.util.List;
import org.em2c.api.Cost;
import org.em2c.api.DifferentiablePointTarget;
import org.em2c.api.ExactDraws;
import org.em2c.api.IndependentBlocks;
import org.em2c.api.PointKernel;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.State;

/** Targets and kernels with known behaviour. */
final class Cases {
    static final List<String> IDS = List.of(
            "rw",
            "ula",
            "mala",
            "hmc",
            "isir",
            "nuts",
            "ais",
            "digs",
            "smc",
            "pt",
            "nested",
            "slice",
            "stretch",
            "independence",
            "pcn");

    static final List<String> WITH_LOG_Z = List.of("ais", "smc", "pt", "nested");

    private Cases() {}

    /** Mean (1, −2), standard deviations 1 and 2, correlation 0.8, and a constant added to the log density. */
    record Correlated(double offset) implements DifferentiablePointTarget {
        static final double LOG_Z = Math.log(2 * Math.PI * 2 * 0.6);

        @Override
        public int dimension() {
            return 2;
        }

        @Override
        public double logDensity(double[] x) {
            double a = x[0] - 1;
            double b = (x[1] + 2) / 2;
            return offset - (a * a - 1.6 * a * b + b * b) / 0.72;
        }

        @Override
        public double[] gradient(double[] x) {
            double a = x[0] - 1;
            double b = (x[1] + 2) / 2;
            return new double[] {-(a - 0.8 * b) / 0.36, -(b - 0.8 * a) / 0.72};
        }
    }

    /** The standard normal, but NaN above a point. */
    record CutNormal(double cut) implements DifferentiablePointTarget {
        @Override
        public int dimension() {
            return 1;
        }

        @Override
        public double logDensity(double[] x) {
            return x[0] > cut ? Double.NaN : -(x[0] * x[0] + LOG_2PI) / 2;
        }

        @Override
        public double[] gradient(double[] x) {
            return new double[] {-x[0]};
        }
    }

    /** Independent coordinates, each the logarithm of a standard exponential: skewed, with exact draws. */
    record LogExponentials(int dimension) implements DifferentiablePointTarget, IndependentBlocks, ExactDraws {
        static double cdf(double x) {
            return -Math.expm1(-Math.exp(x));
        }

        @Override
        public double logDensity(double[] x) {
            return Arrays.stream(x).map(v -> v - exp(v)).sum();
        }

        @Override
        public double[] gradient(double[] x) {
            return Arrays.stream(x).map(v -> 1 - exp(v)).toArray();
        }

        @Override
        public int blockSize() {
            return 1;
        }

        @Override
        public void blockLogDensities(Points points, Points into) {
            Arrays.setAll(into.values(), i -> points.values()[i] - exp(points.values()[i]));
        }

        @Override
        public void draw(RandomStream random, Points into) {
            Arrays.setAll(into.values(), i -> log(-log(random.uniform())));
        }
    }

    /** A random walk that declares a density for every step, and tries only one step in five. */
    record Lazy() implements PointKernel {
        @Override
        public State step(State current, RandomStream random) {
            if (random.uniform() > 0.2) return current;
            State next = current.at(Arrays.stream(current.position())
                    .map(x -> x + random.normal())
                    .toArray());
            return log(random.uniform()) < next.logDensity() - current.logDensity() ? next : current;
        }

        @Override
        public Cost cost() {
            return new Cost(1, 0);
        }

        @Override
        public boolean isInvariant() {
            return true;
        }
    }
}
