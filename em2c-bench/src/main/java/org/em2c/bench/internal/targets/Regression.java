package org.em2c.bench.internal.targets;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import org.em2c.api.Points;
import org.em2c.core.internal.numerics.FloatLanes;
import org.em2c.core.internal.numerics.Lanes;
import org.em2c.core.internal.numerics.Matrix;
import org.em2c.core.internal.numerics.Spares;
import org.jspecify.annotations.Nullable;

/**
 * The network f(x) = W₂ᵀ relu(W₁ᵀx/√inputs + 0.1 b₁)/√units on a set of cases, with normal noise and the prior N(0, I).
 * The parameters are W₁ row by row, b₁ and W₂, so the first two form one matrix, which multiplies (x/√inputs, 0.1).
 */
final class Regression {
    private static final double BIAS_SCALE = 0.1;

    private final int cases;
    private final int features;

    /** The features, padded with zeros to whole vectors, which a product takes faster. */
    private final int width;

    private final int units;
    private final double noise;
    private final double[] y;
    private final Matrix byFeature;
    private final Matrix byCase;
    private final Spares<Workspace> spares = new Spares<>();

    /** Takes cases whose last coordinate is y. */
    Regression(Points data, int units, double noise) {
        this.units = units;
        this.noise = noise;
        cases = data.size();
        features = data.dimension();
        width = FloatLanes.padded(features, Lanes.PARTS);
        y = data.coordinate(features - 1);
        byFeature = Matrix.of(new double[features * cases], 0, features, cases);
        byCase = Matrix.of(new double[width * cases], 0, cases, width);
        for (int j = 0; j < features; j++) {
            for (int i = 0; i < cases; i++) {
                double value = j == features - 1 ? BIAS_SCALE : data.get(i, j) / Math.sqrt(features - 1);
                byFeature.values()[j * cases + i] = value;
                byCase.values()[i * width + j] = value;
            }
        }
    }

    int parameters() {
        return (features + 1) * units;
    }

    /** Writes the log posterior without its constants, and its gradient unless that is null. */
    void logPosterior(Points points, double[] into, @Nullable Points gradient) {
        Workspace work = borrow();
        for (int i = 0; i < points.size(); i++) {
            double misfit = work.misfit(points, i);
            into[i] = -misfit - LANES.dot(work.theta, 0, work.theta, 0, work.theta.length) / 2;
            if (gradient != null) gradient.setPoint(i, work.gradient());
        }
        spares.giveBack(work);
    }

    /** Writes the mean negative log likelihood of a case. */
    void loss(Points points, double[] into) {
        Workspace work = borrow();
        for (int i = 0; i < points.size(); i++) into[i] = work.misfit(points, i) / cases + log(noise) + LOG_2PI / 2;
        spares.giveBack(work);
    }

    private Workspace borrow() {
        return spares.borrow(work -> true, Workspace::new);
    }

    private final class Workspace {
        private final double[] theta = new double[parameters()];
        private final double[] slope = new double[parameters()];
        private final double[] residual = new double[cases];
        private final Matrix first = Matrix.of(new double[units * features], 0, units, features);
        private final Matrix hidden = Matrix.of(new double[units * cases], 0, units, cases);
        private final Matrix sums = Matrix.of(new double[units * width], 0, units, width);

        /** Returns Σ(y − f(x))²/(2σ²) at one point. */
        double misfit(Points points, int index) {
            points.readPoint(index, theta);
            for (int unit = 0; unit < units; unit++) {
                for (int j = 0; j < features; j++) first.values()[unit * features + j] = theta[j * units + unit];
            }
            LANES.multiply(first, byFeature, hidden);
            LANES.sumRectified(theta, features * units, hidden, residual);
            subtractFrom(y, 1 / Math.sqrt(units), residual);
            return LANES.dot(residual, 0, residual, 0, cases) / (2 * noise * noise);
        }

        /**
         * Returns the gradient at the point of the last misfit. Let S be, for each unit, the sum of residual times
         * features over the cases where it is active. The first layer's gradient is W₂S, and since relu(z) = z there,
         * the second's is W₁·S.
         */
        double[] gradient() {
            double[] active = hidden.values();
            for (int unit = 0; unit < units; unit++)
                LANES.gate(residual, 0, active, unit * cases, active, unit * cases, cases);
            LANES.multiply(hidden, byCase, sums);
            double factor = 1 / (noise * noise * Math.sqrt(units));
            for (int unit = 0; unit < units; unit++) differentiate(unit, factor);
            return slope;
        }

        private void differentiate(int unit, double factor) {
            double outer = theta[features * units + unit];
            double total = 0;
            for (int j = 0; j < features; j++) {
                double sum = factor * sums.values()[unit * width + j];
                double inner = theta[j * units + unit];
                slope[j * units + unit] = outer * sum - inner;
                total += inner * sum;
            }
            slope[features * units + unit] = total - outer;
        }
    }

    private static void subtractFrom(double[] y, double factor, double[] values) {
        for (int i = 0; i < values.length; i++) values[i] = y[i] - factor * values[i];
    }
}
