package org.em2c.api;

import org.jspecify.annotations.Nullable;

/**
 * A kernel that can use a learned metric. It needs no code for that: the sampler hands it particles in coordinates
 * where the target is about standard normal, and adapts as it does for an {@link Adaptive} kernel.
 */
public interface Preconditioned extends Kernel {
    /**
     * Returns the kind of metric, or null to leave that to the sampler. Samplers then learn none for a kernel whose
     * step size is given, since that is in the target's own units.
     */
    default @Nullable Preconditioning metric() {
        return null;
    }
}
