package org.em2c.bench.internal.store;

import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.toolkit.Weights;

/**
 * A few points of a sample at single precision, for figures.
 *
 * @param origin the first point, from which the others are measured so that a far sample keeps its shape
 * @param offsets 32-bit floats, coordinate by coordinate
 */
public record Sketch(double[] origin, byte[] offsets) {
    /** Keeps at most so many points, and so many of their first coordinates. */
    public static Sketch of(Points points, int mostPoints, int mostCoordinates) {
        int size = Math.min(points.size(), mostPoints);
        // Draws may come sorted or interleaved by chain, so an even stride could miss part of them.
        int[] chosen = Weights.shuffled(
                IntStream.range(0, points.size()).toArray(), Workers.serial(0).random(0));
        double[] origin = Arrays.copyOf(points.point(chosen[0]), Math.min(points.dimension(), mostCoordinates));
        ByteBuffer offsets = ByteBuffer.allocate(size * origin.length * Float.BYTES);
        for (int j = 0; j < origin.length; j++) {
            for (int i = 0; i < size; i++)
                offsets.putFloat(
                        (float) clamp(points.get(chosen[i], j) - origin[j], -Float.MAX_VALUE, Float.MAX_VALUE));
        }
        return new Sketch(origin, offsets.array());
    }

    public Points points() {
        ByteBuffer floats = ByteBuffer.wrap(offsets);
        double[] values = new double[offsets.length / Float.BYTES];
        Arrays.setAll(values, at -> origin[at / (values.length / origin.length)] + floats.getFloat(at * Float.BYTES));
        return Points.wrap(origin.length, values);
    }
}
