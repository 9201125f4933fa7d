/** The Guice modules that put the application together. Neither the library nor a plugin sees them. */
@NullMarked
package org.em2c.bench.internal.wiring;

import org.jspecify.annotations.NullMarked;
