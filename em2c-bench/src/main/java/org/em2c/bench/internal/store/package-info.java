/**
 * What em2c writes to disk, and the rules that keep it safe: whole files or none, damage noticed, and nothing of the
 * user's overwritten.
 */
@NullMarked
package org.em2c.bench.internal.store;

import org.jspecify.annotations.NullMarked;
