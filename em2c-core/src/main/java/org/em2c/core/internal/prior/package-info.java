/** Priors that are written as statements, such as {@code tau ~ cauchy(0, 5)}. */
@NullMarked
package org.em2c.core.internal.prior;

import org.jspecify.annotations.NullMarked;
