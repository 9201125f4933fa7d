package org.em2c.bench.internal.python;

import java.util.Arrays;
import java.util.PrimitiveIterator;
import java.util.function.DoubleSupplier;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.bench.internal.targets.DiagonalNormal;
import org.em2c.core.internal.runtime.Workers;

/**
 * A map under which uniform points of the unit cube have some distribution, as nested samplers need. A point of the
 * cube stands in for the random numbers of one draw.
 */
record UnitCube(Proposal distribution) {
    private static final NormalDistribution STANDARD = NormalDistribution.of(0, 1);

    /** Draws that show whether a distribution takes one random number for each coordinate, or else give its spread. */
    private static final int TRIAL_DRAWS = 256;

    /** The share of a normal that lies more than one standard deviation below its mean. */
    private static final double ONE_SD = 0.16;

    /** Keeps a point off the cube's faces, whose image is infinite. */
    private static final double MARGIN = 0x1p-53;

    /** Returns the map of a distribution, or of a normal of its spread if its draws take other random numbers. */
    static UnitCube of(Proposal given) {
        Stage stage = Workers.serial(0);
        RandomStream random = stage.random(0);
        for (int trial = 0; trial < TRIAL_DRAWS; trial++) {
            Counted counted = new Counted(random::uniform);
            given.draw(counted, new Points(given.dimension(), 1));
            if (counted.taken != given.dimension() || counted.hasTakenInteger)
                return new UnitCube(normalLike(stage.draw(given, TRIAL_DRAWS)));
        }
        return new UnitCube(given);
    }

    private static Proposal normalLike(Points draws) {
        double[] mean = new double[draws.dimension()];
        double[] sd = new double[draws.dimension()];
        int outer = (int) (ONE_SD * draws.size());
        for (int j = 0; j < mean.length; j++) {
            double[] sorted = Arrays.stream(draws.coordinate(j)).sorted().toArray();
            mean[j] = (sorted[sorted.length - 1 - outer] + sorted[outer]) / 2;
            sd[j] = sorted[sorted.length - 1 - outer] - mean[j];
        }
        return new DiagonalNormal(mean, sd);
    }

    Points toPoints(Points cube) {
        Points points = new Points(cube.dimension(), cube.size());
        Points one = new Points(cube.dimension(), 1);
        for (int i = 0; i < cube.size(); i++) {
            PrimitiveIterator.OfDouble coordinates =
                    Arrays.stream(cube.point(i)).iterator();
            // A rare rejection, which no trial has met, takes more numbers than the cube has.
            distribution.draw(new Counted(() -> coordinates.hasNext() ? coordinates.nextDouble() : 0.5), one);
            points.setPoint(i, one.values());
        }
        return points;
    }

    /** Returns the log of the target over the distribution, whose mean over the cube is the target's constant. */
    Points logLikelihood(Points cube, Density target) {
        Points points = toPoints(cube);
        double[] ratio = new double[points.size()];
        double[] below = new double[points.size()];
        target.logDensity(points, ratio);
        distribution.logDensity(points, below);
        Arrays.setAll(ratio, i -> Double.isFinite(below[i]) ? ratio[i] - below[i] : Double.NEGATIVE_INFINITY);
        return Points.wrap(1, ratio);
    }

    /** A stream that makes each of its numbers from one uniform, and counts them. */
    private static final class Counted implements RandomStream {
        private final DoubleSupplier uniforms;
        private int taken;
        private boolean hasTakenInteger;

        Counted(DoubleSupplier uniforms) {
            this.uniforms = uniforms;
        }

        @Override
        public double uniform() {
            taken++;
            return Math.max(MARGIN, Math.min(1 - MARGIN, uniforms.getAsDouble()));
        }

        @Override
        public double normal() {
            return STANDARD.inverseCumulativeProbability(uniform());
        }

        @Override
        public int index(int bound) {
            hasTakenInteger = true;
            return (int) (uniform() * bound);
        }
    }
}
