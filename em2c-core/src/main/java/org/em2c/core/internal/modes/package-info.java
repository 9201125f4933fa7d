/**
 * The search for modes that a proposal misses: BFGS from random restarts, and a Laplace approximation at each new mode.
 * {@link org.em2c.core.internal.modes.ModeSearch} is the entry.
 */
@NullMarked
package org.em2c.core.internal.modes;

import org.jspecify.annotations.NullMarked;
