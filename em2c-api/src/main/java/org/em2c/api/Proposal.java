package org.em2c.api;

import java.util.Optional;

/** A normalised distribution μ that can be drawn from and evaluated. Evaluating it is not metered. */
public interface Proposal extends ExactDraws {
    /**
     * Writes the normalised log density of each point over whatever the array holds, and leaves the points unchanged.
     */
    void logDensity(Points points, double[] into);

    /**
     * Writes the gradient of the log density, which is needed only to temper from this proposal with a gradient kernel.
     * By default it is taken by central differences.
     */
    default void gradient(Points points, Points into) {
        Points moved = points.copy();
        double[] above = new double[points.size()];
        double[] below = new double[points.size()];
        for (int j = 0; j < points.dimension(); j++) {
            double[] x = points.coordinate(j);
            for (int i = 0; i < x.length; i++) moved.set(i, j, x[i] + spacing(x[i]));
            logDensity(moved, above);
            for (int i = 0; i < x.length; i++) moved.set(i, j, x[i] - spacing(x[i]));
            logDensity(moved, below);
            for (int i = 0; i < x.length; i++) {
                into.set(i, j, (above[i] - below[i]) / (2 * spacing(x[i])));
                moved.set(i, j, x[i]);
            }
        }
    }

    /**
     * Returns the numbers that make this proposal, or nothing if it cannot be saved. For a proposal that was learned
     * within bounds they are in the file that em2c saves, and not given here.
     */
    default Optional<Parameters> parameters() {
        return Optional.empty();
    }

    /** Returns the mean if this is a normal distribution, and otherwise nothing. */
    default Optional<double[]> normalMean() {
        return Optional.empty();
    }

    private static double spacing(double x) {
        return 1e-6 * Math.max(1, Math.abs(x));
    }

    /** A record of numbers, arrays, lists and further records, from which a proposal is made again bit for bit. */
    interface Parameters {
        /** Makes the proposal, or throws {@link IllegalArgumentException} if the numbers do not describe one. */
        Proposal restore();
    }
}
