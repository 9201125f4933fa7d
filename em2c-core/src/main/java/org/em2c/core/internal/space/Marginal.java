package org.em2c.core.internal.space;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;
import static org.em2c.core.internal.numerics.Elementary.sigmoid;
import static org.em2c.core.internal.numerics.Elementary.softplus;
import static org.em2c.core.internal.numerics.Elementary.square;

import org.em2c.api.RandomStream;
import org.em2c.api.SamplingException;

/** The distribution of one coordinate of a start, on the unbounded scale. */
interface Marginal {
    double draw(RandomStream random);

    double logDensity(double u);

    double slope(double u);

    record Normal(double mean, double sd, double logPeak) implements Marginal {
        Normal(double mean, double sd) {
            this(mean, sd, -log(sd) - LOG_2PI / 2);
        }

        @Override
        public double draw(RandomStream random) {
            return mean + sd * random.normal();
        }

        @Override
        public double logDensity(double u) {
            return logPeak - square((u - mean) / sd) / 2;
        }

        @Override
        public double slope(double u) {
            return (mean - u) / sd / sd;
        }
    }

    /**
     * The logit of the least of so many uniforms. One gives what is uniform between two bounds, and a falling count
     * what is uniform on a simplex or over increasing values.
     */
    record LeastUniform(int count) implements Marginal {
        @Override
        public double draw(RandomStream random) {
            double p = random.uniform();
            return count == 1 ? log(p / (1 - p)) : log(StrictMath.expm1(-log(p) / count));
        }

        @Override
        public double logDensity(double u) {
            return log(count) - softplus(-u) - count * softplus(u);
        }

        @Override
        public double slope(double u) {
            return 1 - (count + 1) * sigmoid(u);
        }
    }

    /**
     * A normal in the user's coordinate, cut off at the bounds. It has all its mass between z-scores {@code from} and
     * {@code to}.
     */
    record Truncated(Interval interval, Normal normal, double from, double to, double logMass) implements Marginal {
        static Truncated of(Interval interval, double mean, double sd) {
            double from = Math.max(-10, (interval.lower() - mean) / sd);
            double to = Math.min(10, (interval.upper() - mean) / sd);
            // Simpson's rule on our own exp, because a library's erf does not promise its bits.
            int steps = 2000;
            double sum = 0;
            for (int s = 0; s <= steps; s++)
                sum += (s == 0 || s == steps ? 1 : 2 + 2 * (s % 2)) * exp(-square(from + (to - from) * s / steps) / 2);
            return new Truncated(
                    interval, new Normal(mean, sd), from, to, log(sum * (to - from) / (3 * steps)) - LOG_2PI / 2);
        }

        @Override
        public double draw(RandomStream random) {
            double highest = square(clamp(0, from, to));
            while (true) {
                double z = from + (to - from) * random.uniform();
                double u = interval.toUnbounded(normal.mean + normal.sd * z);
                if (random.uniform() < exp((highest - z * z) / 2) && Double.isFinite(u)) return u;
                if (!Double.isFinite(u) && normal.mean + normal.sd * 10 == normal.mean)
                    throw new SamplingException("`start` lies on a bound and its sd is too small to leave it");
            }
        }

        @Override
        public double logDensity(double u) {
            return normal.logDensity(interval.confine(interval.toUser(u))) - logMass + interval.logJacobian(u);
        }

        @Override
        public double slope(double u) {
            return interval.pullBack(u, normal.slope(interval.confine(interval.toUser(u))));
        }
    }

    /** A normal wound round a circle. One whose sd is a period or more is uniform to eight digits, and is taken so. */
    record Wrapped(Circle circle, Normal normal) implements Marginal {
        /** Turns on each side that are summed: at the widest sd, all but 1e-10 of the mass. */
        private static final int TURNS = 6;

        static Wrapped uniform(Circle circle) {
            return new Wrapped(circle, new Normal(0, circle.range().width()));
        }

        private boolean isUniform() {
            return normal.sd >= circle.range().width();
        }

        @Override
        public double draw(RandomStream random) {
            double x = isUniform() ? circle.range().width() * random.uniform() : normal.draw(random);
            return circle.toUnbounded(circle.wrap(x));
        }

        @Override
        public double logDensity(double u) {
            return (isUniform() ? -log(circle.range().width()) : logSum(nearest(u))) + circle.logJacobian(u);
        }

        @Override
        public double slope(double u) {
            if (isUniform()) return circle.pullBack(u, 0);
            double nearest = nearest(u);
            double logSum = logSum(nearest);
            double slope = 0;
            for (int turn = -TURNS; turn <= TURNS; turn++) {
                double x = nearest + turn * circle.range().width();
                slope += exp(normal.logDensity(x) - logSum) * normal.slope(x);
            }
            return circle.pullBack(u, slope);
        }

        private double nearest(double u) {
            return normal.mean + circle.shortest(circle.toUser(u) - normal.mean);
        }

        private double logSum(double nearest) {
            double sum = Double.NEGATIVE_INFINITY;
            for (int turn = -TURNS; turn <= TURNS; turn++)
                sum = logAddExp(
                        sum, normal.logDensity(nearest + turn * circle.range().width()));
            return sum;
        }
    }
}
