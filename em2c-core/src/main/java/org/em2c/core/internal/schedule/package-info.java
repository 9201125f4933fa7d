/** How {@code auto} shares its budget among groups of coordinates, iterations and steps. */
@NullMarked
package org.em2c.core.internal.schedule;

import org.jspecify.annotations.NullMarked;
