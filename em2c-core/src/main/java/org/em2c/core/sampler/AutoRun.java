package org.em2c.core.sampler;

import static org.em2c.core.internal.numerics.Elementary.pow;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.core.internal.autoregressive.AutoregressiveFamily;
import org.em2c.core.internal.autoregressive.AutoregressiveMixture;
import org.em2c.core.internal.autoregressive.SavedMixtures;
import org.em2c.core.internal.autoregressive.SplitMergeEm;
import org.em2c.core.internal.autoregressive.WeightedSample;
import org.em2c.core.internal.diagnostics.ConvergenceDiagnostics;
import org.em2c.core.internal.diagnostics.LogZEstimate;
import org.em2c.core.internal.groups.IndependentGroups;
import org.em2c.core.internal.groups.ProductProposal;
import org.em2c.core.internal.groups.ReferencePoint;
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.modes.NoiseLevel;
import org.em2c.core.internal.modes.RestartPoints;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.schedule.BudgetSchedule;
import org.em2c.core.toolkit.Weights;

/** One run of {@link Auto}: learn a proposal group by group, then take one importance sample from it. */
final class AutoRun {
    /** So many draws stand for a proposal that is to be refitted over other groups. */
    private static final int REFIT_DRAWS = 2000;

    /** So many draws of the proposal are enough to test independence and noise between. */
    private static final int TEST_DRAWS = 256;

    /** The first groups stand once so many tests in a row have found no interaction. */
    private static final int FIRST_TESTS = 24;

    /** The most evaluations that go to finding a point with mass, so that a target with none fails soon. */
    private static final long MOST_TRIES = 100_000;

    /** Measuring the noise, and finding the first groups, may each take one in so many of the evaluations at hand. */
    private static final int SIDE_TASK_PART = 4;

    private final Auto settings;
    private final Run run;
    private final BudgetSchedule schedule;

    /**
     * All that passes from one iteration to the next.
     *
     * @param done how many iterations are over
     * @param iterations how many there will be
     * @param groups the independent groups, each with its proposal
     * @param reference where the other groups are held while one is worked on
     * @param noise the noise of the log density where it was last measured
     * @param diagnostics what may speak against the result
     */
    record Progress(
            int done,
            int iterations,
            List<GroupState> groups,
            ReferencePoint reference,
            NoiseLevel noise,
            ConvergenceDiagnostics diagnostics) {}

    /** Prepares a run that has a budget. */
    AutoRun(Auto settings, Run run) {
        this.settings = settings;
        this.run = run;
        schedule = new BudgetSchedule(
                run.plan().budget().orElseThrow(), run.target().traits().dimension());
    }

    Sample sample() {
        Progress progress = run.resume(Progress.class).orElseGet(() -> begin(run.stage("begin", 0)));
        while (progress.done() < progress.iterations()) {
            Progress next = iterate(progress, run.stage("iteration", progress.done()));
            run.checkpoint(() -> next);
            progress = next;
        }
        return finish(progress, run.stage("last", 0));
    }

    private Progress begin(Stage stage) {
        Points draws = stage.stage("start", 0).draw(run.start(), REFIT_DRAWS);
        RestartPoints restarts = new RestartPoints(draws, draws);
        ReferencePoint reference =
                ReferencePoint.find(budgeted(Math.min(left() / 2, MOST_TRIES)), restarts, stage.random(0));
        NoiseLevel noise = measureNoise(draws);
        // A proposal that auto has learned keeps its groups and its components. Any other start is cut into
        // coordinates.
        List<GroupState> learned = ProductProposal.factors(run.start()).stream()
                .filter(factor -> factor.proposal() instanceof AutoregressiveMixture)
                .map(factor -> GroupState.first(factor.coordinates(), factor.proposal()))
                .toList();
        List<int[]> groups =
                learned.size() == ProductProposal.factors(run.start()).size()
                        ? coordinates(learned)
                        : IntStream.range(0, draws.dimension())
                                .mapToObj(j -> new int[] {j})
                                .toList();
        groups = IndependentGroups.refine(
                groups, budgeted(left() / SIDE_TASK_PART), noise, FIRST_TESTS, restarts, stage.random(1));
        groups = usable(IndependentGroups.packed(groups, schedule.mostGroups()));
        List<GroupState> states = regrouped(learned, run.start(), groups, stage.stage("regroup", 0));
        return new Progress(0, schedule.iterations(groups), states, reference, noise, ConvergenceDiagnostics.NONE);
    }

