/** What a verification gives back. */
@NullMarked
package org.em2c.bench.result;

import org.jspecify.annotations.NullMarked;
