package org.em2c.core.sampler;

import static org.em2c.core.internal.numerics.Elementary.pow;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.core.internal.autoregressive.AutoregressiveMixture;
import org.em2c.core.internal.diagnostics.ConvergenceDiagnostics;
import org.em2c.core.internal.diagnostics.LogZEstimate;
import org.em2c.core.internal.frames.FramedProposal;
import org.em2c.core.internal.frames.LinearFrame;
import org.em2c.core.internal.groups.ConditionalDensity;
import org.em2c.core.internal.groups.ProductProposal;
import org.em2c.core.internal.groups.ReferencePoint;
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.modes.ModeSearch;
import org.em2c.core.internal.modes.NoiseLevel;
import org.em2c.core.internal.modes.RestartPoints;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.schedule.BudgetSchedule;
import org.em2c.core.internal.schedule.PrecisionGoal;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/** One run of {@link Auto}: learn a proposal group by group, then take one importance sample from it. */
final class AutoRun {
    /** So many draws of the proposal are enough to test independence and noise between. */
    private static final int TEST_DRAWS = 256;

    /** A smaller share of new mass is not a find that the search should wait on. */
    private static final double LEAST_FIND = 1e-3;

    /** The most evaluations that go to finding a point with mass, so that a target with none fails soon. */
    private static final long MOST_TRIES = 100_000;

    /** Measuring the noise, and finding the first groups, may each take one in so many of the evaluations at hand. */
    private static final int SIDE_TASK_PART = 4;

    /** While modes are still being found, a fit above this counts as perfect, so that the search gets most. */
    private static final double FAIR_FIT = 0.25;

    private final Auto settings;
    private final Run run;
    private final @Nullable LinearFrame frame;

    /** The run's target, without its gradient if that is not to be used. */
    private final Density target;

    private final BudgetSchedule schedule;
    private final Grouping grouping;
    private final Reframing reframing;
    private final @Nullable PrecisionGoal goal;

    /**
     * All that passes from one iteration to the next.
     *
     * @param done how many iterations are over
     * @param iterations how many there will be
     * @param groups the independent groups, each with its proposal
     * @param reference where the other groups are held while one is worked on
     * @param noise the noise of the log density where it was last measured
     * @param diagnostics what may speak against the result
     * @param lastFind what had been spent when new mass was last found
     * @param frame the coordinates that all of this is in, or null for the target's own
     * @param searchedFrame whether the search for a frame is over
     */
    record Progress(
            int done,
            int iterations,
            List<GroupState> groups,
            ReferencePoint reference,
            NoiseLevel noise,
            ConvergenceDiagnostics diagnostics,
            long lastFind,
            @Nullable LinearFrame frame,
            boolean searchedFrame) {
        Progress afterFrameSearch() {
            return new Progress(done, iterations, groups, reference, noise, diagnostics, lastFind, frame, true);
        }
    }

    private AutoRun(Auto settings, Run whole, @Nullable LinearFrame frame) {
        this.settings = settings;
        this.frame = frame;
        run = frame == null ? whole : new FramedRun(whole, frame);
        int dimension = run.target().traits().dimension();
        target = new ConditionalDensity(
                run.target(), IntStream.range(0, dimension).toArray(), new double[dimension], settings.gradient());
        schedule = new BudgetSchedule(run.plan().budget().orElseThrow(), dimension, settings.stopsEarly());
        grouping = new Grouping(settings, run, schedule);
        reframing = new Reframing(settings, run, schedule, target);
        goal = settings.precision() == null ? null : new PrecisionGoal(settings.precision(), run.draws());
    }

    /** Makes a run that has a budget. */
    static Sample sample(Auto settings, Run run) {
        LinearFrame learned = settings.hasOwnParts() ? null : FramedProposal.frameOf(run.start());
        Progress progress = run.resume(Progress.class).orElseGet(() -> new AutoRun(settings, run, learned).begin());
        while (progress.done() < progress.iterations()) {
            Progress next = new AutoRun(settings, run, progress.frame()).advance(progress);
            run.checkpoint(() -> next);
            progress = next;
        }
        return new AutoRun(settings, run, progress.frame()).finish(progress);
    }

