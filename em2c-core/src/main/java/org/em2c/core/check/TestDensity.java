package org.em2c.core.check;

import static org.em2c.core.internal.numerics.Elementary.pow;

import java.util.List;
import org.em2c.api.HeldOutData;
import org.em2c.api.Points;
import org.em2c.core.internal.numerics.Gaussian;
import org.em2c.core.internal.numerics.Mixture;
import org.em2c.core.internal.numerics.MixtureDensity;
import org.em2c.core.internal.numerics.MixtureProduct;

/** A normalised product of Gaussian mixtures, with every ability that a check may need. */
record TestDensity(String name, MixtureProduct product) implements MixtureDensity, HeldOutData {
    /**
     * Five coordinates off the origin, with standard deviations from 0.7 to 1.1 and correlations of 0.4 to the power of
     * their distance.
     */
    static TestDensity gaussian() {
        int d = 5;
        double[] covariance = new double[d * d];
        for (int a = 0; a < d; a++) {
            for (int b = 0; b < d; b++)
                covariance[a * d + b] = (0.7 + 0.1 * a) * (0.7 + 0.1 * b) * pow(0.4, Math.abs(a - b));
        }
        return normal("a correlated Gaussian", new double[] {1, -0.5, 0, 2, -1}, covariance);
    }

    static TestDensity normal(String name, double[] mean, double[] covariance) {
        return new TestDensity(
                name,
                new MixtureProduct(List.of(new Mixture(
                        new double[] {1}, List.of(Gaussian.of(mean, covariance).orElseThrow())))));
    }

    /** Two unequal, overlapping modes in the plane. No symmetry lets an error cancel. */
    static TestDensity skewed() {
        return new TestDensity("a skewed mixture", new MixtureProduct(List.of(lopsided(0.3, 1))));
    }

    /** Two planar blocks that differ, so that mixing them up shows. */
    static TestDensity blocks() {
        return new TestDensity("a product of blocks", new MixtureProduct(List.of(lopsided(0.6, -1), lopsided(0.2, 1))));
    }

    private static Mixture lopsided(double weight, double side) {
        return new Mixture(
                new double[] {weight, 1 - weight},
                List.of(
                        Gaussian.of(new double[] {-side, 0.5}, new double[] {0.3, 0.05 * side, 0.05 * side, 0.4})
                                .orElseThrow(),
                        Gaussian.of(new double[] {1.2 * side, -0.4}, new double[] {1.3, -0.5 * side, -0.5 * side, 0.9})
                                .orElseThrow()));
    }

    @Override
    public void testLoss(Points points, double[] into) {
        logDensity(points, into);
        for (int i = 0; i < points.size(); i++) into[i] = -into[i];
    }
}
