package org.em2c.bench.internal.targets.reference;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.log1p;
import static org.em2c.core.internal.numerics.Elementary.square;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;
import java.util.Optional;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Target;
import org.em2c.core.internal.numerics.LinearAlgebra;
import org.em2c.core.internal.numerics.Matrix;
import org.em2c.core.toolkit.Weights;

/** A multivariate Student's t distribution that adapts to a density with one mode. */
final class StudentProposal {
    /** Weights are tempered to keep this share of the draws effective. More adapts slowly, and less noisily. */
    private static final double EFFECTIVE_SHARE = 0.3;

    private final double[] centre;
    private final Matrix root;
    private final int dimension;

    /** The degrees of freedom, which are even. Fewer guard against heavier tails, and waste more draws. */
    private final int freedom;

    private final double logPeak;

    private StudentProposal(double[] centre, double[] root) {
        this.centre = centre;
        dimension = centre.length;
        this.root = Matrix.of(root, 0, dimension, dimension);
        freedom = 2 * dimension + 6;
        double total = logGammaOfHalf(freedom + dimension) - logGammaOfHalf(freedom);
        for (int j = 0; j < dimension; j++) total -= log(root[j * dimension + j]);
        logPeak = total - dimension * log(freedom * Math.PI) / 2;
    }

    /** Takes a centre and a scale matrix, row by row. Returns nothing unless that is positive definite. */
    static Optional<StudentProposal> of(double[] centre, double[] scale) {
        return LinearAlgebra.cholesky(scale, centre.length).map(root -> new StudentProposal(centre, root.lower()));
    }

    /**
     * Draws with their importance weights.
     *
     * @param standard the points before they were scaled and moved to the centre
     */
    record Batch(Points points, Points standard, double[] logWeights) {}

    Batch draw(Target target, int size, RandomStream random) {
        Points standard = new Points(dimension, size);
        double[] z = new double[dimension];
        double[] logProposal = new double[size];
        for (int i = 0; i < size; i++) {
            random.normals(z);
            double chiSquare = 0;
            for (int k = 0; k < freedom; k++) chiSquare += square(random.normal());
            logProposal[i] = logPeak - (freedom + dimension) * log1p(LANES.dot(z, 0, z, 0, dimension) / chiSquare) / 2;
            double stretch = Math.sqrt(freedom / chiSquare);
            for (int j = 0; j < dimension; j++) standard.set(i, j, stretch * z[j]);
        }
        Points points = transformed(standard);
        double[] logWeights = new double[size];
        target.logDensity(points.copy(), logWeights);
        for (int i = 0; i < size; i++) logWeights[i] -= logProposal[i];
        return new Batch(points, standard, logWeights);
    }

    /**
     * Returns the proposal with the weighted mean and covariance of a batch. The unweighted moments, whose true values
     * are known, serve as control variates, so the noise vanishes as the weights become equal.
     */
    StudentProposal adapted(Batch batch) {
        int size = batch.points().size();
        double[] logs = batch.logWeights();
        double[] excess = Weights.normalised(logs, Weights.largestExponent(logs, 1, EFFECTIVE_SHARE));
        Arrays.setAll(excess, i -> excess[i] - 1.0 / size);
        double[] z = batch.standard().values();
        double[] mean = new double[dimension];
        Arrays.setAll(mean, j -> LANES.dot(excess, 0, z, j * size, size));
        double[] covariance = new double[dimension * dimension];
        double[] weighted = new double[size];
        for (int a = 0; a < dimension; a++) {
            for (int i = 0; i < size; i++) weighted[i] = excess[i] * z[a * size + i];
            for (int b = 0; b <= a; b++) {
                double own = a == b ? freedom / (freedom - 2.0) : 0;
                covariance[a * dimension + b] = own + LANES.dot(weighted, 0, z, b * size, size) - mean[a] * mean[b];
                covariance[b * dimension + a] = covariance[a * dimension + b];
            }
        }
        double[] product = root.values().clone();
        LinearAlgebra.cholesky(covariance, dimension)
                .ifPresent(change -> LANES.multiply(
                        root,
                        Matrix.of(change.lower(), 0, dimension, dimension),
                        Matrix.of(product, 0, dimension, dimension)));
        return new StudentProposal(transformed(Points.of(mean)).values(), product);
    }

    private Points transformed(Points standard) {
        int size = standard.size();
        Points points = new Points(dimension, size);
        LANES.multiply(
                root, Matrix.of(standard.values(), 0, dimension, size), Matrix.of(points.values(), 0, dimension, size));
        for (int j = 0; j < dimension; j++) {
            for (int i = 0; i < size; i++) points.set(i, j, points.get(i, j) + centre[j]);
        }
        return points;
    }

    /** Returns log Γ(n/2). */
    private static double logGammaOfHalf(int n) {
        double total = n % 2 == 0 ? 0 : log(Math.PI) / 2;
        for (int k = n - 2; k > 0; k -= 2) total += log(k / 2.0);
        return total;
    }
}
