/** Which coordinates of a target depend on which: its sparse Hessian, and the order that keeps that sparse. */
@NullMarked
package org.em2c.core.internal.sparse;

import org.jspecify.annotations.NullMarked;
