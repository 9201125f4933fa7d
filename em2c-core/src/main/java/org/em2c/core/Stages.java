package org.em2c.core;

import org.em2c.api.Stage;
import org.em2c.core.internal.runtime.Workers;

/** Random streams outside a run, as for calling a kernel, a family or a metric from a test. */
public final class Stages {
    private Stages() {}

    /** Returns the stage of a seed. Its tasks run on the calling thread. */
    public static Stage of(long seed) {
        return Workers.serial(seed);
    }
}
