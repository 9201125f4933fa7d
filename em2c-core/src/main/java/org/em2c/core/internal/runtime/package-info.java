/**
 * What a run takes from the machine: its threads and their random streams, and the check that its batches fit in the
 * heap.
 */
@NullMarked
package org.em2c.core.internal.runtime;

import org.jspecify.annotations.NullMarked;
