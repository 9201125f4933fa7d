package org.em2c.bench;

import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.LogGamma;
import org.em2c.core.Model;

/** Normalised densities, written as users write them. */
final class Densities {
    static final double TURN = 2 * Math.PI;
    static final double NONE = Double.POSITIVE_INFINITY;

    private static final double[] EFFECTS = {28, 8, -3, 7, -1, 1, 18, 12};
    private static final double[] ERRORS = {15, 10, 16, 11, 9, 11, 10, 18};

    private Densities() {}

    static double normal(double x, double mean, double sd) {
        double z = (x - mean) / sd;
        return -z * z / 2 - Math.log(sd) - Math.log(TURN) / 2;
    }

    static double vonMises(double x, double mean, double kappa) {
        // The series of the Bessel function I₀.
        double sum = 1;
        double term = 1;
        for (int k = 1; term > 1e-17 * sum; k++) {
            term *= kappa * kappa / (4.0 * k * k);
            sum += term;
        }
        return kappa * Math.cos(x - mean) - Math.log(TURN * sum);
    }

    /** A Gamma density of the distance from a bound, above it if the sign is 1 and below it if −1. */
    static Model gamma(double shape, double rate, double bound, int sign) {
        double constant = shape * Math.log(rate) - LogGamma.value(shape);
        return Model.of(1, x -> constant + (shape - 1) * Math.log(sign * (x[0] - bound)) - rate * sign * (x[0] - bound))
                .withBounds(0, sign > 0 ? bound : -NONE, sign > 0 ? NONE : bound)
                .withNames("tau");
    }

    static Model beta(double a, double b, double lower, double upper) {
        double constant =
                LogGamma.value(a + b) - LogGamma.value(a) - LogGamma.value(b) - (a + b - 1) * Math.log(upper - lower);
        return Model.of(1, x -> constant + (a - 1) * Math.log(x[0] - lower) + (b - 1) * Math.log(upper - x[0]))
                .withBounds(0, lower, upper)
                .withNames("p");
    }

    static Model dirichlet(double... shapes) {
        double constant = LogGamma.value(IntStream.range(0, shapes.length)
                        .mapToDouble(k -> shapes[k])
                        .sum())
                - IntStream.range(0, shapes.length)
                        .mapToDouble(k -> LogGamma.value(shapes[k]))
                        .sum();
        Model model = Model.of(
                shapes.length,
                p -> constant
                        + IntStream.range(0, p.length)
                                .mapToDouble(k -> (shapes[k] - 1) * Math.log(p[k]))
                                .sum());
        return model.withSimplex(model.names().toArray(String[]::new));
    }

    static Model boxed(Model model, double lower, double upper) {
        for (int j = 0; j < model.dimension(); j++) model = model.withBounds(j, lower, upper);
        return model;
    }

    /** Independent standard normals in [−10, 10], with a given log density wherever they do not increase. */
    static Model increasing(int count, double otherwise) {
        double logOrders = LogGamma.value(count + 1.0);
        return boxed(
                Model.of(count, x -> {
                    double sum = logOrders;
                    for (int j = 0; j < count; j++) {
                        if (j > 0 && x[j] <= x[j - 1]) return otherwise;
                        sum += normal(x[j], 0, 1);
                    }
                    return sum;
                }),
                -10,
                10);
    }

    /** A von Mises angle, and then von Mises steps from each angle to the next. */
    static Model angles(int count, double first, double kappa) {
        double logPeak = vonMises(0, 0, kappa) - kappa;
        Model model = Model.of(
                count,
                x -> IntStream.range(0, count)
                        .mapToDouble(j -> logPeak + kappa * Math.cos(x[j] - (j == 0 ? first : x[j - 1])))
                        .sum());
        return boxed(model, 0, TURN).withPeriodic(model.names().toArray(String[]::new));
    }

    static Model smoothAngles(int count, double first, double kappa) {
        return angles(count, first, kappa).withGradient(x -> {
            double[] slopes = new double[count];
            for (int j = 0; j < count; j++) {
                double pull = kappa * Math.sin(x[j] - (j == 0 ? first : x[j - 1]));
                slopes[j] -= pull;
                if (j > 0) slopes[j - 1] += pull;
            }
            return slopes;
        });
    }

    /** Six normals with sd 0.1 in [−10, 10], whose log density is then spoilt. */
    static Model spoilt(DoubleUnaryOperator change) {
        return boxed(
                Model.of(
                        6,
                        x -> change.applyAsDouble(IntStream.range(0, 6)
                                .mapToDouble(j -> normal(x[j], 1, 0.1))
                                .sum())),
                -10,
                10);
    }

    /** Adds fresh noise that leaves the density unbiased. It repeats only on one thread. */
    static Model noisy(double sd) {
        Random random = new Random(1);
        return spoilt(value -> value + sd * random.nextGaussian() - sd * sd / 2);
    }

    /** Two observations of a normal, with flat priors. */
    static Model twoObservations() {
        return Model.of(2, x -> normal(1, x[0], x[1]) + normal(2, x[0], x[1]))
                .withBounds(1, 0, NONE)
                .withNames("mu", "sigma");
    }

    /** Rubin's eight schools, centred, with a given log prior of τ. */
    static Model schools(DoubleUnaryOperator logPrior) {
        return Model.of(
                        10,
                        x -> normal(x[0], 0, 10)
                                + logPrior.applyAsDouble(x[1])
                                + IntStream.range(0, 8)
                                        .mapToDouble(j ->
                                                normal(x[2 + j], x[0], x[1]) + normal(EFFECTS[j], x[2 + j], ERRORS[j]))
                                        .sum())
                .withBounds(1, 0, NONE)
                .withNames("mu", "tau", "t1", "t2", "t3", "t4", "t5", "t6", "t7", "t8");
    }
}
