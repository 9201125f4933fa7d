/** Studies: many runs from one file, of which only the missing ones are done. */
@NullMarked
package org.em2c.bench.internal.study;

import org.jspecify.annotations.NullMarked;
