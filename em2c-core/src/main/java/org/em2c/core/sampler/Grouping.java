package org.em2c.core.sampler;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Run;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.core.internal.autoregressive.AutoregressiveFamily;
import org.em2c.core.internal.autoregressive.AutoregressiveMixture;
import org.em2c.core.internal.autoregressive.SplitMergeEm;
import org.em2c.core.internal.autoregressive.WeightedSample;
import org.em2c.core.internal.groups.ConditionalDensity;
import org.em2c.core.internal.groups.IndependentGroups;
import org.em2c.core.internal.groups.ProductProposal;
import org.em2c.core.internal.groups.ReferencePoint;
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.modes.NoiseLevel;
import org.em2c.core.internal.modes.RestartPoints;
import org.em2c.core.internal.modes.ScaleProbes;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.schedule.BudgetSchedule;
import org.em2c.core.internal.sparse.DependenceGraph;
import org.em2c.core.internal.sparse.SparseHessian;

/** Finds the independent groups of coordinates for {@link Auto}, and gives each new group its first proposal. */
final class Grouping {
    /** So many draws stand for a proposal that is to be refitted over other groups, unless memory allows only fewer. */
    private static final int REFIT_DRAWS = 2000;

    /** The first groups stand once so many tests in a row have found no interaction. */
    private static final int FIRST_TESTS = 24;

    /** The graph of a large group may take one in so many of the evaluations that the group can expect. */
    private static final int GRAPH_PART = 4;

    /** A frame comes from finite differences, so its groups interact by up to this share of a change of log density. */
    private static final double FRAME_SLACK = 1e-3;

    private final Auto settings;
    private final Run run;
    private final BudgetSchedule schedule;

    Grouping(Auto settings, Run run, BudgetSchedule schedule) {
        this.settings = settings;
        this.run = run;
        this.schedule = schedule;
    }

    int refitDraws() {
        return Math.min(REFIT_DRAWS, schedule.mostPoints());
    }

    /** Returns whether the start is a proposal that auto has learned. It then keeps its groups and its components. */
    boolean continues() {
        return ProductProposal.factors(run.start()).stream()
                .allMatch(factor -> factor.proposal() instanceof AutoregressiveMixture);
    }

    /** Returns the first groups, for at most so many evaluations and those of their graphs. */
    List<GroupState> first(
            RestartPoints restarts, ReferencePoint reference, NoiseLevel noise, long limit, Stage stage) {
        List<GroupState> learned = !continues()
                ? List.of()
                : ProductProposal.factors(run.start()).stream()
                        .map(factor -> GroupState.first(factor.coordinates(), factor.proposal()))
                        .toList();
        List<int[]> groups = continues()
                ? GroupState.coordinates(learned)
                : IntStream.range(0, run.start().dimension())
                        .mapToObj(j -> new int[] {j})
                        .toList();
        return regrouped(
                learned,
                run.start(),
                tested(groups, restarts, noise, limit, stage),
                reference,
                stage.stage("regroup", 0));
    }

    /** Merges those of some new groups that interact, and more if they could not all be worked on. */
    List<int[]> tested(List<int[]> groups, RestartPoints restarts, NoiseLevel noise, long limit, Stage stage) {
        return usable(IndependentGroups.packed(
                IndependentGroups.refine(
                        groups,
                        new BudgetedDensity(run.target(), limit),
                        new IndependentGroups.Tolerance(noise, slack()),
                        FIRST_TESTS,
                        restarts,
                        stage.random(1)),
                schedule.mostGroups()));
    }

    private double slack() {
        return run instanceof FramedRun ? FRAME_SLACK : 0;
    }

    /**
     * Makes so many tests of the groups again, since an interaction may show only where the proposal has now arrived.
     */
    List<GroupState> retested(
            List<GroupState> states,
            Points draws,
            Points start,
            ReferencePoint reference,
            NoiseLevel noise,
            int tests,
            Stage stage) {
        if (states.size() == 1) return states;
        // A spike inside a product couples its coordinates only near its centre.
        RestartPoints restarts =
                new RestartPoints(ScaleProbes.halfShrunk(draws, reference.point(), stage.random(1)), start);
        List<int[]> groups = IndependentGroups.refine(
                GroupState.coordinates(states),
                new BudgetedDensity(run.target(), left() / 2),
                new IndependentGroups.Tolerance(noise, slack()),
                tests,
                restarts,
                stage.random(0));
        return groups.size() == states.size()
                ? states
                : regrouped(states, GroupState.product(states), usable(groups), reference, stage.stage("regroup", 0));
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

    /** Keeps the state of each group that is unchanged, and fits each other to draws of a proposal. */
    List<GroupState> regrouped(
            List<GroupState> old, Proposal proposal, List<int[]> groups, ReferencePoint reference, Stage stage) {
        Points draws = stage.stage("draw", 0).draw(proposal, refitDraws());
        double tail = AutoregressiveFamily.tail(groups.size());
        double[] left = VectorOps.scaled(BudgetSchedule.shares(groups), 0, (double) left());
        Map<Integer, GroupState> byFirst = new HashMap<>();
        for (GroupState state : old) byFirst.put(state.coordinates()[0], state);
        return stage.map(groups.size(), g -> {
            int[] group = groups.get(g);
            GroupState same = byFirst.get(group[0]);
            if (same != null && Arrays.equals(same.coordinates(), group))
                return same.proposal() instanceof AutoregressiveMixture mixture
                        ? same.withProposal(mixture.withTail(tail))
                        : same;
            Density target = new ConditionalDensity(run.target(), group, reference.point(), settings.gradient());
            return fresh(group, Rows.of(draws, group), target, left[g], tail, stage.stage("group", g));
        });
    }

    /** A large group gets sparse components if its graph is sparse, or if it is too large for dense ones. */
    private GroupState fresh(
            int[] group, double[][] draws, Density target, double evaluations, double tail, Stage stage) {
        WeightedSample sample = WeightedSample.of(draws);
        if (group.length <= AutoregressiveFamily.MOST_DENSE || settings.hasOwnParts())
            return GroupState.first(group, SplitMergeEm.fit(sample, tail, stage));
        DependenceGraph graph = SparseHessian.cost(target.traits()) <= evaluations / GRAPH_PART
                ? GroupIteration.graph(target, Rows.points(draws), stage)
                : DependenceGraph.empty(group.length);
        boolean sparse = graph.complete() || group.length > AutoregressiveFamily.MOST_COORDINATES;
        return GroupState.first(
                        group,
                        sparse
                                ? AutoregressiveMixture.ofSparse(graph, sample, tail)
                                : SplitMergeEm.fit(sample, tail, stage))
                .withGraph(graph, 0);
    }

    private long left() {
        return schedule.learning() - run.spent();
    }
}
