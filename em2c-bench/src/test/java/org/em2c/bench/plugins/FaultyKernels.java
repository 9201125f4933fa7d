package org.em2c.bench.plugins;

import static org.em2c.core.toolkit.PortableMath.dot;
import static org.em2c.core.toolkit.PortableMath.exp;
import static org.em2c.core.toolkit.PortableMath.log;
import static org.em2c.core.toolkit.PortableMath.square;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.DoubleFunction;
import org.em2c.api.Adaptive;
import org.em2c.api.Cost;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.PointKernel;
import org.em2c.api.Points;
import org.em2c.api.Quantity;
import org.em2c.api.RandomStream;
import org.em2c.api.State;
import org.em2c.api.Stateful;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;

/** Kernels as a user would write them, each with a choice of one fault or none. */
final class FaultyKernels {
    private FaultyKernels() {}

    enum Fault {
        NONE,
        CENTRED_INTERVAL,
        SHRINKS_TO_THE_MIDDLE,
        STEPS_OUT_EQUALLY_FAR,
        TEN_MOMENTA,
        STEP_SHRINKS_WITH_GRADIENT,
        STOPS_AT_A_WALL,
        CLIPS_FORWARD_DRIFT,
        SINGLE_PRECISION,
        RETRIES_OUTSIDE,
        DIVIDES_DENSITIES,
        CAPS_THE_RATIO,
        NO_FLIP,
        KEEPS_A_DIVERGED_MOMENTUM,
        NEVER_STOPS_ADAPTING,
        UNDECLARED,
        TOO_FEW_WALKERS,
        WRONG_POWER,
        COPIES_A_WALKER
    }

    private static double[] plus(double[] x, double factor, double[] direction) {
        double[] sum = x.clone();
        for (int j = 0; j < sum.length; j++) sum[j] += factor * direction[j];
        return sum;
    }

    private static double[] normals(int count, RandomStream random) {
        double[] values = new double[count];
        random.normals(values);
        return values;
    }

    private interface Exact extends PointKernel {
        @Override
        default boolean isInvariant() {
            return true;
        }
    }

    /** Neal's slice sampling along one coordinate, with a width of its own. */
    record Slice(Fault fault) implements Exact {
        private static final int WIDTHS = 10;

        @Override
        public State step(State current, RandomStream random) {
            double[] axis = new double[current.position().length];
            axis[random.index(axis.length)] = 1;
            DoubleFunction<State> at = offset -> current.at(plus(current.position(), offset, axis));
            double level = current.logDensity() + log(random.uniform());
            double lower = fault == Fault.CENTRED_INTERVAL ? -0.5 : -random.uniform();
            double upper = lower + 1;
            int left = fault == Fault.STEPS_OUT_EQUALLY_FAR ? WIDTHS / 2 : random.index(WIDTHS + 1);
            for (int k = 0; k < left && at.apply(lower).logDensity() > level; k++) lower--;
            for (int k = left; k < WIDTHS && at.apply(upper).logDensity() > level; k++) upper++;
            for (int miss = 0; miss < 100; miss++) {
                double offset = lower + (upper - lower) * random.uniform();
                State tried = at.apply(offset);
                if (tried.logDensity() > level) return tried;
                if (offset < (fault == Fault.SHRINKS_TO_THE_MIDDLE ? (lower + upper) / 2 : 0)) lower = offset;
                else upper = offset;
            }
            return current;
        }

        @Override
        public Cost cost() {
            return new Cost(200, 0);
        }
    }

