/** Log Z and draws of targets that have no closed form, by quadrature and importance sampling. */
@NullMarked
package org.em2c.bench.internal.targets.reference;

import org.jspecify.annotations.NullMarked;
