package org.em2c.api;

/** A target with a gradient, written for one point at a time. */
public interface DifferentiablePointTarget extends PointTarget, Differentiable {
    /**
     * Returns the gradient of the log density at a point, which it may overwrite but must not keep. Where the density
     * is zero, any vector of the right length will do.
     */
    double[] gradient(double[] point);

    @Override
    default void gradient(Points points, Points into) {
        double[] point = new double[points.dimension()];
        for (int i = 0; i < points.size(); i++) {
            points.readPoint(i, point);
            into.setPoint(i, gradient(point));
        }
    }

    @Override
    default void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        logDensity(points, logDensity);
        gradient(points, gradient);
    }
}
