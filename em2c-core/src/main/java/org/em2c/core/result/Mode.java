package org.em2c.core.result;

import java.util.Arrays;

/**
 * A part of the target that a valley of the learned proposal separates from the rest.
 *
 * @param mass its share of the weighted sample
 * @param median the median of each coordinate within it
 * @param q5 the 5% quantile of each
 * @param q95 the 95% quantile of each
 */
public record Mode(double mass, double[] median, double[] q5, double[] q95) {
    /** Returns every number, those of the arrays too. */
    @Override
    public String toString() {
        return "Mode[mass=" + mass + ", median=" + Arrays.toString(median) + ", q5=" + Arrays.toString(q5) + ", q95="
                + Arrays.toString(q95) + "]";
    }
}
