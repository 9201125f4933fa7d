package org.em2c.baselines;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.core.toolkit.Weights;
import org.em2c.kernels.NoUTurn;

/** One run of Markov chains, in groups that go side by side. */
final class ChainRun {
    private ChainRun() {}

    /** Runs the groups to their end, and returns their draws with the events that the kernel counted. */
    static Sample sample(Run run, List<ChainGroup> groups, int chains) {
        Progress progress = new Progress(run);
        for (int mark = 1; mark <= Progress.MARKS; mark++) {
            double share = (double) mark / Progress.MARKS;
            run.stage("groups", 0).forEach(groups.size(), g -> groups.get(g).runTo(share));
            progress.reach(share, () -> diagnostics(groups), () -> Recorder.draws(recorders(groups), run.draws()));
        }
        Sample sample = Recorder.sample(recorders(groups), run, chains);
        Map<String, Double> statistics = new TreeMap<>(diagnostics(groups));
        progress.finish(statistics, sample.draws());
        for (ChainGroup group : groups) {
            group.mover().warnIfStuck(run, group.acceptance());
            group.mover().takeCounts().forEach((event, count) -> statistics.merge(event, (double) count, Double::sum));
        }
        warnOfTrajectories(
                run, statistics, groups.stream().mapToLong(ChainGroup::steps).sum());
        return Progress.withStatistics(sample, statistics);
    }

    private static void warnOfTrajectories(Run run, Map<String, Double> events, long steps) {
        String ofAll = " of " + steps + " trajectories after warm-up ";
        Double divergences = events.get(NoUTurn.DIVERGENCES);
        Double depthHits = events.get(NoUTurn.DEPTH_HITS);
        if (divergences != null) {
            run.warn(
                    divergences.longValue() + ofAll
                            + "diverged or met zero density, so the draws may be biased. Raise `targetAcceptance`, or reparameterise the target.");
        }
        if (depthHits != null) {
            run.warn(
                    depthHits.longValue() + ofAll
                            + "were cut off at the greatest depth, so the chains move slowly. Try `metric: low-rank`, or raise `maxDepth`.");
        }
    }

    private static List<Recorder> recorders(List<ChainGroup> groups) {
        return groups.stream().map(ChainGroup::recorder).toList();
    }

    private static Map<String, Double> diagnostics(List<ChainGroup> groups) {
        return Map.of(
                "acceptance",
                        Weights.sum(groups.stream()
                                        .mapToDouble(ChainGroup::acceptance)
                                        .toArray())
                                / groups.size(),
                "stepSize",
                        Weights.sum(groups.stream()
                                        .mapToDouble(group -> group.mover().stepSize())
                                        .toArray())
                                / groups.size());
    }
}
