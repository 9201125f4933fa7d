package org.em2c.baselines;

import static org.em2c.core.toolkit.PortableMath.clamp;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Particles;
import org.em2c.api.Population;
import org.em2c.api.Preconditioning;
import org.em2c.api.Proposal;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.core.toolkit.KernelCost;
import org.em2c.core.toolkit.Preconditioner;
import org.em2c.core.toolkit.Tempered;
import org.em2c.core.toolkit.Weights;

/** One run of {@link Pt}: its tuning in rounds, and then its draws. */
final class PtRun {
    /** The scans of the first round of tuning. Each later one has half as many as all before it. */
    private static final int FIRST_ROUND = 8;

    /** The share of the budget up to which ladders and metrics change. From there to one half, only step sizes do. */
    private static final double ROUNDS = 0.4;

    /** The batches for the error of log Z: groups of chains, each in periods of time. */
    private static final int MOST_GROUPS = 8;

    private static final int PERIODS = 4;

    /** The most by which slow mixing lengthens a move, and the scans for each rung that must still be affordable. */
    private static final int MOST_LENGTHENING = 8;

    private static final int SCANS_PER_RUNG = 40;

    /** Where the moves do nothing, each round trip brings one new draw, and so many are needed. */
    private static final int FEWEST_UNMOVED_TRIPS = 400;

    private final Run run;
    private final KernelCost cost;
    private final int chains;
    private final long budget;
    private final Progress progress;

    /** The ladder from the fixed reference, and then any from the learned one. */
    private final List<Ladder> ladders;

    private Preconditioner fitted;
    private long scans;

    PtRun(Run run, KernelCost cost, int chains, int ladderCount, int rungs, long budget) {
        this.run = run;
        this.cost = cost;
        this.chains = chains;
        this.budget = budget;
        progress = new Progress(run);
        fitted = Preconditioner.unit(run.plan().traits().dimension());
        Tempered target = Tempered.of(run);
        Population starts = Starts.live(run, target, target.reference(), chains * (rungs - 1), cost);
        ladders = IntStream.range(0, ladderCount)
                .mapToObj(l -> new Ladder(run, cost, starts, chains, run.stage("ladder", l)))
                .toList();
    }

    Sample sample(int fewestRungs, int mostRungs) {
        tune(fewestRungs, mostRungs);
        ladders.forEach(Ladder::takeRoundTrips);
        int groups = Math.min(chains, MOST_GROUPS);
        List<List<SwapTally>> batches = ladders.stream()
                .map(ladder -> Stream.generate(ladder::newTally)
                        .limit((long) groups * PERIODS)
                        .toList())
                .toList();
        Recorder recorder = recorder();
        long tuned = run.spent();
        while (affordable(budget) > 0) {
            int period = (int) (PERIODS * (run.spent() - tuned) / (budget - tuned));
            scan(budget, (ladder, chain) -> batches.get(ladder).get(chain % groups * PERIODS + period));
            List<Particles> states = top().states().chunks();
            for (int c = 0; c < states.size(); c++) recorder.see(c, 1, states.get(c));
            progress.reach(
                    progress.spentShare(budget),
                    () -> diagnostics(SwapTally.sum(batches.get(0))),
                    () -> Recorder.draws(List.of(recorder), run.draws()));
        }

        Sample sample = Recorder.sample(List.of(recorder), run, chains);
        Map<String, Double> diagnostics = diagnostics(SwapTally.sum(batches.get(0)));
        progress.finish(diagnostics, sample.draws());
        long trips = ladders.stream().mapToLong(Ladder::takeRoundTrips).sum();
        if (trips < chains) {
            run.warn(
                    "Only " + trips
                            + " states went from the start to the target and back, so the ladders have not mixed: modes may be missed and log Z is unreliable. Raise the budget, or move `start` nearer.");
        }
        if (ladders.get(0).rungs().stream().allMatch(Rung::isFrozen) && trips < FEWEST_UNMOVED_TRIPS) {
            run.warn(
                    "The moves hardly change the states, so the ladders have not mixed, and the draws have collapsed onto a few. Choose a kernel that moves further.");
        }
        top().mover().warnIfStuck(run, top().acceptance());
        Tempering.warnIfInexact(run, cost.kernel());
        Sample described = Progress.withStatistics(sample, diagnostics).withStatistic("roundTrips", (double) trips);
        return batches.stream()
                .map(ladder -> evidence(ladder, groups))
                .filter(evidence -> Double.isFinite(evidence.logZ()))
                .min(Comparator.comparingDouble(Sample.Evidence::error))
                .map(evidence -> described.withEvidence(evidence.logZ(), evidence.error()))
                .orElse(described);
    }

