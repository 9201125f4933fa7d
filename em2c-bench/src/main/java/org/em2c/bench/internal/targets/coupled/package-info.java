/** Benchmarks whose coordinates all depend on each other. */
@NullMarked
package org.em2c.bench.internal.targets.coupled;

import org.jspecify.annotations.NullMarked;
