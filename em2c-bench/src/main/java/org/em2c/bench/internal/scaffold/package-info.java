/** Writes the first files of a new plugin, from templates that are working plugins themselves. */
@NullMarked
package org.em2c.bench.internal.scaffold;

import org.jspecify.annotations.NullMarked;
