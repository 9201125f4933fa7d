package org.em2c.bench.internal.store;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How the settings of an arm were chosen.
 *
 * @param seeds the seeds of the search, which are never scored
 * @param metric the metric that decided
 * @param candidates every point of the grid, the chosen one first
 * @param edges each setting, as {@code path=value}, whose chosen value is the least or greatest of its grid
 * @param evaluations what the whole search spent
 * @param seconds the time that its runs took, without scoring
 */
public record TuningRecord(
        List<Long> seeds,
        String metric,
        List<Candidate> candidates,
        List<String> edges,
        long evaluations,
        double seconds) {
    /**
     * One point of the grid.
     *
     * @param settings its values, as {@code path=value}
     * @param score its mean over the runs that have the metric, if any has
     * @param failures how many of its runs failed
     */
    public record Candidate(String settings, @Nullable Double score, int failures) {}

    public Candidate chosen() {
        return candidates.get(0);
    }

    public long runs() {
        return (long) candidates.size() * seeds.size();
    }

    public long failures() {
        return candidates.stream().mapToLong(Candidate::failures).sum();
    }
}
