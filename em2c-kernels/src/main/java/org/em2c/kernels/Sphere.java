package org.em2c.kernels;

import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.core.toolkit.Metropolis;

/** Vectors of a given length. */
final class Sphere {
    private Sphere() {}

    /** Returns vectors of one length, in uniform directions. */
    static Points draw(int dimension, int count, double length, RandomStream random) {
        Points vectors = new Points(dimension, count);
        random.normals(vectors.values());
        rescale(vectors, length);
        return vectors;
    }

    /** Gives vectors one length, and keeps their directions. */
    static void rescale(Points vectors, double length) {
        double[] factors = new double[vectors.size()];
        Metropolis.addSquaredNorms(vectors, 1, factors);
        for (int i = 0; i < factors.length; i++) factors[i] = factors[i] > 0 ? length / Math.sqrt(factors[i]) : 0;
        double[] values = vectors.values();
        for (int row = 0; row < values.length; row += factors.length) {
            for (int i = 0; i < factors.length; i++) values[row + i] *= factors[i];
        }
    }
}