    private Progress begin() {
        Stage stage = run.stage("begin", 0);
        Points draws = stage.stage("start", 0).draw(run.start(), grouping.refitDraws());
        RestartPoints restarts = new RestartPoints(draws, draws);
        ReferencePoint reference =
                ReferencePoint.find(budgeted(Math.min(left() / 2, MOST_TRIES)), restarts, stage.random(0));
        NoiseLevel noise = measureNoise(draws);
        List<GroupState> states = grouping.first(restarts, reference, noise, left() / SIDE_TASK_PART, stage);
        return reframing
                .lowRank(states, reference, draws, stage.stage("frame", 0))
                .map(found -> anew(found.groups(), found.reference(), noise, 0, found.frame()))
                .orElseGet(() -> anew(states, reference, noise, 0, frame));
    }

    private Progress anew(
            List<GroupState> states,
            ReferencePoint reference,
            NoiseLevel noise,
            long lastFind,
            @Nullable LinearFrame in) {
        int iterations = schedule.iterations(GroupState.coordinates(states));
        return new Progress(
                0, iterations, states, reference, noise, ConvergenceDiagnostics.NONE, lastFind, in, in != null);
    }

    /** Makes an iteration. If a frame is then found that makes the target simpler, the iterations begin again in it. */
    private Progress advance(Progress before) {
        Progress after = iterate(before, run.stage("iteration", before.done()));
        if (after.searchedFrame() || !reframing.isDue(after)) return after;
        return reframing
                .simpler(after.groups().get(0), after.reference(), run.stage("separation", 0))
                .map(found -> anew(found.groups(), found.reference(), after.noise(), run.spent(), found.frame()))
                .orElseGet(after::afterFrameSearch);
    }

    private Progress iterate(Progress before, Stage stage) {
        Points start = stage.stage("start", 0).draw(run.start(), schedule.startDraws());
        Points draws = stage.stage("groups", 0).stage("home", 0).draw(GroupState.product(before.groups()), TEST_DRAWS);
        double evaluations = (double) left() / (before.iterations() - before.done());
        if (goal != null) evaluations = Math.min(evaluations, (double) run.spent());
        NoiseLevel noise = before.done() > 0 && evaluations >= NoiseLevel.COST * SIDE_TASK_PART
                ? measureNoise(draws)
                : before.noise();
        List<GroupState> states = grouping.retested(
                before.groups(),
                draws,
                start,
                before.reference(),
                noise,
                BudgetSchedule.independenceTests(evaluations),
                stage.stage("groups", 0));
        List<int[]> groups = GroupState.coordinates(states);
        int planned = Math.max(before.iterations(), schedule.iterations(groups));
        double[] left = VectorOps.scaled(BudgetSchedule.shares(groups), 0, (double) left());

        GroupIteration.Shared shared = new GroupIteration.Shared(
                settings,
                run.target(),
                run.prior().orElse(null),
                before.reference().point(),
                noise,
                start,
                groups.size(),
                before.done());
        List<GroupIteration.Result> results = stage.map(groups.size(), g -> {
            // The efficiencies of the groups multiply, so each must fit the better the more there are.
            double fit = pow(states.get(g).efficiency(), Math.sqrt(groups.size()));
            boolean searching = run.spent() < PrecisionGoal.PATIENCE * before.lastFind()
                    && ModeSearch.isMultimodal(states.get(g).modes().size(), groups.get(g).length);
            if (searching && fit > FAIR_FIT) fit = 1;
            BudgetSchedule.Allowance allowance =
                    schedule.allowance(left[g], groups.get(g).length, before.done(), planned, fit);
            return GroupIteration.run(shared, states.get(g), allowance, stage.stage("group", g));
        });

        ReferencePoint reference = before.reference()
                .movedTo(
                        groups,
                        results.stream().map(GroupIteration.Result::best).toList(),
                        run.target());
        double logDensity = before.reference().logDensity();
        LogZEstimate estimate = LogZEstimate.ofProduct(
                results.stream().map(GroupIteration.Result::estimate).toList(), logDensity, noise.at(logDensity));
        ConvergenceDiagnostics diagnostics = (groups.size() < before.groups().size()
                        ? before.diagnostics().withoutEstimates()
                        : before.diagnostics())
                .after(estimate, BudgetSchedule.isLate(before.done(), planned) ? newMass(results) : 0);
        long lastFind =
                newMass(results) > LEAST_FIND || groups.size() < before.groups().size()
                        ? run.spent()
                        : before.lastFind();
        int done = before.done() + 1;
        int iterations = goal != null
                        && goal.endsLearning(done, run.spent(), lastFind, efficiency(results), grouping.continues())
                ? done
                : planned;
        run.report(iterations - done, summary(results, noise), () -> resample(results, stage.stage("report", 0)));
        return new Progress(
                done,
                iterations,
                results.stream().map(GroupIteration.Result::state).toList(),
                reference,
                noise,
                diagnostics,
                lastFind,
                frame,
                before.searchedFrame());
    }

