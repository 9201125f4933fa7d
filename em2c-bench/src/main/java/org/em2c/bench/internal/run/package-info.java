/** One run from its spec to its scored record, and the files that it leaves. */
@NullMarked
package org.em2c.bench.internal.run;

import org.jspecify.annotations.NullMarked;
