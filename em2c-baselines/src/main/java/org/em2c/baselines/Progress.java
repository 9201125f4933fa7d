package org.em2c.baselines;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.em2c.api.Points;
import org.em2c.api.Run;
import org.em2c.api.Sample;

/** Reports a run at evenly spaced marks. */
final class Progress {
    static final int MARKS = 32;

    private final Run run;
    private int reached;

    Progress(Run run) {
        this.run = run;
    }

    /** Reports if a further mark has been passed. The last mark is kept for {@link #finish}. */
    void reach(double share, Supplier<Map<String, Double>> diagnostics, Supplier<Points> draws) {
        int mark = (int) Math.min(MARKS - 1, share * MARKS + 1e-9);
        if (mark > reached) {
            reached = mark;
            run.report(MARKS - mark, new TreeMap<>(diagnostics.get()), draws);
        }
    }

    /** Returns the share of the budget that is spent, or of the expected cost where there is no budget. */
    double spentShare(long expected) {
        return (double) run.spent() / (double) run.plan().budget().orElse(expected);
    }

    /** Returns the units that a run must still spend to match its budget. */
    static double stillToMatch(Run run) {
        return 0.9 * (double) run.plan().budget().orElse(0) - (double) run.spent();
    }

    /** Returns a sample with more statistics. */
    static Sample withStatistics(Sample sample, Map<String, Double> statistics) {
        Sample more = sample;
        for (Map.Entry<String, Double> entry : statistics.entrySet())
            more = more.withStatistic(entry.getKey(), entry.getValue());
        return more;
    }

    void finish(Map<String, Double> diagnostics, Points draws) {
        run.report(0, new TreeMap<>(diagnostics), () -> draws);
    }
}
