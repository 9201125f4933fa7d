package org.em2c.api;

/**
 * A kernel that learns numbers of its own, such as a covariance, and reads them from {@link Context#learned}. Chains
 * adapt in windows of their warm-up and then stop, and other samplers adapt between the moves of a population. So the
 * kernel need only be invariant for any fixed numbers, and for none.
 */
public interface Adaptive extends Kernel {
    /**
     * Returns the numbers to go on with. It must neither change its arguments nor evaluate the target.
     *
     * @param learned the numbers so far, which are none at the first call
     * @param sample the states of the last window, or the population. They may be few, and may repeat
     */
    double[] adapt(double[] learned, Particles sample);
}
