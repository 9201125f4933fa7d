/** Independent groups of coordinates: the tests that find them, each group's density, and proposals over them. */
@NullMarked
package org.em2c.core.internal.groups;

import org.jspecify.annotations.NullMarked;
