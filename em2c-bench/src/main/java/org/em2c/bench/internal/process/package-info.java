/** The {@code process} target: a density that another program computes, in any language, over its stdin and stdout. */
@NullMarked
package org.em2c.bench.internal.process;

import org.jspecify.annotations.NullMarked;