    private Progress iterate(Progress before, Stage stage) {
        Points start = stage.stage("start", 0).draw(run.start(), schedule.startDraws());
        Points draws = stage.stage("groups", 0).stage("home", 0).draw(product(before.groups()), TEST_DRAWS);
        double evaluations = (double) left() / (before.iterations() - before.done());
        NoiseLevel noise = before.done() > 0 && evaluations >= NoiseLevel.COST * SIDE_TASK_PART
                ? measureNoise(draws)
                : before.noise();
        List<GroupState> states = retested(
                before.groups(), new RestartPoints(draws, start), noise, evaluations, stage.stage("groups", 0));
        List<int[]> groups = coordinates(states);
        int iterations = Math.max(before.iterations(), schedule.iterations(groups));
        double[] left = VectorOps.scaled(BudgetSchedule.shares(groups), 0, (double) left());

        GroupIteration.Shared shared = new GroupIteration.Shared(
                settings,
                run.target(),
                run.prior().orElse(null),
                before.reference().point(),
                noise,
                start,
                groups.size());
        List<GroupIteration.Result> results = stage.map(groups.size(), g -> {
            // The efficiencies of the groups multiply, so each must fit the better the more there are.
            double fit = pow(states.get(g).efficiency(), Math.sqrt(groups.size()));
            BudgetSchedule.Allowance allowance = BudgetSchedule.allowance(left[g], before.done(), iterations, fit);
            return new GroupIteration(shared, states.get(g), allowance).run(stage.stage("group", g));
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
                .after(estimate, BudgetSchedule.isLate(before.done(), iterations) ? newMass(results) : 0);
        run.report(
                iterations - before.done() - 1,
                summary(results, noise),
                () -> resample(results, stage.stage("report", 0)));
        List<GroupState> next =
                results.stream().map(GroupIteration.Result::state).toList();
        return new Progress(before.done() + 1, iterations, next, reference, noise, diagnostics);
    }

    private NoiseLevel measureNoise(Points draws) {
        return NoiseLevel.measure(budgeted(left() / SIDE_TASK_PART), draws);
    }

    /** Tests the groups again, since an interaction may show only where the proposal has now arrived. */
    private List<GroupState> retested(
            List<GroupState> states, RestartPoints restarts, NoiseLevel noise, double evaluations, Stage stage) {
        if (states.size() == 1) return states;
        int tests = BudgetSchedule.independenceTests(evaluations);
        List<int[]> groups = IndependentGroups.refine(
                coordinates(states), budgeted(left() / 2), noise, tests, restarts, stage.random(0));
        return groups.size() == states.size()
                ? states
                : regrouped(states, product(states), usable(groups), stage.stage("regroup", 0));
    }

    /**
     * Returns groups on which the parts that the user chose can work: one group of all coordinates if a part refuses
     * any of these, and fewer groups if their kernels could not all be paid for.
     */
    private List<int[]> usable(List<int[]> groups) {
        Traits traits = run.target().traits();
        int[] sizes = groups.stream().mapToInt(group -> group.length).distinct().toArray();
        if (!Arrays.stream(sizes).allMatch(size -> settings.acceptsGroup(traits, size)))
            return IndependentGroups.packed(groups, 1);
        long need = settings.budgetForKernels(traits, Arrays.stream(sizes).max().orElseThrow());
        return groups.size() == 1 || need <= schedule.budget() / groups.size()
                ? groups
                : usable(IndependentGroups.packed(groups, groups.size() / 2));
    }

    /** Keeps the state of each group that is unchanged, and fits each other to a proposal. It takes no evaluations. */
    private static List<GroupState> regrouped(
            List<GroupState> old, Proposal proposal, List<int[]> groups, Stage stage) {
        Points draws = stage.stage("draw", 0).draw(proposal, REFIT_DRAWS);
        double tail = AutoregressiveFamily.tail(groups.size());
        return stage.map(groups.size(), g -> {
            int[] group = groups.get(g);
            for (GroupState state : old) {
                if (!Arrays.equals(state.coordinates(), group)) continue;
                return state.proposal() instanceof AutoregressiveMixture mixture
                        ? state.withProposal(mixture.withTail(tail))
                        : state;
            }
            return GroupState.first(
                    group, SplitMergeEm.fit(WeightedSample.of(Rows.of(draws, group)), tail, stage.stage("group", g)));
        });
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
        double exponent = 1, efficiency = 1;
        for (GroupIteration.Result result : results) {
            exponent = Math.min(exponent, result.exponent());
            efficiency *= result.state().efficiency();
        }
        Map<String, Double> summary = new HashMap<>();
        summary.put("epsilon", exponent);
        summary.put("efficiency", efficiency);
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

    private Sample finish(Progress progress, Stage stage) {
        Proposal proposal = product(progress.groups());
        int size = (int) Math.min(run.remaining(), 2 * schedule.lastSample());
        Draws draws = Draws.from(proposal, run.target(), size, Set.of(), stage.stage("draw", 0));
        progress.diagnostics().warnings(draws.logRatios()).forEach(run::warn);
        Points points = draws.particles().points();
        return Sample.of(Weights.resample(points, draws.logRatios(), run.draws(), stage.random(0)))
                .withWeights(points, draws.logRatios())
                .withProposal(proposal)
                .withStatistic("groups", progress.groups().size())
                .withStatistic("components", components(progress.groups()));
    }

    private static List<int[]> coordinates(List<GroupState> states) {
        return states.stream().map(GroupState::coordinates).toList();
    }

    private static Proposal product(List<GroupState> states) {
        return SavedMixtures.product(states.stream()
                .map(state -> new ProductProposal.Factor(state.coordinates(), state.proposal()))
                .toList());
    }

    private BudgetedDensity budgeted(long limit) {
        return new BudgetedDensity(run.target(), limit);
    }

    /** Returns what may still be spent before the last sample. */
    private long left() {
        return schedule.learning() - run.spent();
    }
}