    /** Five leapfrog steps of a length of its own. */
    record Hmc(Fault fault) implements Exact {
        @Override
        public State step(State current, RandomStream random) {
            double[] first = normals(current.position().length, random);
            double[] slope = current.gradient();
            double length = fault == Fault.STEP_SHRINKS_WITH_GRADIENT && dot(slope, slope) > 2500 ? 0.1 : 0.2;
            double[] momentum = first;
            State end = current;
            for (int leap = 0; leap < 5; leap++) {
                double[] half = plus(momentum, length / 2, end.gradient());
                State next = end.at(plus(end.position(), length, half));
                if (fault == Fault.STOPS_AT_A_WALL && next.logDensity() == Double.NEGATIVE_INFINITY) break;
                end = next;
                momentum = plus(half, length / 2, end.gradient());
            }
            double logRatio = end.logDensity() - current.logDensity() - kinetic(momentum) + kinetic(first);
            return log(random.uniform()) < logRatio ? end : current;
        }

        private double kinetic(double[] momentum) {
            double[] counted = fault == Fault.TEN_MOMENTA ? Arrays.copyOf(momentum, 10) : momentum;
            return dot(counted, counted) / 2;
        }

        @Override
        public Cost cost() {
            return new Cost(5, 5);
        }
    }

    /** MALA, whose step is a variance. */
    record Mala(Fault fault, Double stepSize) implements Exact, Tunable {
        @Override
        public State step(State current, RandomStream random) {
            double[] x = current.position();
            double[] drift = current.gradient();
            for (int j = 0; fault == Fault.CLIPS_FORWARD_DRIFT && j < x.length; j++)
                drift[j] = Math.max(-20, Math.min(20, drift[j]));
            double[] noise = normals(x.length, random);
            State proposed = current.at(plus(plus(x, stepSize / 2, drift), Math.sqrt(stepSize), noise));
            double[] back = plus(plus(x, -1, proposed.position()), -stepSize / 2, proposed.gradient());
            double logRatio =
                    proposed.logDensity() - current.logDensity() + (dot(noise, noise) - dot(back, back) / stepSize) / 2;
            return log(random.uniform()) < logRatio ? proposed : current;
        }

        @Override
        public Cost cost() {
            return new Cost(1, 1);
        }

        @Override
        public Tunable withStepSize(double value) {
            return new Mala(fault, value);
        }

        @Override
        public double targetAcceptance(Traits target) {
            return 0.57;
        }
    }

    /** A random walk with a step of its own. */
    record Walk(Fault fault) implements Exact {
        @Override
        public State step(State current, RandomStream random) {
            double[] x = current.position();
            State proposed = current.at(plus(x, 0.5, normals(x.length, random)));
            if (fault == Fault.RETRIES_OUTSIDE && proposed.logDensity() == Double.NEGATIVE_INFINITY)
                proposed = current.at(plus(x, 0.5, normals(x.length, random)));
            double from = current.logDensity();
            double to = proposed.logDensity();
            double ratio =
                    switch (fault) {
                        case SINGLE_PRECISION -> exp((float) to - (float) from);
                        case DIVIDES_DENSITIES -> exp(to) / exp(from);
                        case CAPS_THE_RATIO -> Math.max(0.01, exp(to - from)) * (to > from - 10 ? 1 : 0);
                        default -> exp(to - from);
                    };
            return random.uniform() < ratio ? proposed : current;
        }

        @Override
        public Cost cost() {
            return new Cost(2, 0);
        }
    }

    /** One leapfrog step with a momentum that persists. */
    record Persistent(Fault fault) implements Exact, Stateful {
        @Override
        public State step(State current, RandomStream random) {
            double[] kept = current.auxiliary();
            for (int j = 0; j < kept.length; j++) kept[j] = 0.96 * kept[j] + 0.28 * random.normal();
            double[] half = plus(kept, 0.15, current.gradient());
            State end = current.at(plus(current.position(), 0.3, half));
            double[] last = plus(half, 0.15, end.gradient());
            boolean accepted = log(random.uniform())
                    < end.logDensity() - current.logDensity() + (dot(kept, kept) - dot(last, last)) / 2;
            for (int j = 0; j < kept.length; j++)
                kept[j] = accepted ? last[j] : fault == Fault.NO_FLIP ? kept[j] : -kept[j];
            if (fault == Fault.KEEPS_A_DIVERGED_MOMENTUM && end.logDensity() == Double.NEGATIVE_INFINITY)
                kept[0] = Double.NaN;
            return accepted ? end : current;
        }

