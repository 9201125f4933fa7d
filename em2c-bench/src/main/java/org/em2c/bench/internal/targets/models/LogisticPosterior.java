package org.em2c.bench.internal.targets.models;

import static org.em2c.core.internal.numerics.Elementary.sigmoid;
import static org.em2c.core.internal.numerics.Elementary.square;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.List;
import java.util.Optional;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.bench.internal.targets.DiagonalNormal;
import org.em2c.bench.internal.targets.reference.ImportanceReference;
import org.em2c.bench.internal.targets.reference.Reference;
import org.em2c.core.internal.numerics.LinearAlgebra;
import org.em2c.core.internal.numerics.Matrix;
import org.jspecify.annotations.Nullable;

/**
 * The posterior of a logistic regression. The inputs of a case whose outcome is 0 are negated, so that every case's
 * likelihood is the logistic function of its margin, the product of its inputs with the coefficients.
 */
final class LogisticPosterior implements Posterior {
    /** So many cases share one logarithm: each gives a factor of at most 2. With the points below, they fit a cache. */
    private static final int TILE_CASES = 512;

    private static final int TILE_POINTS = 20;

    /** Beyond these sizes the reference would take minutes, so there is none. */
    private static final long MOST_REFERENCE_ENTRIES = 2_000_000;

    private static final int MOST_REFERENCE_COEFFICIENTS = 200;

    private static final int MOST_NEWTON_STEPS = 100;

    /** Newton's method stops when it expects to gain less log density than this. */
    private static final double NEWTON_GAIN = 1e-6;

    private final List<String> names;
    private final int cases;
    private final double priorSd;
    private final DiagonalNormal prior;
    private final double[] byInput;
    private final double[] byCase;

    LogisticPosterior(Design design, int[] outcomes, double priorSd) {
        this.priorSd = priorSd;
        names = design.coefficients();
        cases = outcomes.length;
        prior = DiagonalNormal.round(names.size(), priorSd);
        double[][] columns = design.withIntercept(cases);
        byInput = new double[columns.length * cases];
        byCase = new double[byInput.length];
        for (int j = 0; j < columns.length; j++) {
            for (int i = 0; i < cases; i++) {
                byInput[j * cases + i] = outcomes[i] == 1 ? columns[j][i] : -columns[j][i];
                byCase[i * columns.length + j] = byInput[j * cases + i];
            }
        }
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
        prior.evaluate(points, logDensity, gradient);
        int d = dimension();
        int tile = Math.min(TILE_POINTS, points.size());
        double[] margins = new double[tile * Math.min(TILE_CASES, cases)];
        double[] scratch = new double[Math.min(TILE_CASES, cases)];
        double[] slopes = new double[tile * d];
        for (int first = 0; first < points.size(); first += tile) {
            int size = Math.min(tile, points.size() - first);
            Matrix coefficients = new Matrix(points.values(), first, size, d, 1, points.size());
            for (int from = 0; from < cases; from += TILE_CASES) {
                int count = Math.min(TILE_CASES, cases - from);
                Matrix byPoint = Matrix.of(margins, 0, size, count);
                LANES.multiply(coefficients, new Matrix(byInput, from, d, count, cases, 1), byPoint);
                for (int i = 0; i < size; i++)
                    logDensity[first + i] += LANES.logSigmoids(margins, i * count, count, scratch);
                if (gradient == null) continue;
                LANES.multiply(byPoint, Matrix.of(byCase, from * d, count, d), Matrix.of(slopes, 0, size, d));
                for (int i = 0; i < size; i++) {
                    for (int j = 0; j < d; j++)
                        gradient.set(first + i, j, gradient.get(first + i, j) + slopes[i * d + j]);
                }
            }
        }
    }

    /** Starts importance sampling from the Laplace approximation, which Newton's method finds. */
    @Override
    public Optional<Reference> computeReference() {
        int d = dimension();
        if (byCase.length > MOST_REFERENCE_ENTRIES || d > MOST_REFERENCE_COEFFICIENTS) return Optional.empty();
        Points mode = new Points(d, 1);
        for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
            Optional<LinearAlgebra.Root> root = LinearAlgebra.cholesky(precision(mode.values()), d);
            if (root.isEmpty()) break;
            Matrix inverse = Matrix.of(root.get().inverse(), 0, d, d);
            Matrix covariance = Matrix.of(new double[d * d], 0, d, d);
            LANES.multiply(inverse.transposed(), inverse, covariance);
            if (!ascend(mode, covariance)) return ImportanceReference.of(this, mode.values(), covariance.values());
        }
        return Optional.empty();
    }

    /** Takes a Newton step, halved until it gains, and returns whether there was anything to gain. */
    private boolean ascend(Points point, Matrix covariance) {
        int d = dimension();
        double[] before = new double[1];
        double[] after = new double[1];
        Points slope = new Points(d, 1);
        evaluate(point, before, slope);
        double[] step = new double[d];
        LANES.multiply(covariance, Matrix.of(slope.values(), 0, d, 1), Matrix.of(step, 0, d, 1));
        double[] from = point.values().clone();
        double gain = LANES.dot(step, 0, slope.values(), 0, d);
        for (double length = 1; length * gain > NEWTON_GAIN; length /= 2) {
            for (int j = 0; j < d; j++) point.set(0, j, from[j] + length * step[j]);
            evaluate(point, after, null);
            if (after[0] > before[0]) return true;
        }
        return false;
    }

    /** Returns the negative Hessian of the log density, row by row. */
    private double[] precision(double[] point) {
        int d = dimension();
        double[] weighted = new double[byCase.length];
        for (int n = 0; n < cases; n++) {
            double margin = LANES.dot(point, 0, byCase, n * d, d);
            double variance = sigmoid(margin) * sigmoid(-margin);
            for (int j = 0; j < d; j++) weighted[j * cases + n] = variance * byInput[j * cases + n];
        }
        double[] precision = new double[d * d];
        for (int a = 0; a < d; a++) {
            for (int b = 0; b <= a; b++) {
                precision[a * d + b] =
                        LANES.dot(weighted, a * cases, byInput, b * cases, cases) + (a == b ? 1 / square(priorSd) : 0);
                precision[b * d + a] = precision[a * d + b];
            }
        }
        return precision;
    }

    @Override
    public String fingerprint() {
        return Posterior.hash(byCase, new double[] {cases, priorSd});
    }
}
