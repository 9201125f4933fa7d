/** Posteriors of statistical models, on a user's data or on data made from a seed. */
@NullMarked
package org.em2c.bench.internal.targets.models;

import org.jspecify.annotations.NullMarked;
