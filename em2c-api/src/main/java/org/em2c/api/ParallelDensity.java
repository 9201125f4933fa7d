package org.em2c.api;

import org.jspecify.annotations.Nullable;

/** A density that spreads each batch over a stage's threads, in the chunks that a population of that size has. */
record ParallelDensity(Density target, Stage stage) implements Density {
    @Override
    public Traits traits() {
        return target.traits();
    }

    @Override
    public void logDensity(Points points, double[] into) {
        spread(points, into, null);
    }

    @Override
    public void gradient(Points points, Points into) {
        spread(points, null, into);
    }

    @Override
    public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        spread(points, logDensity, gradient);
    }

    @Override
    public void blockLogDensities(Points points, Points into) {
        target.blockLogDensities(points, into);
    }

    private void spread(Points points, double @Nullable [] logDensity, @Nullable Points gradient) {
        int[] edges = Population.edges(points.size(), points.dimension());
        stage.forEach(edges.length - 1, c -> {
            Points part = points.slice(edges[c], edges[c + 1] - edges[c]);
            double[] values = new double[part.size()];
            if (gradient == null) {
                target.logDensity(part, values);
            } else {
                Points slopes = new Points(part.dimension(), part.size());
                if (logDensity == null) target.gradient(part, slopes);
                else target.logDensityAndGradient(part, values, slopes);
                for (int i = 0; i < part.size(); i++) gradient.setPoint(edges[c] + i, slopes.point(i));
            }
            if (logDensity != null) System.arraycopy(values, 0, logDensity, edges[c], values.length);
        });
    }
}
