/** The signs, across the iterations of {@code auto}, that a run has not converged. */
@NullMarked
package org.em2c.core.internal.diagnostics;

import org.jspecify.annotations.NullMarked;
