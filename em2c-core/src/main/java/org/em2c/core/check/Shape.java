package org.em2c.core.check;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.em2c.api.RandomStream;

/** A normalised density of about unit scale, with exact draws. {@link TestTarget} makes a target of it. */
interface Shape {
    int dimension();

    /** Returns the log density, and overwrites the gradient. */
    double evaluate(double[] x, double[] gradient);

    void draw(RandomStream random, double[] into);

    /**
     * A Gaussian off the origin, with standard deviations from 0.7 to 1.1.
     *
     * @param correlation that of neighbouring coordinates, and to the power of their distance that of any two
     * @param logPeak the log density at the mean
     */
    record Correlated(int dimension, double correlation, double logPeak) implements Shape {
        private static final double[] MEANS = {1, -0.5, 0, 2, -1};
        private static final double[] SDS = {0.7, 0.8, 0.9, 1, 1.1};

        Correlated(int dimension, double correlation) {
            this(
                    dimension,
                    correlation,
                    -(dimension * LOG_2PI + (dimension - 1) * log(1 - square(correlation))) / 2
                            - IntStream.range(0, dimension)
                                    .mapToDouble(j -> log(SDS[j % SDS.length]))
                                    .sum());
        }

        @Override
        public double evaluate(double[] x, double[] gradient) {
            double precision = 1 / (1 - square(correlation));
            double total = logPeak;
            double last = 0;
            double lastInverse = 0;
            for (int j = 0, k = 0; j < dimension; j++, k = k + 1 == SDS.length ? 0 : k + 1) {
                double inverse = 1 / SDS[k];
                double z = (x[j] - MEANS[k]) * inverse;
                double residual = z - correlation * last;
                double pull = j == 0 ? residual : residual * precision;
                total -= residual * pull / 2;
                gradient[j] = -pull * inverse;
                if (j > 0) gradient[j - 1] += correlation * pull * lastInverse;
                last = z;
                lastInverse = inverse;
            }
            return total;
        }

        @Override
        public void draw(RandomStream random, double[] into) {
            double z = 0;
            for (int j = 0; j < dimension; j++) {
                z = correlation * z + (j == 0 ? 1 : Math.sqrt(1 - square(correlation))) * random.normal();
                into[j] = MEANS[j % SDS.length] + SDS[j % SDS.length] * z;
            }
        }
    }

    /** One round component of {@link Modes}. */
    record Mode(double mass, double sd, double precision, double[] centre, double logPeak) {
        static Mode of(double mass, double sd, double... centre) {
            return new Mode(mass, sd, 1 / square(sd), centre, log(mass) - centre.length * (log(sd) + LOG_2PI / 2));
        }
    }

    /** A mixture of round Gaussians, whose masses sum to 1. */
    record Modes(Mode... modes) implements Shape {
        @Override
        public int dimension() {
            return modes[0].centre.length;
        }

        @Override
        public double evaluate(double[] x, double[] gradient) {
            double[] terms = new double[modes.length];
            double highest = Double.NEGATIVE_INFINITY;
            for (int k = 0; k < modes.length; k++) {
                double squares = 0;
                for (int j = 0; j < x.length; j++) squares += square(x[j] - modes[k].centre[j]);
                terms[k] = modes[k].logPeak - squares * modes[k].precision / 2;
                if (terms[k] > highest) highest = terms[k];
            }
            Arrays.fill(gradient, 0);
            double total = 0;
            for (int k = 0; k < modes.length; k++) {
                double share = terms[k] == highest ? 1 : exp(terms[k] - highest);
                total += share;
                for (int j = 0; j < x.length; j++)
                    gradient[j] += share * (modes[k].centre[j] - x[j]) * modes[k].precision;
            }
            for (int j = 0; j < x.length; j++) gradient[j] /= total;
            return highest + log(total);
        }

        @Override
        public void draw(RandomStream random, double[] into) {
            int k = 0;
            for (double left = random.uniform() - modes[0].mass;
                    left > 0 && k + 1 < modes.length;
                    left -= modes[k].mass) k++;
            for (int j = 0; j < into.length; j++) into[j] = modes[k].centre[j] + modes[k].sd * random.normal();
        }
    }