    private NoiseLevel measureNoise(Points draws) {
        return NoiseLevel.measure(budgeted(left() / SIDE_TASK_PART), draws);
    }

    /** Returns what the run would return if it stopped here: each group's draws, resampled by their weights. */
    private Points resample(List<GroupIteration.Result> results, Stage stage) {
        List<Points> parts = stage.map(results.size(), g -> {
            Draws draws = results.get(g).draws();
            return draws == null
                    ? stage.stage("draw", g).draw(results.get(g).state().proposal(), run.draws())
                    : Weights.resample(draws.particles().points(), draws.logRatios(), run.draws(), stage.random(g));
        });
        return ProductProposal.join(
                results.stream().map(result -> result.state().coordinates()).toList(), parts);
    }

    private static Map<String, Double> summary(List<GroupIteration.Result> results, NoiseLevel noise) {
        Map<String, Double> summary = new HashMap<>();
        summary.put(
                "epsilon",
                results.stream()
                        .mapToDouble(GroupIteration.Result::exponent)
                        .min()
                        .orElseThrow());
        summary.put("efficiency", efficiency(results));
        summary.put(
                "components",
                components(results.stream().map(GroupIteration.Result::state).toList()));
        summary.put("groups", (double) results.size());
        summary.put("newMass", newMass(results));
        // Each acceptance rate is the lowest of any group.
        for (GroupIteration.Result result : results)
            result.acceptances().forEach((name, rate) -> summary.merge(name, rate, Math::min));
        if (noise.absolute() > 0) summary.put("noise", noise.absolute());
        return summary;
    }

    private static double efficiency(List<GroupIteration.Result> results) {
        return results.stream()
                .mapToDouble(result -> result.state().efficiency())
                .reduce(1, (a, b) -> a * b);
    }

    private static double newMass(List<GroupIteration.Result> results) {
        return results.stream()
                .mapToDouble(GroupIteration.Result::newMass)
                .max()
                .orElseThrow();
    }

    /** Returns the number of mixture components in all groups, or NaN for another family. */
    private static double components(List<GroupState> states) {
        return states.stream()
                .mapToDouble(state ->
                        state.proposal() instanceof AutoregressiveMixture mixture ? mixture.size() : Double.NaN)
                .sum();
    }

    private Sample finish(Progress progress) {
        List<GroupState> groups = progress.groups();
        LastSample last = new LastSample(run, target, goal, schedule.mostPoints());
        // The draws of a group among several rest on the tests of independence, which the result must not.
        Sample sample = last.take(
                GroupState.product(groups),
                groups.size() == 1 ? groups.get(0).archive().batches() : List.of(),
                run.stage("last", 0));
        progress.diagnostics().warnings(last.tally()).forEach(run::warn);
        if (goal != null && last.tally().error() > goal.precision()) {
            run.warn("The budget ran out when the error of log Z was "
                    + Digits.significant(last.tally().error(), 2) + ", above the `precision` of "
                    + Digits.significant(goal.precision(), 2) + ". Give a larger budget.");
        }
        if (run instanceof FramedRun framed) sample = framed.fromFrame(sample);
        return sample.withStatistic("groups", groups.size()).withStatistic("components", components(groups));
    }

    private BudgetedDensity budgeted(long limit) {
        return new BudgetedDensity(run.target(), limit);
    }

    /** Returns what may still be spent before the last sample. */
    private long left() {
        return schedule.learning() - run.spent();
    }
}
