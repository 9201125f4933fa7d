package org.em2c.api;

import java.util.List;

/** A kernel that is made of others. Samplers adapt each part on its own, and give each its own {@link Context}. */
public interface Composite extends Kernel {
    /** Returns the parts. */
    List<Kernel> kernels();

    /** Returns this kernel with other parts in their places, which are ready to move. */
    Composite withKernels(List<Kernel> parts);
}
