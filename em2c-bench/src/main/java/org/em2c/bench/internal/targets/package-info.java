/** The built-in targets: those of the paper, and benchmarks whose answers are known. */
@NullMarked
package org.em2c.bench.internal.targets;

import org.jspecify.annotations.NullMarked;
