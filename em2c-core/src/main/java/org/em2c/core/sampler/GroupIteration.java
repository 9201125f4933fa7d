package org.em2c.core.sampler;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.em2c.api.Density;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.core.internal.autoregressive.AutoregressiveMixture;
import org.em2c.core.internal.autoregressive.WeightedSample;
import org.em2c.core.internal.diagnostics.LogZEstimate;
import org.em2c.core.internal.groups.ConditionalDensity;
import org.em2c.core.internal.modes.NoiseLevel;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.internal.schedule.BudgetSchedule;
import org.em2c.core.internal.sparse.DependenceGraph;
import org.em2c.core.internal.sparse.Elimination;
import org.em2c.core.internal.sparse.SparseHessian;
import org.em2c.core.toolkit.Tuning;
import org.jspecify.annotations.Nullable;

/** One iteration of {@link Auto} on one independent group of coordinates: its choice of parts, and what they leave. */
final class GroupIteration {
    /** The share of draws that goes to all components alike, so that light ones can be fitted too. */
    private static final double EVEN_SHARE = 0.25;

    /** λ. Exploration gets the rest: of the draws if it searches for modes, and of the mass if it is a kernel. */
    private static final double LAMBDA = 2.0 / 3;

    private static final Weighting WEIGHTING =
            new Weighting(1, WeightedSample.ESS_FLOOR, true, LAMBDA, Em2c.LambdaRule.GIVEN);

    /** Fewer coordinates have too few slopes to gain by a sparse graph. */
    private static final int FEWEST_FOR_GRAPH = 4;

    /** The graph may take one in so many of the evaluations that exploration could. */
    private static final int GRAPH_PART = 8;

    /** So many draws give the scales of the differences. */
    private static final int SCALE_DRAWS = 64;

    /** With gradients, an ascent and its Laplace approximation may take so many evaluations for each coordinate, */
    private static final int ASCENT_COST = 20;

    /** or one in so many of those that an ascent by differences could. */
    private static final int LONG_ASCENT_PART = 4;

    private final Shared shared;
    private final GroupState before;
    private final BudgetSchedule.Allowance allowance;
    private final Density target;
    private final Proposal proposal;
    private final @Nullable GroupKernel kernel;
    private final @Nullable GroupKernel localKernel;
    private final GroupMove move;
    private final GroupExplorer explorer;
    private final GroupProjection projection;

    /**
     * What all groups share in an iteration.
     *
     * @param settings the parts that the user chose
     * @param target the whole target
     * @param prior its prior, if it gives one
     * @param reference where the other groups are held
     * @param noise the noise of the log density
     * @param start draws of the start
     * @param groups how many groups there are
     * @param iteration how many iterations are over
     */
    record Shared(
            Auto settings,
            Density target,
            @Nullable Proposal prior,
            double[] reference,
            NoiseLevel noise,
            Points start,
            int groups,
            int iteration) {
        Density targetOf(GroupState state) {
            return new ConditionalDensity(target, state.coordinates(), reference, settings.gradient());
        }
    }

    /**
     * The result of an iteration.
     *
     * @param state what to carry on
     * @param best the group's coordinates at the highest density that a particle had
     * @param exponent ε
     * @param newMass the share of the mass found at modes that the proposal missed
     * @param draws the draws, unless none had mass
     * @param acceptances the acceptance rates of the kernel plugins that ran, by the names of their diagnostics
     */
    record Result(
            GroupState state,
            double[] best,
            double exponent,
            double newMass,
            @Nullable Draws draws,
            Map<String, Double> acceptances) {
        LogZEstimate estimate() {
            return draws == null ? LogZEstimate.UNKNOWN : LogZEstimate.of(draws.logRatios());
        }
    }

    private GroupIteration(Shared shared, GroupState before, BudgetSchedule.Allowance allowance) {
        this.shared = shared;
        this.before = before;
        this.allowance = allowance;
        Auto settings = shared.settings;
        target = shared.targetOf(before);
        proposal = before.proposal() instanceof AutoregressiveMixture mixture
                ? mixture.flattened(EVEN_SHARE)
                : before.proposal();
        kernel = prepare(settings.kernel(), before.tuning(), "kernel");
        localKernel = prepare(settings.localMove(), before.localTuning(), "localMove");
        int gradients = target.traits().hasGradient() && settings.family() == null && localKernel == null
                ? GroupProjection.usefulGradients(before, shared.groups)
                : 0;
        move = new GroupMove(target.traits(), allowance.draws(), gradients, WEIGHTING, localKernel, before.angle());
        long effort = allowance.exploration() > 0 ? before.credit() + allowance.exploration() : 0;
        explorer = kernel == null
                ? modeExplorer(effort)
                : GroupExplorer.of(kernel, Math.min(effort, allowance.explorationLimit()));
        projection = new GroupProjection(
                settings.family(), shared.groups, shared.iteration, before, move, explorer::newMass);
    }

