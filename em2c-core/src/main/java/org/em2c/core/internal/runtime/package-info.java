/**
 * What a run takes from the machine: its threads and their random streams, the check that its batches fit in the heap,
 * and the charge for its evaluations.
 */
@NullMarked
package org.em2c.core.internal.runtime;

import org.jspecify.annotations.NullMarked;
