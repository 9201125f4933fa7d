package org.em2c.core.toolkit;

import java.util.Arrays;
import org.em2c.api.DifferentiablePointTarget;
import org.em2c.api.ExactDraws;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;

/** A normal with unit variances, and the same correlation between any two coordinates. */
record Ellipse(int dimension, double correlation) implements DifferentiablePointTarget, ExactDraws {
    @Override
    public double logDensity(double[] x) {
        return PortableMath.dot(x, gradient(x)) / 2;
    }

    @Override
    public double[] gradient(double[] x) {
        double pull = correlation * Weights.sum(x) / (1 + (dimension - 1) * correlation);
        return Arrays.stream(x).map(value -> (pull - value) / (1 - correlation)).toArray();
    }

    @Override
    public void draw(RandomStream random, Points into) {
        for (int i = 0; i < into.size(); i++) {
            double shared = Math.sqrt(correlation) * random.normal();
            for (int j = 0; j < dimension; j++) into.set(i, j, shared + Math.sqrt(1 - correlation) * random.normal());
        }
    }
}
