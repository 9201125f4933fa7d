/** The engine's side of the Python package: the binary transport, and plugins whose code runs in Python. */
@NullMarked
package org.em2c.bench.internal.python;

import org.jspecify.annotations.NullMarked;
