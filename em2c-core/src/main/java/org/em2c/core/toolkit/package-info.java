/**
 * What the author of a kernel or a sampler needs, and all that the built-in ones use beyond the contracts.
 *
 * <p>For a kernel: {@link org.em2c.core.toolkit.Metropolis}, {@link org.em2c.core.toolkit.Leapfrog} and
 * {@link org.em2c.core.toolkit.PortableMath}. For a sampler: {@link org.em2c.core.toolkit.Mover}, which runs and adapts
 * any kernel within an allowance, {@link org.em2c.core.toolkit.KernelCost} and {@link org.em2c.core.toolkit.Sizing} to
 * plan a run, {@link org.em2c.core.toolkit.Weights} and {@link org.em2c.core.toolkit.Tempered}.
 */
@NullMarked
package org.em2c.core.toolkit;

import org.jspecify.annotations.NullMarked;
