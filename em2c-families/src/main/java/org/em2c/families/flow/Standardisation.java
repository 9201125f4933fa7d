package org.em2c.families.flow;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.log;

import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.SamplingException;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.Moments;

/** The shift and scale that bring each coordinate into the splines' interval. */
record Standardisation(double[] centre, double[] scale) {
    /** The scale grows up to this many standard deviations, so that a small, distant mode lies inside the interval. */
    private static final double MOST_STRETCH = 4;

    private static final double REACH = 0.9 * Spline.BOUND;
    /** The change of centre or scale, as a share of the scale, that the splines are left to absorb. */
    private static final double DRIFT = 0.5;

    private static final int PROBES = 64;

    /**
     * Standardises a sample. Where all points agree, they say nothing of scale, and that of the previous proposal
     * stays.
     */
    static Standardisation around(Points sample, Proposal previous, Stage stage) {
        Moments moments = Moments.of(sample);
        double[] centre = moments.mean();
        double[] scale = moments.sd().clone();
        Moments before = null;
        for (int j = 0; j < scale.length; j++) {
            double farthest = 0;
            for (int i = 0; i < sample.size(); i++)
                farthest = Math.max(farthest, Math.abs(sample.get(i, j) - centre[j]));
            scale[j] = clamp(farthest / REACH, scale[j], MOST_STRETCH * scale[j]);
            double resolution = Math.max(1e-150, 16 * Math.ulp(centre[j]));
            if (scale[j] < resolution) {
                if (before == null) before = Moments.of(stage.draw(previous, PROBES));
                scale[j] = Math.max(resolution, before.sd()[j]);
            }
            if (!Double.isFinite(scale[j])) {
                throw new SamplingException(
                        "coordinate " + (j + 1)
                                + " of the particles is too spread out to fit a flow. Lower the kernel's step size, or rescale the target");
            }
        }
        return new Standardisation(centre, scale);
    }

    /**
     * Returns whether this standardisation can stand for the one made around a sample: it is close to it, and its
     * splines reach every point that the other's do. Weights stay useful only as long as their standardisation does.
     */
    boolean standsFor(Standardisation other, Points sample) {
        for (int j = 0; j < scale.length; j++) {
            if (Math.abs(other.centre[j] - centre[j]) + Math.abs(other.scale[j] - scale[j])
                    > DRIFT * Math.min(scale[j], other.scale[j])) return false;
            for (int i = 0; i < sample.size(); i++) {
                if (!reaches(j, sample.get(i, j)) && other.reaches(j, sample.get(i, j))) return false;
            }
        }
        return true;
    }

    private boolean reaches(int coordinate, double value) {
        return Math.abs(value - centre[coordinate]) < Spline.BOUND * scale[coordinate];
    }

    /** Writes the standardised coordinates of a point at one place of rows of coordinates. */
    void standardise(Points points, int index, double[][] into, int place) {
        for (int j = 0; j < scale.length; j++) into[j][place] = (points.get(index, j) - centre[j]) / scale[j];
    }

    double logVolume() {
        double total = 0;
        for (double value : scale) total += log(value);
        return total;
    }
}
