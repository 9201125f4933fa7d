/**
 * Mixtures of autoregressive Gaussians, which are the family {@code bent-mixture}: their density, their fit, and a
 * local move in their latent space. Batches are held as rows: {@code x[j][i]} is coordinate j of point i.
 */
@NullMarked
package org.em2c.core.internal.autoregressive;

import org.jspecify.annotations.NullMarked;
