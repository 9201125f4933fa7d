/** Linear changes of coordinates that make a target simpler, and the searches of its Hessian that find them. */
@NullMarked
package org.em2c.core.internal.frames;

import org.jspecify.annotations.NullMarked;
