/** Runs stored results again, and says whether they have changed and whether a change is statistically real. */
@NullMarked
package org.em2c.bench.internal.verify;

import org.jspecify.annotations.NullMarked;
