/**
 * Evaluations of a target, off the meter, that find what makes a run untrustworthy whatever its sampler: a constant
 * that stands for zero density, noise, lost digits, and mass that does not fall off.
 */
@NullMarked
package org.em2c.core.internal.probe;

import org.jspecify.annotations.NullMarked;
