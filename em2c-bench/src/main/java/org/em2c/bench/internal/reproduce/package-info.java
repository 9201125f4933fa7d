/**
 * The experiments of <i>Entropic Mirror Monte Carlo</i> as study files, with the published figures and our pinned
 * results beside them.
 */
@NullMarked
package org.em2c.bench.internal.reproduce;

import org.jspecify.annotations.NullMarked;
