package org.em2c.kernels;

import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.core.toolkit.PortableMath;
import org.em2c.core.toolkit.Preconditioner;

/**
 * The widths that a reference about the origin needs in order to cover a sample. A metric describes one chain's
 * surroundings, so chains that have not met lie far outside it, where a kernel that proposes from it could not move.
 */
final class Cover {
    private Cover() {}

    /** Returns the root mean square of each coordinate, or 1 if that is more. */
    static double[] widths(Points sample) {
        double[] widths = new double[sample.dimension()];
        for (int j = 0; j < widths.length; j++) {
            double[] z = sample.coordinate(j);
            double width = Math.sqrt(PortableMath.dot(z, z) / z.length);
            widths[j] = width > 1 && Double.isFinite(width) ? width : 1;
        }
        return widths;
    }

    /** Returns the metric of the widths that a kernel has learned, which are 1 until it has. */
    static Preconditioner learned(Particles particles) {
        double[] widths = particles.context().learned();
        return widths.length == 0
                ? Preconditioner.unit(particles.points().dimension())
                : Preconditioner.diagonal(new double[widths.length], widths);
    }
}
