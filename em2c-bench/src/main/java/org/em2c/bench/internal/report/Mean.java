package org.em2c.bench.internal.report;

import org.em2c.bench.internal.rank.Summary;
import org.jspecify.annotations.Nullable;

/**
 * A mean over seeds.
 *
 * @param halfWidth half the width of its 95% interval, or null where one seed cannot give it
 */
record Mean(double value, @Nullable Float halfWidth) {
    /** Returns null where there is nothing to average. */
    static @Nullable Mean of(Summary summary) {
        if (!Double.isFinite(summary.mean())) return null;
        float halfWidth = (float) summary.halfWidth();
        return new Mean(summary.mean(), Float.isFinite(halfWidth) ? halfWidth : null);
    }
}
