package org.em2c.bench.internal.targets.models;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.bench.internal.targets.DiagonalNormal;
import org.em2c.bench.internal.targets.GramSchmidt;
import org.em2c.bench.internal.targets.reference.Reference;
import org.em2c.core.internal.numerics.Matrix;
import org.jspecify.annotations.Nullable;

/**
 * The posterior of the intercept, the coefficients and log σ in y ~ N(Xb, σ² I). With R from the QR decomposition of
 * (X, y), the residual sum of squares is |R(b, −1)|², so an evaluation does not grow with the cases.
 */
final class LinearPosterior implements Posterior {
    /** The prior sd of log σ about the logarithm of the response's sd. */
    private static final double LOG_SIGMA_SD = 2;

    private final List<String> names;
    private final int cases;
    private final int coefficients;
    private final Matrix upper;
    private final DiagonalNormal prior;
    private final double priorScale;

    LinearPosterior(Design design, double[] y, double priorScale) {
        this.priorScale = priorScale;
        names = Stream.concat(design.coefficients().stream(), Stream.of("log_sigma"))
                .toList();
        cases = y.length;
        coefficients = names.size() - 1;
        double[][] columns = Arrays.copyOf(design.withIntercept(cases), coefficients + 1);
        columns[coefficients] = y.clone();
        upper = Matrix.of(GramSchmidt.orthonormalise(columns), 0, names.size(), names.size());
        long rank =
                IntStream.range(0, coefficients).filter(j -> diagonal(j) > 0).count();
        if (diagonal(coefficients) == 0 && rank < cases) {
            throw new InvalidInputException(
                    "data",
                    "the response is constant, or the inputs give it exactly, so there is no noise to model. Look at `response` and `columns`");
        }
        prior = prior(design, Spread.of(y), priorScale);
    }

    /** The intercept's prior is as wide as the others' priors make the mean response. */
    private static DiagonalNormal prior(Design design, Spread y, double priorScale) {
        int inputs = design.columns().length;
        double[] mean = new double[inputs + 2];
        double[] sd = new double[inputs + 2];
        double interceptVariance = square(priorScale) * (square(y.mean()) + square(y.scale()));
        for (int j = 1; j <= inputs; j++) {
            Spread x = Spread.of(design.columns()[j - 1]);
            sd[j] = priorScale * y.scale() / x.scale();
            interceptVariance += square(sd[j] * x.mean());
        }
        sd[0] = Math.sqrt(interceptVariance);
        mean[inputs + 1] = log(y.scale());
        sd[inputs + 1] = LOG_SIGMA_SD;
        return new DiagonalNormal(mean, sd);
    }

    private double diagonal(int j) {
        return upper.values()[j * names.size() + j];
    }

    @Override
    public int dimension() {
        return names.size();
    }

    @Override
    public List<String> names() {
        return names;
    }

    @Override
    public Proposal prior() {
        return prior;
    }

    @Override
    public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
        int size = points.size();
        if (size == 0) return;
        prior.evaluate(points, logDensity, gradient);
        Points extended = points.copy();
        for (int i = 0; i < size; i++) extended.set(i, coefficients, -1);
        Points residuals = new Points(dimension(), size);
        LANES.multiply(upper, view(extended), view(residuals));
        double[] squares = new double[size];
        for (int j = 0; j <= coefficients; j++) {
            for (int i = 0; i < size; i++) squares[i] += square(residuals.get(i, j));
        }
        Points slopes = extended;
        if (gradient != null) LANES.multiply(upper.transposed(), view(residuals), view(slopes));
        for (int i = 0; i < size; i++) {
            double logSigma = points.get(i, coefficients);
            double precision = exp(-2 * logSigma);
            logDensity[i] -= precision * squares[i] / 2 + cases * (logSigma + LOG_2PI / 2);
            if (gradient == null) continue;
            for (int j = 0; j < coefficients; j++)
                gradient.set(i, j, gradient.get(i, j) - precision * slopes.get(i, j));
            gradient.set(i, coefficients, gradient.get(i, coefficients) + precision * squares[i] - cases);
        }
    }

    @Override
    public Optional<Reference> computeReference() {
        return LinearReference.of(upper, cases, prior);
    }

    @Override
    public String fingerprint() {
        return Posterior.hash(upper.values(), new double[] {cases, priorScale});
    }

    private static Matrix view(Points points) {
        return Matrix.of(points.values(), 0, points.dimension(), points.size());
    }
}
