package org.em2c.core.internal.runtime;

import org.em2c.api.InvalidInputException;

/** Refuses, before any work, a size that cannot fit. */
public final class Memory {
    private Memory() {}

    /**
     * Throws {@link InvalidInputException} unless so many copies of a batch of points fit in arrays and in the heap.
     */
    public static void require(long points, long dimension, int copies, String what) {
        String size = points + " " + what + " in " + dimension + " dimensions";
        if (points * dimension > Integer.MAX_VALUE - 8) {
            throw new InvalidInputException(
                    size + " pass the limit of 2 billion numbers in one batch. Ask for fewer " + what);
        }
        long needed = (points * dimension * copies * Double.BYTES) >> 20;
        long heap = Runtime.getRuntime().maxMemory() >> 20;
        if (needed > heap) {
            throw new InvalidInputException(size + " need at least " + needed + " MB, and the heap holds " + heap
                    + " MB. Ask for fewer " + what + ", or raise -Xmx in JAVA_OPTS");
        }
    }
}
