package org.em2c.bench.internal.report;

import java.util.List;
import org.em2c.bench.internal.rank.Contest;
import org.em2c.bench.internal.store.Sketch;
import org.em2c.bench.internal.store.Sketches;

/**
 * How much of each contest a report holds, so that it stays under 10 MB whatever the size of the study.
 *
 * @param listed how many of a contest's samplers are in its table, the best first
 * @param detailed how many of them have their draws and diagnostics shown
 * @param numbers how many numbers each of those may spend on its draws and frames
 */
record Allowance(int listed, int detailed, int numbers) {
    static final int CONTESTS = 200;
    /** More curves than this cannot be told apart in one figure. */
    static final int CURVES = 12;
    /** A curve is the mean over this many seeds at most. */
    static final int SEEDS = 200;

    static final int FRAMES = 12;

    private static final int ALL_LISTED = 1000;
    private static final int ALL_DETAILED = 240;
    /** At 16/3 bytes each. */
    private static final int ALL_NUMBERS = 850_000;

    static Allowance of(List<Contest> contests) {
        int count = Math.max(1, contests.size());
        int detailed = Math.max(1, Math.min(24, ALL_DETAILED / count));
        // A contest's reference counts as one more sampler.
        int sketches = contests.stream()
                .mapToInt(contest -> 1 + Math.min(detailed, contest.standings().size()))
                .sum();
        return new Allowance(Math.min(100, ALL_LISTED / count), detailed, ALL_NUMBERS / Math.max(1, sketches));
    }

    /** Gives up points down to 300, and after that coordinates. */
    Sketch draws(Sketch sketch) {
        int own = numbers - Math.min(numbers / 2, 2 * FRAMES * framePoints());
        int points = Math.max(Math.min(300, own / 2), own / sketch.origin().length);
        int stored = sketch.offsets().length / Float.BYTES / sketch.origin().length;
        return Excerpts.sketch(sketch, points, own / Math.min(points, stored));
    }

    List<Sketches.Snapshot> frames(List<Sketches.Snapshot> frames) {
        return Excerpts.frames(frames, FRAMES, framePoints());
    }

    int tracePoints() {
        return Math.max(20, Math.min(300, numbers / 150));
    }

    private int framePoints() {
        return Math.min(400, numbers / (4 * FRAMES));
    }
}
