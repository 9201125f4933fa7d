/**
 * The library's front door: {@link org.em2c.core.Sampling} runs a sampler on a target, {@link org.em2c.core.Model}
 * makes a target from a lambda, and {@link org.em2c.core.Components} makes any plugin by its id.
 */
@NullMarked
package org.em2c.core;

import org.jspecify.annotations.NullMarked;
