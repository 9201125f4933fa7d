/** The built-in metrics: distances to a reference sample, errors against known answers, and diagnostics of chains. */
@NullMarked
package org.em2c.bench.internal.metrics;

import org.jspecify.annotations.NullMarked;
