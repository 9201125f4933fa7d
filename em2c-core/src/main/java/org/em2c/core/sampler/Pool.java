package org.em2c.core.sampler;

import org.em2c.api.Population;
import org.em2c.api.Stage;
import org.jspecify.annotations.Nullable;

/**
 * The particles that an iteration chooses from.
 *
 * @param x draws of a known density. Draws that an explorer makes from a known density join them
 * @param y copies of draws that a kernel has moved, whose own density is unknown; or null if there are none
 */
record Pool(Draws x, @Nullable Draws y) {
    /** Returns X followed by Y. */
    Population particles() {
        return y == null ? x.particles() : x.particles().plus(y.particles());
    }

    boolean hasMass() {
        return x.hasMass() || (y != null && y.hasMass());
    }

    Pool withFurtherDraws(int count, Stage stage) {
        return count > 0 ? new Pool(x.plus(count, stage), y) : this;
    }
}