    /** Brings a group's state up to date, and makes its iteration. */
    static Result run(Shared shared, GroupState state, BudgetSchedule.Allowance allowance, Stage stage) {
        Density target = shared.targetOf(state);
        GroupState ready = state;
        BudgetSchedule.Allowance rest = allowance;
        if (shared.groups > 1) {
            ready = ready.withArchive(ready.archive().rebased(target));
            rest = rest.less(1, 0);
        }
        long cost = SparseHessian.cost(target.traits());
        if (needsGraph(shared, ready) && cost <= allowance.explorationLimit() / GRAPH_PART) {
            ready = ready.withGraph(
                    graph(target, stage.stage("graph", 0).draw(ready.proposal(), SCALE_DRAWS), stage), cost);
            rest = rest.less(0, cost);
        }
        return new GroupIteration(shared, ready, rest).run(stage);
    }

    /** The graph is measured once, where a first fit has turned out poor. */
    private static boolean needsGraph(Shared shared, GroupState state) {
        return state.graph() == null
                && shared.settings.family() == null
                && state.coordinates().length >= FEWEST_FOR_GRAPH
                && state.archive().batches().size() > 1
                && !GroupProjection.isGood(state.efficiency(), 1);
    }

    /** Measures the graph at the first of some draws. At a mode, symmetry could hide some of it. */
    static DependenceGraph graph(Density target, Points draws, Stage stage) {
        return Elimination.of(SparseHessian.at(target, draws.point(0), Whitening.usableSd(Moments.of(draws)), stage))
                .graph();
    }

    private Result run(Stage stage) {
        return new Em2cIteration(
                        target, Set.of(), move, explorer, WEIGHTING, Em2c.Resampling.SYSTEMATIC, move, projection)
                .run(proposal, stage)
                .map(outcome -> result(outcome, stage))
                .orElseGet(() -> new Result(state(proposal, null, 0), reference(), 0, 0, null, Map.of()));
    }

    private @Nullable GroupKernel prepare(@Nullable Kernel plugin, @Nullable Tuning tuning, String role) {
        Traits traits = target.traits();
        return plugin == null
                ? null
                : new GroupKernel(plugin, traits, proposal, traits.hasPrior() ? shared.prior : null, tuning, role);
    }

    private GroupExplorer modeExplorer(long effort) {
        int draws = (int) (move.drawn() * (1 - LAMBDA) / LAMBDA);
        Points start = Rows.points(Rows.of(shared.start, before.coordinates()));
        return proposal instanceof AutoregressiveMixture mixture && mixture.isLarge()
                ? new SparseModeExplorer(
                        start, before.modes(), new ModeExplorer.Budget(effort, allowance.explorationLimit(), 0, draws))
                : new ModeExplorer(
                        shared.noise,
                        start,
                        reference(),
                        before.modes(),
                        new ModeExplorer.Budget(
                                effort, searchLimit(), allowance.explorationLimit() - searchLimit(), draws));
    }

    /** An ascent by gradients that takes very long is seldom on its way to a mode, and often down a funnel's neck. */
    private long searchLimit() {
        long limit = allowance.explorationLimit(),
                usual =
                        allowance.exploration()
                                + (long) ASCENT_COST * target.traits().dimension();
        return target.traits().hasGradient() && allowance.exploration() > 0
                ? Math.min(limit, Math.max(limit / LONG_ASCENT_PART, usual))
                : limit;
    }

    private Result result(Em2cIteration.Outcome outcome, Stage stage) {
        Draws x = outcome.weighted().pool().x();
        Population all = outcome.weighted().pool().particles();
        int best = VectorOps.argMax(all.collect(Particles::logDensity, stage));
        Map<String, Double> acceptances = new HashMap<>();
        if (kernel != null) acceptances.put("acceptance", kernel.acceptance());
        if (localKernel != null) acceptances.put("localAcceptance", localKernel.acceptance());
        acceptances.values().removeIf(rate -> rate.isNaN());
        return new Result(
                state(outcome.next(), projection.memory(), GroupProjection.efficiency(x)),
                all.select(new int[] {best}, stage).points().point(0),
                x.hasMass() ? outcome.weighted().x().exponent() : 0,
                explorer.newMass(),
                x.hasMass() ? x : null,
                acceptances);
    }

    private GroupState state(Proposal next, @Nullable WeightedSample memory, double efficiency) {
        return new GroupState(
                before.coordinates(),
                next,
                explorer.modes(),
                memory == null ? null : GroupState.Memory.of(memory),
                before.credit() + allowance.exploration() - explorer.spent(),
                move.angle(),
                kernel == null ? null : kernel.tuning(),
                localKernel == null ? null : localKernel.tuning(),
                efficiency,
                projection.archive(),
                before.graph());
    }

    private double[] reference() {
        return VectorOps.select(shared.reference, before.coordinates());
    }
}