    /** The t distribution in the plane. */
    record Student(int degrees) implements Shape {
        @Override
        public int dimension() {
            return 2;
        }

        @Override
        public double evaluate(double[] x, double[] gradient) {
            double spread = degrees + square(x[0]) + square(x[1]);
            for (int j = 0; j < 2; j++) gradient[j] = -(degrees + 2) * x[j] / spread;
            return -LOG_2PI - (degrees + 2) / 2.0 * log(spread / degrees);
        }

        @Override
        public void draw(RandomStream random, double[] into) {
            double squares = 0;
            for (int k = 0; k < degrees; k++) squares += square(random.normal());
            for (int j = 0; j < 2; j++) into[j] = random.normal() * Math.sqrt(degrees / squares);
        }
    }

    /** A standard normal x₁, and normals with the variance exp(x₁), so that the curvature varies a hundredfold. */
    record Funnel(int dimension) implements Shape {
        @Override
        public double evaluate(double[] x, double[] gradient) {
            double precision = exp(-x[0]);
            double squares = 0;
            for (int j = 1; j < dimension; j++) {
                gradient[j] = -precision * x[j];
                squares += precision * square(x[j]);
            }
            gradient[0] = (squares - (dimension - 1)) / 2 - x[0];
            return -(dimension * LOG_2PI + square(x[0]) + squares + (dimension - 1) * x[0]) / 2;
        }

        @Override
        public void draw(RandomStream random, double[] into) {
            random.normals(into);
            for (int j = 1; j < dimension; j++) into[j] *= exp(into[0] / 2);
        }
    }

    /** Independent Gumbel coordinates. The gradient is bounded on one side, and grows exponentially on the other. */
    record Gumbel(int dimension) implements Shape {
        @Override
        public double evaluate(double[] x, double[] gradient) {
            double total = 0;
            for (int j = 0; j < dimension; j++) {
                double wall = exp(-x[j]);
                gradient[j] = wall - 1;
                total -= x[j] + wall;
            }
            return total;
        }

        @Override
        public void draw(RandomStream random, double[] into) {
            for (int j = 0; j < dimension; j++) into[j] = -log(-log(random.uniform()));
        }
    }

    /** An exponential and a half normal, which are highest at the edges of a quadrant and zero outside it. */
    record Quadrant() implements Shape {
        @Override
        public int dimension() {
            return 2;
        }

        @Override
        public double evaluate(double[] x, double[] gradient) {
            gradient[0] = -1;
            gradient[1] = -x[1];
            return x[0] < 0 || x[1] < 0 ? Double.NEGATIVE_INFINITY : log(2) - x[0] - (LOG_2PI + square(x[1])) / 2;
        }

        @Override
        public void draw(RandomStream random, double[] into) {
            into[0] = -log(random.uniform());
            into[1] = Math.abs(random.normal());
        }
    }

    /** Two islands on the line, with zero density between them: a ramp on (−0.8, −0.5), and an exponential from 0. */
    record Islands() implements Shape {
        private static final double RAMP_MASS = 0.3;
        private static final double RAMP_START = -0.8;
        private static final double RAMP_WIDTH = 0.3;

        @Override
        public int dimension() {
            return 1;
        }

        @Override
        public double evaluate(double[] x, double[] gradient) {
            double along = x[0] - RAMP_START;
            boolean onRamp = along > 0 && along < RAMP_WIDTH;
            gradient[0] = onRamp ? 1 / along : -1;
            if (onRamp) return log(2 * RAMP_MASS * along / square(RAMP_WIDTH));
            return x[0] < 0 ? Double.NEGATIVE_INFINITY : log(1 - RAMP_MASS) - x[0];
        }

        @Override
        public void draw(RandomStream random, double[] into) {
            into[0] = random.uniform() < RAMP_MASS
                    ? RAMP_START + RAMP_WIDTH * Math.sqrt(random.uniform())
                    : -log(random.uniform());
        }
    }
}
