package org.em2c.api;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;

/** What a metric scores against. Using it is free and untimed. */
public interface Truth {
    /** Returns the target itself, with all its abilities. */
    Target target();

    /** Returns exact draws or the user's reference sample, if there are any. All samplers of a seed get the same. */
    Optional<Points> reference();

    /** Returns threads, and streams that are the same for all samplers of a seed. */
    Stage stage();

    /** Returns the evaluations that the sample cost, where it is the result of a run. */
    default OptionalLong evaluations() {
        return OptionalLong.empty();
    }

    /**
     * Returns the target's log density at each point. It is negative infinity where there is no mass, and never NaN.
     */
    default double[] logDensities(Points points) {
        double[] values = new double[points.size()];
        target().logDensity(points.copy(), values);
        Arrays.setAll(values, i -> Double.isNaN(values[i]) ? Double.NEGATIVE_INFINITY : values[i]);
        return values;
    }

    /** Returns the log densities of the reference, which must be present. In a run they are worked out only once. */
    default double[] referenceLogDensities() {
        return logDensities(reference().orElseThrow());
    }
}
