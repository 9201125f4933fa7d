/**
 * The change of variables between a target's own coordinates and the unbounded scale that samplers work on, and the
 * starts and proposals that pass through it.
 */
@NullMarked
package org.em2c.core.internal.space;

import org.jspecify.annotations.NullMarked;
