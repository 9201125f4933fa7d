package org.em2c.bench.internal.targets.models;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.log1p;
import static org.em2c.core.internal.numerics.Elementary.square;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.bench.internal.targets.DiagonalNormal;
import org.em2c.bench.internal.targets.reference.GridDistribution;
import org.em2c.bench.internal.targets.reference.Reference;
import org.em2c.core.Stages;
import org.em2c.core.internal.numerics.Matrix;

/**
 * The reference of a linear regression. In units of their priors' sds and along the design's singular vectors, the
 * coefficients are independent normals given σ. Integrating them out leaves a density of log σ, which is tabulated.
 */
final class LinearReference implements Reference {
    /** The singular values take inputs³ operations a sweep, so beyond this many there is no reference. */
    private static final int MOST_COEFFICIENTS = 300;

    /** The search for log σ reaches this far from its prior mean, which is 20 of the prior's sds. */
    private static final double REACH = 40;

    /** Rounding may move the log density by this much, at most, for the reference to count as its own. */
    private static final double LARGEST_ROUNDING = 1e-3;

    private final Marginal marginal;
    private final GridDistribution logSigma;

    private LinearReference(Marginal marginal, GridDistribution logSigma) {
        this.marginal = marginal;
        this.logSigma = logSigma;
    }

    /** Takes R of the QR decomposition of (X, y), and the prior of the coefficients and log σ. */
    static Optional<Reference> of(Matrix upper, int cases, DiagonalNormal prior) {
        int count = upper.rows() - 1;
        if (count > MOST_COEFFICIENTS) return Optional.empty();
        double[][] design = new double[count][];
        Arrays.setAll(design, j -> column(upper, j, prior.sd(j)));
        double[] response = column(upper, count, 1);
        double centre = prior.mean(count);
        return SingularValues.of(design)
                .map(svd -> Marginal.of(svd, response, cases, prior))
                .flatMap(marginal -> GridDistribution.of(marginal::logDensity, centre - REACH, centre + REACH)
                        .map(grid -> new LinearReference(marginal, grid)))
                .filter(reference -> reference.rounding(upper) <= LARGEST_ROUNDING)
                .map(Reference.class::cast);
    }

    /** Returns about how far rounding moves the log density at a draw: the residuals' error in units of σ. */
    private double rounding(Matrix upper) {
        Points draw = new Points(upper.rows(), 1);
        draw(Stages.of(0).random(0), draw);
        int last = upper.rows() - 1;
        double terms = 0;
        for (int j = 0; j <= last; j++) {
            double[] column = column(upper, j, j == last ? 1 : draw.get(0, j));
            terms += Math.sqrt(LANES.dot(column, 0, column, 0, column.length));
        }
        return Math.ulp(terms) / exp(draw.get(0, last));
    }

    private static double[] column(Matrix upper, int j, double factor) {
        return IntStream.range(0, upper.rows())
                .mapToDouble(i -> factor * upper.values()[i * upper.columns() + j])
                .toArray();
    }

    @Override
    public double logZ() {
        return logSigma.logIntegral();
    }

    @Override
    public void draw(RandomStream random, Points into) {
        double[] values = marginal.svd.values();
        double[] point = new double[values.length + 1];
        for (int i = 0; i < into.size(); i++) {
            Arrays.fill(point, 0);
            point[values.length] = logSigma.draw(random);
            double noise = exp(2 * point[values.length]);
            for (int k = 0; k < values.length; k++) {
                double total = noise + square(values[k]);
                double along = values[k] * marginal.projections[k] / total + Math.sqrt(noise / total) * random.normal();
                for (int j = 0; j < values.length; j++)
                    point[j] += along * marginal.svd.right()[k][j];
            }
            for (int j = 0; j < values.length; j++) point[j] *= marginal.prior.sd(j);
            into.setPoint(i, point);
        }
    }

    /**
     * The density of log σ and the data, with the coefficients integrated out.
     *
     * @param projections the response along each left singular vector
     * @param unexplained the squared length of the rest of the response
     */
    private record Marginal(
            SingularValues svd, double[] projections, double unexplained, int cases, DiagonalNormal prior) {
        static Marginal of(SingularValues svd, double[] response, int cases, DiagonalNormal prior) {
            double[] rest = response.clone();
            double[] projections = new double[svd.values().length];
            for (int k = 0; k < projections.length; k++) {
                double[] direction = svd.left()[k];
                projections[k] = LANES.dot(direction, 0, rest, 0, rest.length);
                for (int i = 0; i < rest.length; i++) rest[i] -= projections[k] * direction[i];
            }
            // With as many independent inputs as cases, the rest is rounding alone.
            boolean saturated =
                    Arrays.stream(svd.values()).filter(value -> value > 0).count() >= cases;
            return new Marginal(
                    svd, projections, saturated ? 0 : LANES.dot(rest, 0, rest, 0, rest.length), cases, prior);
        }

        double logDensity(double logSigma) {
            int last = projections.length;
            double noise = exp(2 * logSigma);
            double deviance = unexplained / noise + cases * (2 * logSigma + LOG_2PI);
            for (int k = 0; k < last; k++) {
                double signal = square(svd.values()[k]);
                deviance += log1p(signal / noise) + square(projections[k]) / (noise + signal);
            }
            deviance += square((logSigma - prior.mean(last)) / prior.sd(last)) + LOG_2PI;
            return -deviance / 2 - log(prior.sd(last));
        }
    }
}