    /** Adapts the step sizes often, and the ladders, metrics and lengths of moves after each round. */
    private void tune(int fewestRungs, int mostRungs) {
        long roundsEnd = (long) (ROUNDS * (double) budget);
        for (int round = 0; affordable(budget / 2) > 0; round++) {
            long usual = Math.max(FIRST_ROUND, scans / 2);
            long room = affordable(roundsEnd);
            boolean last = room < usual;
            long length = last ? Long.MAX_VALUE : room < 2 * usual ? room : usual;
            if (!last) forEachRung(rung -> rung.openWindow(length));
            List<SwapTally> tallies = ladders.stream().map(Ladder::newTally).toList();
            long sinceAdapting = 0;
            for (long done = 0; done < length && affordable(budget / 2) > 0; done++) {
                scan(budget / 2, (ladder, chain) -> tallies.get(ladder));
                if (++sinceAdapting >= Math.max(2, Math.min(done / 3, scans / 12))) {
                    double gain = clamp(
                            Math.sqrt((double) sinceAdapting * chains) / 16, 0.3, run.spent() < budget / 8 ? 0.7 : 0.3);
                    forEachRung(rung -> rung.adaptStep(gain));
                    sinceAdapting = 0;
                }
                progress.reach(
                        progress.spentShare(budget),
                        () -> diagnostics(tallies.get(0)),
                        () -> Recorder.draws(List.of(recorder()), run.draws()));
            }
            if (!last) learn(tallies, fewestRungs, mostRungs, run.stage("round", round));
        }
    }

    private void learn(List<SwapTally> tallies, int fewestRungs, int mostRungs, Stage stage) {
        double plainScan = (double) ladders.size()
                * chains
                * mostRungs
                * (cost.steps() * top().mover().stepCost() + cost.entry());
        double needed = Math.max(
                Trace.drawsPerChain(run.draws(), chains),
                SCANS_PER_RUNG * ladders.get(0).rungs().size());
        double lengthening = Math.min(MOST_LENGTHENING, 0.5 * (double) budget / plainScan / needed);
        for (int l = 0; l < ladders.size(); l++) {
            Ladder ladder = ladders.get(l);
            List<Optional<Particles>> seen =
                    stage.map(ladder.rungs().size(), k -> ladder.rungs().get(k).learn(lengthening));
            Optional<Particles> atTarget = l == 0 ? Optional.empty() : seen.get(seen.size() - 1);
            ladder.respace(
                    tallies.get(l),
                    fewestRungs,
                    mostRungs,
                    atTarget.map(this::fittedNormal).orElse(ladder.reference()),
                    stage);
        }
    }

    /** Matches the moments of the states, without their gradients: a reference must cover all modes, not fit one. */
    private Proposal fittedNormal(Particles states) {
        Particles positions = states.at(states.points());
        Preconditioner scales = Preconditioner.learn(Preconditioning.DIAGONAL, positions, 1, fitted);
        fitted = Preconditioner.learn(
                Preconditioning.AUTO, positions, 1, fitted.stretches().length == 0 ? scales : fitted);
        return fitted.normal();
    }

    private void scan(long limit, BiFunction<Integer, Integer, SwapTally> tallies) {
        int parity = (int) (scans % 2);
        Stage stage = run.stage("scan", (int) scans++);
        double planned = moveCost();
        long allowance = limit - run.spent() - freshCost();
        for (int l = 0; l < ladders.size(); l++) {
            int index = l;
            Ladder ladder = ladders.get(l);
            ladder.scan(
                    parity,
                    (long) ((double) allowance * (ladder.moveCost() / planned)),
                    chain -> tallies.apply(index, chain),
                    stage.stage("ladder", l));
        }
        if (ladders.size() > 1) ladders.get(0).swapTops(ladders.get(1));
    }

    /** Returns log Z, with its error by batch means: of whole groups or of their periods, whichever is larger. */
    private static Sample.Evidence evidence(List<SwapTally> batches, int groups) {
        SwapTally all = SwapTally.sum(batches);
        List<SwapTally> whole = IntStream.range(0, groups)
                .mapToObj(g -> SwapTally.sum(batches.subList(g * PERIODS, (g + 1) * PERIODS)))
                .toList();
        return new Sample.Evidence(all.logZ(), Math.sqrt(Math.max(all.variance(batches), all.variance(whole))));
    }

    private long affordable(long limit) {
        return (long) ((double) Math.max(0, limit - run.spent()) / (moveCost() + (double) freshCost()));
    }

    private long freshCost() {
        return ladders.stream().mapToLong(Ladder::freshCost).sum();
    }

    private double moveCost() {
        return Weights.sum(ladders.stream().mapToDouble(Ladder::moveCost).toArray());
    }

    private void forEachRung(Consumer<Rung> action) {
        ladders.forEach(ladder -> ladder.rungs().forEach(action));
    }

    private Rung top() {
        return ladders.get(0).top();
    }

    private Recorder recorder() {
        return new Recorder(
                top().states().chunks().stream().map(Particles::points).toList(), run, chains, 0, 1);
    }

    private Map<String, Double> diagnostics(SwapTally tally) {
        return Map.of(
                "temperatures",
                ladders.get(0).rungs().size() + 1.0,
                "barrier",
                tally.barrier(),
                "acceptance",
                top().acceptance(),
                "stepSize",
                top().mover().stepSize());
    }
}
