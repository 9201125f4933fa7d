/** The paper's maps on densities, worked out without sampling on a grid in one dimension. */
@NullMarked
package org.em2c.bench.internal.theory;

import org.jspecify.annotations.NullMarked;
