package org.em2c.core.toolkit;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;
import java.util.Optional;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Preconditioning;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.numerics.Elementary;
import org.em2c.core.internal.numerics.Matrix;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * A metric, as the change of variables x = centre + S (I + Σ (s_k − 1) u_k u_kᵀ) z under which a target is about
 * standard normal in z. S is diagonal and the u_k are orthonormal, so each map costs O(d × rank) a point.
 *
 * @param centre the point that z = 0 stands for
 * @param scales the diagonal of S
 * @param directions the u_k, one after the other
 * @param stretches the s_k
 */
public record Preconditioner(double[] centre, double[] scales, double[] directions, double[] stretches) {
    /** Smaller batches are multiplied point by point, since lanes across them would be mostly empty. */
    private static final int FEWEST_FOR_LANES = 8;

    /**
     * Learns a metric from particles, and from their gradients if they carry them. Where they say nothing, as in a
     * coordinate that never changes, the previous metric stands.
     *
     * @param chains 1 for a population. For the states of several chains in turn, their number
     */
    public static Preconditioner learn(Preconditioning kind, Particles sample, int chains, Preconditioner previous) {
        return PreconditionerFit.of(kind, sample, chains, previous);
    }

    /** Returns the metric that changes nothing. */
    public static Preconditioner unit(int dimension) {
        double[] ones = new double[dimension];
        Arrays.fill(ones, 1);
        return diagonal(new double[dimension], ones);
    }

    /** Returns the metric that only shifts and scales each coordinate. */
    public static Preconditioner diagonal(double[] centre, double[] scales) {
        return new Preconditioner(centre, scales, new double[0], new double[0]);
    }

    /** Returns z for each point x. */
    public Points whiten(Points points) {
        Points z = points.copy();
        double[] values = z.values();
        for (int j = 0, at = 0; j < centre.length; j++) {
            for (int end = at + z.size(); at < end; at++) values[at] = (values[at] - centre[j]) / scales[j];
        }
        return stretch(z, true);
    }

    /** Returns x for each point z. */
    public Points colour(Points white) {
        Points x = stretch(white.copy(), false);
        double[] values = x.values();
        if (x.size() == 1) {
            colourOne(values);
            return x;
        }
        for (int j = 0, at = 0; j < centre.length; j++) {
            for (int end = at + x.size(); at < end; at++) values[at] = centre[j] + scales[j] * values[at];
        }
        return x;
    }

    /** A single point is one flat loop, which the JIT vectorises. */
    private void colourOne(double[] values) {
        for (int j = 0; j < values.length; j++) values[j] = centre[j] + scales[j] * values[j];
    }

    /** Returns the normal distribution of x where z is standard normal. */
    public Proposal normal() {
        return new FittedNormal(this);
    }

    /** Turns gradients in x into gradients in z, in place. */
    Points whitenGradients(Points gradients) {
        return stretch(scale(gradients, false), false);
    }

    /** Turns gradients in z into gradients in x, in place. */
    Points colourGradients(Points gradients) {
        return scale(stretch(gradients, true), true);
    }

    /** Returns log |dx/dz|. */
    double logDeterminant() {
        double total = 0;
        for (double scale : scales) total += log(scale);
        for (double stretch : stretches) total += log(stretch);
        return total;
    }

    private Points scale(Points vectors, boolean inverse) {
        double[] values = vectors.values();
        if (vectors.size() == 1 && !inverse) {
            VectorOps.multiply(values, scales);
            return vectors;
        }
        for (int j = 0, at = 0; j < scales.length; j++) {
            double factor = inverse ? 1 / scales[j] : scales[j];
            for (int end = at + vectors.size(); at < end; at++) values[at] *= factor;
        }
        return vectors;
    }

    private Points stretch(Points vectors, boolean inverse) {
        int rank = stretches.length;
        int d = centre.length;
        int size = vectors.size();
        if (rank == 0) return vectors;
        if (size < FEWEST_FOR_LANES) {
            for (int i = 0; i < size; i++) {
                double[] vector = vectors.point(i);
                for (int k = 0; k < rank; k++) {
                    double along = excess(k, inverse) * LANES.dot(directions, k * d, vector, 0, d);
                    for (int j = 0; j < d; j++) vector[j] += along * directions[k * d + j];
                }
                vectors.setPoint(i, vector);
            }
            return vectors;
        }
        Matrix basis = Matrix.of(directions, 0, rank, d);
        double[] values = vectors.values();
        double[] along = new double[rank * size];
        LANES.multiply(basis, Matrix.of(values, 0, d, size), Matrix.of(along, 0, rank, size));
        for (int k = 0; k < rank; k++) {
            double factor = excess(k, inverse);
            for (int i = 0; i < size; i++) along[k * size + i] *= factor;
        }
        double[] change = new double[values.length];
        LANES.multiply(basis.transposed(), Matrix.of(along, 0, rank, size), Matrix.of(change, 0, d, size));
        for (int at = 0; at < values.length; at++) values[at] += change[at];
        return vectors;
    }

    private double excess(int k, boolean inverse) {
        return (inverse ? 1 / stretches[k] : stretches[k]) - 1;
    }

    private record FittedNormal(Preconditioner metric, double logPeak) implements Proposal {
        FittedNormal(Preconditioner metric) {
            this(metric, -metric.logDeterminant() - metric.centre.length * Elementary.LOG_2PI / 2);
        }

        @Override
        public int dimension() {
            return metric.centre.length;
        }

        @Override
        public void draw(RandomStream random, Points into) {
            random.normals(into.values());
            System.arraycopy(metric.colour(into).values(), 0, into.values(), 0, into.values().length);
        }

        @Override
        public void logDensity(Points points, double[] into) {
            Arrays.fill(into, logPeak);
            Metropolis.addSquaredNorms(metric.whiten(points), -0.5, into);
        }

        @Override
        public void gradient(Points points, Points into) {
            double[] rise = metric.colourGradients(metric.whiten(points)).values();
            Arrays.setAll(into.values(), at -> -rise[at]);
        }

        @Override
        public Optional<double[]> normalMean() {
            return Optional.of(metric.centre.clone());
        }
    }
}
