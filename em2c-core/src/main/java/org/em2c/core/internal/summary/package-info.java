/** What a weighted sample says of each coordinate and each mode. */
@NullMarked
package org.em2c.core.internal.summary;

import org.jspecify.annotations.NullMarked;
