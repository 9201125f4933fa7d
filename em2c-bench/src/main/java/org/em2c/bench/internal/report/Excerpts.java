package org.em2c.bench.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.em2c.bench.internal.store.Sketch;
import org.em2c.bench.internal.store.Sketches;
import org.em2c.core.internal.text.Digits;

/** Shortens what is too long for a report. */
final class Excerpts {
    private Excerpts() {}

    /** Returns at most so many items, evenly spaced, the first and the last among them. */
    static <T> List<T> spread(List<T> items, int most) {
        if (items.size() <= most) return items;
        List<T> kept = new ArrayList<>();
        for (long k = 0; k < most; k++) kept.add(items.get((int) (k * (items.size() - 1) / (most - 1))));
        return kept;
    }

    static <T> List<T> first(List<T> items, int most) {
        return items.subList(0, Math.min(most, items.size()));
    }

    static String text(String text, int most) {
        if (text.length() <= most) return text;
        int end = Character.isLowSurrogate(text.charAt(most)) ? most - 1 : most;
        return text.substring(0, end) + " … (" + Digits.count(text.length() - end) + " more characters)";
    }

    /**
     * Returns at most so many points and coordinates. The points of a sketch are in random order, so the first will do.
     */
    static Sketch sketch(Sketch sketch, int mostPoints, int mostCoordinates) {
        int had = sketch.offsets().length / sketch.origin().length;
        int kept = Math.min(had, mostPoints * Float.BYTES);
        double[] origin = Arrays.copyOf(sketch.origin(), Math.min(sketch.origin().length, mostCoordinates));
        byte[] offsets = new byte[kept * origin.length];
        for (int j = 0; j < origin.length; j++) System.arraycopy(sketch.offsets(), j * had, offsets, j * kept, kept);
        return new Sketch(origin, offsets);
    }

    static List<Sketches.Snapshot> frames(List<Sketches.Snapshot> frames, int mostFrames, int mostPoints) {
        List<Sketches.Snapshot> kept = new ArrayList<>();
        for (Sketches.Snapshot frame : spread(frames, mostFrames)) {
            kept.add(new Sketches.Snapshot(
                    frame.iteration(), frame.evaluations(), sketch(frame.draws(), mostPoints, 2)));
        }
        return kept;
    }
}
