package org.em2c.core.toolkit;

import java.util.List;
import org.em2c.api.Adaptive;
import org.em2c.api.Composite;
import org.jspecify.annotations.Nullable;

/**
 * All that a {@link Mover} has learned about a kernel, which can go into a checkpoint or on to another mover.
 *
 * @param stepSize the adapted step size, or NaN if there is none yet
 * @param metric the learned metric, or null if there is none yet
 * @param learned the numbers of an {@link Adaptive} kernel
 * @param stepCost the units that a step of one particle cost lately, or NaN before the first
 * @param parts the same for each part of a {@link Composite}
 */
public record Tuning(
        double stepSize, @Nullable Preconditioner metric, double[] learned, double stepCost, List<Tuning> parts) {}