        @Override
        public Cost cost() {
            return new Cost(1, 1);
        }
    }

    /** A walk that keeps a running mean and variance of x₁, and may scale its steps by them from the hundredth on. */
    record SelfTuning(Fault fault) implements Exact, Stateful {
        @Override
        public State step(State current, RandomStream random) {
            double[] kept = current.auxiliary();
            double[] x = current.position();
            kept[1] += 0.2 * (square(x[0] - kept[0]) - kept[1]);
            kept[0] += 0.2 * (x[0] - kept[0]);
            boolean adapts = ++kept[2] > 100 && fault == Fault.NEVER_STOPS_ADAPTING;
            State proposed = current.at(plus(
                    x, adapts ? 2.38 * Math.sqrt((kept[1] + 0.001) / x.length) : 1, normals(x.length, random)));
            return log(random.uniform()) < proposed.logDensity() - current.logDensity() ? proposed : current;
        }

        @Override
        public int auxiliarySize(Traits target) {
            return 3;
        }

        @Override
        public void drawAuxiliary(double[] into, RandomStream random) {
            Arrays.fill(into, 0);
        }

        @Override
        public Cost cost() {
            return new Cost(1, 0);
        }
    }

    /** The stretch move, one walker after another. */
    record Stretch(Fault fault) implements Kernel {
        @Override
        public double move(Particles particles, int steps, RandomStream random) {
            Points points = particles.points();
            double[] logDensity = particles.logDensity();
            int size = particles.size();
            for (int step = 0; size > 1 && step < steps; step++) {

                for (int i = 0; i < size; i++) {
                    int other = (i + 1 + random.index(size - 1)) % size;
                    double[] partner = points.point(other);
                    double stretch = square(1 + random.uniform()) / 2;
                    double[] y = plus(partner, stretch, plus(points.point(i), -1, partner));
                    double value = particles.at(Points.of(y)).logDensity()[0];
                    int power = fault == Fault.WRONG_POWER ? y.length : y.length - 1;
                    if (log(random.uniform()) < power * log(stretch) + value - logDensity[i]) {
                        points.setPoint(i, y);
                        logDensity[i] = value;
                    } else if (fault == Fault.COPIES_A_WALKER && random.uniform() < 0.05) {
                        points.setPoint(i, partner);
                        logDensity[i] = logDensity[other];
                    }
                }
            }
            particles.forget();
            particles.remember(Quantity.DENSITY, Points.wrap(1, logDensity));
            return Double.NaN;
        }

        @Override
        public int fewestWalkers(Traits target) {
            return fault == Fault.UNDECLARED ? 1 : fault == Fault.TOO_FEW_WALKERS ? 21 : 2 * target.dimension() + 2;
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

    /** A walk that learns its step from the spread of the first coordinate, or goes on changing it as it moves. */
    record Learning(Fault fault) implements Exact, Adaptive {
        @Override
        public State step(State current, RandomStream random) {
            double[] learned = current.context().learned();
            double[] x = current.position();
            double length = (learned.length == 0 ? 1 : learned[0]) / Math.sqrt(x.length);
            State proposed = current.at(plus(x, length, normals(x.length, random)));
            boolean accepted = log(random.uniform()) < proposed.logDensity() - current.logDensity();
            if (fault == Fault.NEVER_STOPS_ADAPTING && learned.length > 0) learned[0] *= accepted ? 1.007 : 0.997;
            return accepted ? proposed : current;
        }

        @Override
        public double[] adapt(double[] learned, Particles sample) {
            DoubleSummaryStatistics first =
                    Arrays.stream(sample.points().coordinate(0)).summaryStatistics();
            return first.getMax() > first.getMin() ? new double[] {(first.getMax() - first.getMin()) / 2} : learned;
        }

        @Override
        public Cost cost() {
            return new Cost(1, 0);
        }
    }
}
