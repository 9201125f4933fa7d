package org.em2c.core.internal.prior;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.log1p;
import static org.em2c.core.internal.numerics.Elementary.sigmoid;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import org.apache.commons.numbers.gamma.LogGamma;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TDistribution;
import org.em2c.api.InvalidInputException;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.space.Interval;

/**
 * A distribution of one coordinate. Densities and draws are our own, since a library's do not promise their bits.
 * Constants come from Apache Commons, rounded so that a platform's last bit does not show.
 *
 * @param logDensity the normalised log density inside the support
 * @param slope its derivative
 */
record Distribution(
        Interval support,
        DoubleUnaryOperator logDensity,
        DoubleUnaryOperator slope,
        DoubleUnaryOperator cdf,
        ToDoubleFunction<RandomStream> draw) {
    private static final Interval LINE = new Interval(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    private static final Interval POSITIVE = new Interval(0, Double.POSITIVE_INFINITY);

    /** The least mass that bounds may leave. A draw is tried again until it falls inside them. */
    private static final double LEAST_MASS = 1e-4;

    private static final MathContext STABLE_DIGITS = new MathContext(11);

    /** Returns this distribution cut off at bounds within its support, and normalised again. */
    Distribution within(Interval bounds) {
        if (bounds.equals(support)) return this;
        double mass = stable((bounds.upper() < support.upper() ? cdf.applyAsDouble(bounds.upper()) : 1)
                - (bounds.lower() > support.lower() ? cdf.applyAsDouble(bounds.lower()) : 0));
        if (!(mass >= LEAST_MASS)) {
            throw new InvalidInputException("has less than 1e-4 of its mass between the bounds " + bounds.lower()
                    + " and " + bounds.upper() + ". Choose a distribution that lies within them, such as a uniform");
        }
        double logMass = log(mass);
        return new Distribution(bounds, x -> logDensity.applyAsDouble(x) - logMass, slope, cdf, random -> {
            while (true) {
                double x = draw.applyAsDouble(random);
                if (x >= bounds.lower() && x <= bounds.upper()) return x;
            }
        });
    }

    static Distribution uniform(double low, double high) {
        double logDensity = -log(high - low);
        return new Distribution(
                new Interval(low, high),
                x -> logDensity,
                x -> 0,
                x -> (x - low) / (high - low),
                random -> low + (high - low) * random.uniform());
    }

    static Distribution normal(double mean, double sd) {
        return new Distribution(
                        LINE,
                        z -> -(z * z + LOG_2PI) / 2,
                        z -> -z,
                        z -> NormalDistribution.of(0, 1).cumulativeProbability(z),
                        RandomStream::normal)
                .affine(mean, sd);
    }

    static Distribution student(double degrees, double location, double scale) {
        double logPeak = logGamma((degrees + 1) / 2) - logGamma(degrees / 2) - log(degrees * Math.PI) / 2;
        return new Distribution(
                        LINE,
                        z -> logPeak - (degrees + 1) / 2 * log1p(z * z / degrees),
                        z -> -(degrees + 1) * z / (degrees + z * z),
                        z -> TDistribution.of(degrees).cumulativeProbability(z),
                        random -> random.normal() * exp((log(degrees / 2) - logGammaDraw(degrees / 2, random)) / 2))
                .affine(location, scale);
    }

    static Distribution laplace(double location, double scale) {
        return new Distribution(
                        LINE,
                        z -> -Math.abs(z) - log(2),
                        z -> -Math.signum(z),
                        z -> z < 0 ? exp(z) / 2 : 1 - exp(-z) / 2,
                        random -> (random.uniform() < 0.5 ? 1 : -1) * log(random.uniform()))
                .affine(location, scale);
    }

    static Distribution gamma(double shape, double rate) {
        double constant = shape * log(rate) - logGamma(shape);
        return new Distribution(
                POSITIVE,
                x -> constant + (shape - 1) * log(x) - rate * x,
                x -> (shape - 1) / x - rate,
                x -> GammaDistribution.of(shape, 1 / rate).cumulativeProbability(x),
                random -> exp(logGammaDraw(shape, random)) / rate);
    }

    static Distribution inverseGamma(double shape, double scale) {
        double constant = shape * log(scale) - logGamma(shape);
        return new Distribution(
                POSITIVE,
                x -> constant - (shape + 1) * log(x) - scale / x,
                x -> (scale / x - shape - 1) / x,
                x -> GammaDistribution.of(shape, 1).survivalProbability(scale / x),
                random -> scale * exp(-logGammaDraw(shape, random)));
    }

    static Distribution beta(double a, double b) {
        double constant = logGamma(a + b) - logGamma(a) - logGamma(b);
        return new Distribution(
                new Interval(0, 1),
                x -> constant + (a - 1) * log(x) + (b - 1) * log1p(-x),
                x -> (a - 1) / x - (b - 1) / (1 - x),
                x -> BetaDistribution.of(a, b).cumulativeProbability(x),
                random -> sigmoid(logGammaDraw(a, random) - logGammaDraw(b, random)));
    }

    /** Returns the distribution of e^x, whose support the caller gives so that it is not rounded. */
    Distribution exponentiated(Interval image) {
        return new Distribution(
                image,
                x -> logDensity.applyAsDouble(log(x)) - log(x),
                x -> (slope.applyAsDouble(log(x)) - 1) / x,
                x -> cdf.applyAsDouble(log(x)),
                random -> exp(draw.applyAsDouble(random)));
    }

    static Distribution logNormal(double mean, double sd) {
        return normal(mean, sd).exponentiated(POSITIVE);
    }

    static Distribution logUniform(double low, double high) {
        return uniform(log(low), log(high)).exponentiated(new Interval(low, high));
    }

    private Distribution affine(double location, double scale) {
        double logScale = log(scale);
        return new Distribution(
                LINE,
                x -> logDensity.applyAsDouble((x - location) / scale) - logScale,
                x -> slope.applyAsDouble((x - location) / scale) / scale,
                x -> cdf.applyAsDouble((x - location) / scale),
                random -> location + scale * draw.applyAsDouble(random));
    }

    /**
     * Returns the logarithm of a Gamma draw, by Marsaglia and Tsang's "A simple method for generating gamma variables".
     */
    static double logGammaDraw(double shape, RandomStream random) {
        if (shape < 1) return logGammaDraw(shape + 1, random) + log(random.uniform()) / shape;
        double d = shape - 1.0 / 3;
        while (true) {
            double z = random.normal();
            double root = 1 + z / Math.sqrt(9 * d);
            double v = root * square(root);
            if (v > 0 && log(random.uniform()) < z * z / 2 + d - d * v + d * log(v)) return log(d * v);
        }
    }

    static double logGamma(double x) {
        return stable(LogGamma.value(x));
    }

    private static double stable(double value) {
        return Double.isFinite(value)
                ? new BigDecimal(value).round(STABLE_DIGITS).doubleValue()
                : value;
    }
}
